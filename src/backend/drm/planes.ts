/** Turns each frame into the changes of a screen's planes that show it. */
import type { DrawList } from '../../graphics/draw-list.js';
import { sameSize, type Size } from '../../graphics/geometry.js';
import { Picture } from '../../graphics/picture.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Assigner, type Layer } from './assignment.js';
import type { Change, PropertyValues } from './device.js';
import type { Hardware } from './hardware.js';
import { type KmsPlane, PLANE_OFF, planesOf } from './pipe.js';
import type { Content } from './swapchain.js';

/** One frame, ready for a page flip. */
export interface PlaneUpdate {
  /** The planes whose state changes, each with the properties that do. */
  readonly changes: readonly Change[];
  /** Keeps every buffer of the frame as it is. */
  readonly leases: Scope;
  /** Each resolves when one of those buffers has been drawn. */
  readonly drawing: readonly Promise<void>[];
  /** The clients' pictures that are shown without a copy. */
  readonly scannedOut: ReadonlySet<Picture>;
}

/** What a plane was last given. */
interface PlaneState {
  readonly plane: KmsPlane;
  layer: Layer | undefined;
  /** Zero while the plane is off, and unset while the card's state is not known. */
  framebuffer: number | undefined;
}

export class Planes implements Disposable {
  readonly assigner: Assigner;
  readonly #states: readonly PlaneState[];

  /** With `composeAll`, only the primary plane is used, and never for a client's buffer. */
  constructor(hardware: Hardware, size: Size, composeAll: boolean) {
    this.assigner = new Assigner(hardware, size, composeAll);
    this.#states = planesOf(hardware.pipe).map((plane) => ({
      plane,
      layer: undefined,
      framebuffer: undefined,
    }));
  }

  /** Reads `list` before it returns. All planes change in one commit, so content can move between them unseen. */
  update(list: DrawList): PlaneUpdate {
    const assignment = this.assigner.assign(list);
    const [leases, scannedOut] = [new Scope(), new Set<Picture>()];
    const [changes, drawing]: [Change[], Promise<void>[]] = [[], []];
    try {
      this.#states.forEach((state) => {
        const layer = assignment.get(state.plane);
        const content = layer?.show();
        if (content) leases.use(content.lease);
        if (content?.ready) drawing.push(content.ready);
        if (layer?.source instanceof Picture) scannedOut.add(layer.source);
        const values =
          layer && content ? changeOf(state, layer, content) : state.framebuffer !== 0 && PLANE_OFF;
        if (values) changes.push([state.plane, values]);
        state.layer = layer;
        state.framebuffer = content?.framebuffer.id ?? 0;
      });
    } catch (error) {
      dispose(leases);
      throw error;
    }
    return { changes, leases, drawing, scannedOut };
  }

  /** The last update never reached the card. */
  forget(): void {
    for (const state of this.#states) state.layer = state.framebuffer = undefined;
  }

  [Symbol.dispose](): void {
    dispose(this.assigner);
  }
}

/** Returns nothing if the plane would look the same. */
function changeOf(
  before: PlaneState,
  layer: Layer,
  { framebuffer, damage }: Content,
): PropertyValues | undefined {
  const values: Record<string, PropertyValues[string]> = {};
  let same = framebuffer.id === before.framebuffer;
  if (layer !== before.layer)
    for (const [name, value] of Object.entries(layer.values)) {
      if (name === 'FB_ID' || value === before.layer?.values[name]) continue;
      values[name] = value;
      same = false;
    }
  values.FB_ID = framebuffer.id;
  if (layer.source !== before.layer?.source) return values;
  if (damage.empty) return same ? undefined : values;
  // Clips cost two more calls, and a plane that has none is updated whole.
  if (sameSize(damage.rects[0]!, framebuffer.buffer.size)) return values;
  const edges = damage.rects.flatMap(({ x, y, width, height }) => [x, y, x + width, y + height]);
  values.FB_DAMAGE_CLIPS = Int32Array.from(edges);
  return values;
}
