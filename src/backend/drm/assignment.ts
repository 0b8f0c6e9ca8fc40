/** Decides what each of a screen's planes shows: the pointer and clients' dma-bufs if the card takes them, and the rest composed. */
import { type DmabufBuffer, type ImageBuffer, sameShape } from '../../graphics/buffer.js';
import { type DrawItem, type DrawList, sameLook } from '../../graphics/draw-list.js';
import { encodingOf } from '../../graphics/encoding.js';
import { ARGB8888, type PixelFormat, XRGB8888 } from '../../graphics/format.js';
import { bounds, intersection, positionOf, rectOf, sameSize, type Size } from '../../graphics/geometry.js';
import type { Picture } from '../../graphics/picture.js';
import { Region } from '../../graphics/region.js';
import { messageOf } from '../../sys/errors.js';
import { lazy } from '../../sys/library.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { PropertyValues } from './device.js';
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
export interface Layer {
  readonly source: Picture | Swapchain;
  /** Good for a test commit: its FB_ID is that of any buffer of the source. */
  readonly values: PropertyValues;
  /** Gives the source's content as it is now, which it draws if it has to. */
  show(): Content;
}

/** A plane that is left out is off. */
export type Assignment = ReadonlyMap<KmsPlane, Layer>;

/** An assignment that holds for as long as only the pixels of its list change. */
interface Decision {
  readonly assignment: Assignment;
  readonly list: DrawList;
  /** What each item showed. */
  readonly buffers: readonly ImageBuffer[];
  /** The dma-bufs that the card has been asked about in their places. */
  readonly tested: WeakSet<ImageBuffer>;
}

export class Assigner implements Disposable {
  /** What the primary plane shows, unless a client's buffer takes its place. */
  readonly below: Swapchain;
  readonly #scope = new Scope();
  /** These two are made when they are first needed: a sign may never have a pointer, or anything over its video. */
  readonly #cursor: () => Swapchain | undefined;
  readonly #above: () => Swapchain | undefined;
  #decision: Decision | undefined;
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

  /** Asks the card nothing while the items stay as they are, and show only buffers that it has taken before. */
  assign(list: DrawList): Assignment {
    const last = this.#decision && holdsFor(this.#decision, list) ? this.#decision : undefined;
    const isKnown = ({ picture: { buffer } }: DrawItem): boolean =>
      buffer.kind !== 'dmabuf' || last!.tested.has(buffer);
    if (last && list.items.every(isKnown)) return last.assignment;

    const { size, items } = list;
    const { assignment, refused } = this.#decide(list);
    const [buffers, tested] = [items.map(({ picture }) => picture.buffer), last?.tested ?? new WeakSet()];
    buffers.forEach((buffer) => tested.add(buffer));
    // What the card has refused it may take later, so it is asked again.
    this.#decision = refused ? undefined : { assignment, list: { size, items }, buffers, tested };
    return assignment;
  }

  /** Forgets an assignment that the card took earlier and no longer does, as when another screen has come on. Says whether it did. */
  dropIfRefused(): boolean {
    const assignment = this.#decision?.assignment;
    if (!assignment || this.#isPlain(assignment) || this.#passes(assignment)) return false;
    this.#decision = undefined;
    return true;
  }

  /** Starts with everything composed, and keeps each further use of a plane that passes a test commit. */
  #decide({ size, items }: DrawList): { assignment: Assignment; refused: boolean } {
    const { primary, cursor } = this.hardware.pipe;
    let best: Assignment = new Map([[primary, this.#belowLayer({ size, items })]]);
    if (this.composeAll) return { assignment: best, refused: false };

    const pointer = this.#cursorLayer(items.at(-1));
    let fixed: [KmsPlane, Layer][] = [];
    if (pointer && this.#passes(new Map([...best, [cursor!, pointer]]))) {
      items = items.slice(0, -1);
      fixed = [[cursor!, pointer]];
      best = new Map([[primary, this.#belowLayer({ size, items })], ...fixed]);
    }

    const visible = items.some(isCandidate) ? visibleItems({ size, items }) : [];
    const candidates = candidatesOf(visible, size);
    let lifted: readonly DrawItem[] = [];
    for (const candidate of candidates) {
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
    return {
      assignment: best,
      refused: lifted.length < candidates.length || (!!pointer && fixed.length === 0),
    };
  }

  /** Whether it has everything composed, so that there is nothing to fall back on. */
  #isPlain(assignment: Assignment): boolean {
    return assignment.size === 1 && assignment.get(this.hardware.pipe.primary)?.source === this.below;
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
      const current = picture.buffer as DmabufBuffer;
      const damage = picture.damageSince(this.#serials.get(picture) ?? -Infinity);
      this.#serials.set(picture, picture.serial);
      return { framebuffer: imports.of(current)!, lease: current.lease(), damage };
    };
    const values = planeShowing(pipe, plane, framebuffer, item.target, item.source);
    return { source: picture, values: { ...values, ...colors, rotation }, show };
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

function holdsFor({ list: before, buffers }: Decision, { size, items }: DrawList): boolean {
  const isAlike = (item: DrawItem, index: number): boolean => {
    const old = before.items[index]!;
    return (
      item.picture === old.picture && sameLook(old, item) && sameLayout(buffers[index]!, item.picture.buffer)
    );
  };
  return sameSize(size, before.size) && items.length === before.items.length && items.every(isAlike);
}

function sameLayout(a: ImageBuffer, b: ImageBuffer): boolean {
  const modifierOf = (buffer: ImageBuffer): bigint | undefined =>
    buffer.kind === 'dmabuf' ? buffer.modifier : undefined;
  return a === b || (sameShape(a, b) && modifierOf(a) === modifierOf(b));
}

function composed(swapchain: Swapchain, list: DrawList, values: PropertyValues): Layer {
  return { source: swapchain, values, show: () => swapchain.show(list) };
}

function colorProperties(format: PixelFormat, { picture, encoding }: DrawItem): PropertyValues {
  if (format.model === 'rgb') return {};
  const { coefficients, range } = encodingOf(picture.buffer.size, encoding);
  return { COLOR_ENCODING: ENCODINGS[coefficients], COLOR_RANGE: RANGES[range] };
}
