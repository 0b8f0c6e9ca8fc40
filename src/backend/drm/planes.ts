/** Spreads each frame over a screen's planes: the pointer and clients' dma-bufs if the card takes them, and the rest composed. */
import type { DmabufBuffer } from '../../graphics/buffer.js';
import type { DrawItem, DrawList } from '../../graphics/draw-list.js';
import { encodingOf } from '../../graphics/encoding.js';
import { ARGB8888, type PixelFormat, XRGB8888 } from '../../graphics/format.js';
import { bounds, intersection, positionOf, rectOf, type Size } from '../../graphics/geometry.js';
import type { Picture } from '../../graphics/picture.js';
import { Region } from '../../graphics/region.js';
import { messageOf } from '../../sys/errors.js';
import { lazy } from '../../sys/library.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { Change, PropertyValues } from './device.js';
import type { Hardware } from './hardware.js';
import { candidatesOf, isCandidate, type Split, splitAround, visibleItems } from './layers.js';
import { type KmsPlane, PLANE_OFF, planeShowing, planesOf, rotationFor } from './pipe.js';
import { type Content, Swapchain } from './swapchain.js';

/** The kernel's values for COLOR_ENCODING and COLOR_RANGE. */
const ENCODINGS = { bt601: 0, bt709: 1, bt2020: 2 };
const RANGES = { limited: 0, full: 1 };
/** What a plane without those properties is taken to do. */
const FIXED_COLORS: PropertyValues = { COLOR_ENCODING: ENCODINGS.bt709, COLOR_RANGE: RANGES.limited };

/** What one plane is to show. */
interface Layer {
  readonly source: Picture | Swapchain;
  /** Good for a test commit: a swapchain's FB_ID is that of any of its buffers. */
  readonly values: PropertyValues;
  /** Draws it, if it has to be drawn. */
  show(): Content;
}

/** A plane that is left out is off. */
type Assignment = ReadonlyMap<KmsPlane, Layer>;

/** One frame, ready for a page flip. */
export interface PlaneUpdate {
  /** The planes whose state changes, each with its new state. */
  readonly changes: readonly Change[];
  /** Keeps every buffer of the frame as it is. */
  readonly leases: Scope;
  /** Resolves when the frame has been drawn. */
  readonly ready: Promise<unknown>;
  /** The clients' pictures that are shown without a copy. */
  readonly scannedOut: ReadonlySet<Picture>;
}

export class Planes implements Disposable {
  /** What the primary plane shows, unless a client's buffer takes its place. */
  readonly below: Swapchain;
  readonly #scope = new Scope();
  /** These two are made when they are first needed: a sign may never have a pointer, or anything over its video. */
  readonly #cursor: () => Swapchain | undefined;
  readonly #above: () => Swapchain | undefined;
  /** What each plane was last given. One that is missing gets everything again. */
  readonly #given = new Map<KmsPlane, { source: Layer['source'] | undefined; values: string }>();
  /** The serial that each client's picture had when it was last on a plane. */
  readonly #serials = new WeakMap<Picture, number>();

  /** With `composeAll`, only the primary plane is used, and never for a client's buffer. */
  constructor(
    private readonly hardware: Hardware,
    size: Size,
    private readonly composeAll: boolean,
  ) {
    const { device, pipe } = hardware;
    this.below = this.#scope.use(Swapchain.negotiate(hardware, pipe.primary, size, XRGB8888));
    this.#cursor = this.#optional('the pointer', pipe.cursor, (plane) =>
      Swapchain.mapped(hardware, plane, device.cursorSize, ARGB8888),
    );
    this.#above = this.#optional(
      'what lies over a dma-buf',
      pipe.overlays.findLast(({ formats }) => formats.has(ARGB8888)),
      (plane) => Swapchain.negotiate(hardware, plane, size, ARGB8888),
    );
  }

  /** Makes a swapchain on first use, or finds once and for all that it cannot be made. */
  #optional(
    use: string,
    plane: KmsPlane | undefined,
    make: (plane: KmsPlane) => Swapchain,
  ): () => Swapchain | undefined {
    return lazy(() => {
      try {
        return plane && this.#scope.use(make(plane));
      } catch (error) {
        return void this.hardware.log.debug(`Not using a plane for ${use}: ${messageOf(error)}`);
      }
    });
  }

  /** Reads `list` before it returns. All planes change in one commit, so content can move between them unseen. */
  update(list: DrawList): PlaneUpdate {
    const assignment = this.#assign(list);
    using leases = new Scope();
    const changes: Change[] = [];
    const drawing: Promise<void>[] = [];
    const scannedOut = new Set<Picture>();
    for (const plane of planesOf(this.hardware.pipe)) {
      const layer = assignment.get(plane);
      const content = layer?.show();
      if (content) leases.use(content.lease);
      if (layer && !(layer.source instanceof Swapchain)) scannedOut.add(layer.source);
      if (content?.ready) drawing.push(content.ready);
      const values = this.#change(plane, layer, content);
      if (values) changes.push([plane, values]);
    }
    return { changes, leases: leases.move(), ready: Promise.all(drawing), scannedOut };
  }

  /** The last update never reached the card. */
  forget(): void {
    this.#given.clear();
  }

  /** Returns nothing if the plane would look the same. */
  #change(
    plane: KmsPlane,
    layer: Layer | undefined,
    content: Content | undefined,
  ): PropertyValues | undefined {
    const values = layer && content ? { ...layer.values, FB_ID: content.framebuffer.id } : PLANE_OFF;
    const [before, now] = [this.#given.get(plane), { source: layer?.source, values: JSON.stringify(values) }];
    this.#given.set(plane, now);
    const sameSource = before !== undefined && before.source === now.source;
    const damage = content?.damage ?? Region.EMPTY;
    if (sameSource && before.values === now.values && damage.empty) return undefined;
    if (!sameSource || damage.empty) return values;
    const edges = damage.rects.flatMap(({ x, y, width, height }) => [x, y, x + width, y + height]);
    return { ...values, FB_DAMAGE_CLIPS: Int32Array.from(edges) };
  }

  /** Starts with everything composed, and keeps each further use of a plane that passes a test commit. */
  #assign({ size, items }: DrawList): Assignment {
    const { primary, cursor } = this.hardware.pipe;
    let best: Assignment = new Map([[primary, this.#belowLayer({ size, items })]]);
    if (this.composeAll) return best;

    const pointer = this.#cursorLayer(items.at(-1));
    let fixed: [KmsPlane, Layer][] = [];
    if (pointer && this.#passes(new Map([...best, [cursor!, pointer]]))) {
      items = items.slice(0, -1);
      fixed = [[cursor!, pointer]];
      best = new Map([[primary, this.#belowLayer({ size, items })], ...fixed]);
    }
    if (!items.some(isCandidate)) return best;

    const visible = visibleItems({ size, items });
    let lifted: readonly DrawItem[] = [];
    for (const candidate of candidatesOf(visible, size)) {
      const split = splitAround(visible, [...lifted, candidate]);
      if (!split) continue;
      // With nothing below it, a buffer can go on the primary plane, though many cards want that to fill the screen.
      for (const background of split.below.length > 0 ? [true] : [false, true]) {
        const stack = this.#stack(split, size, background);
        const trial = stack && new Map([...stack, ...fixed]);
        if (!trial || !this.#passes(trial)) continue;
        [best, lifted] = [trial, split.lifted];
        break;
      }
    }
    return best;
  }

  #passes(assignment: Assignment): boolean {
    const { device, pipe } = this.hardware;
    return device.canFlip(planesOf(pipe).map((plane) => [plane, assignment.get(plane)?.values ?? PLANE_OFF]));
  }

  /** Puts the lowest layer on the primary plane, and each of the others on the next overlay that can take it. */
  #stack({ below, lifted, above }: Split, size: Size, background: boolean): Assignment | undefined {
    const { primary, overlays } = this.hardware.pipe;
    const wanted = lifted.map((item) => (plane: KmsPlane) => this.#clientLayer(plane, item));
    if (background) wanted.unshift(() => this.#belowLayer({ size, items: below }));
    if (above.length > 0) wanted.push((plane) => this.#aboveLayer(plane, { size, items: above }));

    const stack = new Map<KmsPlane, Layer>();
    for (const plane of [primary, ...overlays]) {
      const layer = wanted[stack.size]?.(plane);
      if (layer) stack.set(plane, layer);
      else if (plane === primary) return undefined;
    }
    return stack.size === wanted.length ? stack : undefined;
  }

  #belowLayer(list: DrawList): Layer {
    const { pipe } = this.hardware;
    return composed(this.below, list, planeShowing(pipe, pipe.primary, this.below.sample));
  }

  /** The plane covers only the part of the screen that the items do, which saves the card's bandwidth. */
  #aboveLayer(plane: KmsPlane, list: DrawList): Layer | undefined {
    const swapchain = this.#above();
    if (!swapchain || !plane.formats.has(ARGB8888)) return undefined;
    const part = intersection(bounds(list.items.map(({ target }) => target)), rectOf(list.size));
    return composed(swapchain, list, planeShowing(this.hardware.pipe, plane, swapchain.sample, part, part));
  }

  #cursorLayer(item: DrawItem | undefined): Layer | undefined {
    const { device, pipe } = this.hardware;
    const size = device.cursorSize;
    if (!item?.cursor || item.target.width > size.width || item.target.height > size.height) return undefined;
    const swapchain = this.#cursor();
    if (!swapchain) return undefined;
    const items = [{ ...item, target: rectOf(item.target), opaque: Region.EMPTY }];
    const values = planeShowing(pipe, pipe.cursor!, swapchain.sample, rectOf(size, positionOf(item.target)));
    const hotspot = { HOTSPOT_X: Math.round(item.cursor.x), HOTSPOT_Y: Math.round(item.cursor.y) };
    return composed(swapchain, { size, items }, { ...values, ...hotspot });
  }

  #clientLayer(plane: KmsPlane, item: DrawItem): Layer | undefined {
    const { pipe, imports } = this.hardware;
    const { picture } = item;
    const buffer = picture.buffer as DmabufBuffer;
    if (!plane.formats.get(buffer.format)?.includes(buffer.modifier)) return undefined;
    const colors = colorProperties(buffer.format, item);
    const rotation = rotationFor(plane, item.transform);
    const lacking = Object.keys(colors).filter((name) => !plane.properties.has(name));
    if (rotation === undefined || lacking.some((name) => colors[name] !== FIXED_COLORS[name]))
      return undefined;
    const framebuffer = imports.of(buffer);
    if (!framebuffer) return undefined;
    const show = (): Content => {
      const damage = picture.damageSince(this.#serials.get(picture) ?? -Infinity);
      this.#serials.set(picture, picture.serial);
      return { framebuffer, lease: buffer.lease(), damage };
    };
    const values = planeShowing(pipe, plane, framebuffer, item.target, item.source);
    return { source: picture, values: { ...values, ...colors, rotation }, show };
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

function composed(swapchain: Swapchain, list: DrawList, values: PropertyValues): Layer {
  return { source: swapchain, values, show: () => swapchain.show(list) };
}

function colorProperties(format: PixelFormat, { picture, encoding }: DrawItem): PropertyValues {
  if (format.model === 'rgb') return {};
  const { coefficients, range } = encodingOf(picture.buffer.size, encoding);
  return { COLOR_ENCODING: ENCODINGS[coefficients], COLOR_RANGE: RANGES[range] };
}
