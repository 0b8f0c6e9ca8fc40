/** A canvas on whichever renderer is current. */
import type { DmabufBuffer, MemoryBuffer } from '../graphics/buffer.js';
import type { Canvas, Pixels } from '../graphics/canvas.js';
import { DamageTracker } from '../graphics/damage.js';
import type { DrawList } from '../graphics/draw-list.js';
import { ARGB8888, pixelBytes, type RgbFormat, XRGB8888 } from '../graphics/format.js';
import {
  minus,
  moved,
  ORIGIN,
  type Point,
  positionOf,
  type Rect,
  rectOf,
  sameSize,
  type Size,
} from '../graphics/geometry.js';
import { Region } from '../graphics/region.js';
import { copyRows, rowsAt } from '../graphics/rows.js';
import { disposed, WaygateError } from '../sys/errors.js';
import { dispose, Slot } from '../sys/scope.js';
import { freeTurn } from '../sys/turns.js';
import { Attachments } from './attachments.js';
import { copies, type Copy } from './copies.js';
import { cpuAccess } from './cpu-access.js';
import type { Offscreen, Renderer, RenderTarget } from './renderer.js';
import { inBands } from './slices.js';

/** The last frame, and what it showed. */
class Sheet implements Copy, Disposable {
  readonly bytes: number;
  readonly #target: Offscreen;
  readonly #tracker = new DamageTracker();
  #pixels: Pixels | undefined;

  constructor(
    readonly renderer: Renderer,
    readonly size: Size,
    readonly format: RgbFormat,
    private readonly canvas: { readonly painting: boolean; dropFrame(): void },
  ) {
    this.bytes = size.width * size.height * pixelBytes(format);
    copies.add(this);
    try {
      this.#target = renderer.createOffscreen(size, format);
    } catch (error) {
      copies.release(this);
      throw error;
    }
  }

  get busy(): boolean {
    return this.canvas.painting;
  }

  evict(): void {
    this.canvas.dropFrame();
  }

  /** A new object for each frame that differs from the one before. */
  get pixels(): Pixels {
    // This throws if the device has taken the memory with it.
    const { size, stride, bytes } = this.#target.pixels;
    return (this.#pixels ??= { size, stride, bytes });
  }

  draw(list: DrawList): Promise<void> | undefined {
    copies.touch(this);
    const damage = this.#tracker.advance(list);
    if (damage.empty) return undefined;
    this.#pixels = undefined;
    return this.#target.render(list, damage);
  }

  [Symbol.dispose](): void {
    copies.release(this);
    dispose(this.#target);
  }
}

/** A device that is lost this many times in one paint is not coming back. */
const MAX_ATTEMPTS = 3;

const dmabufTargets = new WeakMap<Renderer, Attachments<DmabufBuffer, RenderTarget | undefined>>();

/** Unset if the renderer cannot draw in that dma-buf. */
function targetIn(buffer: DmabufBuffer, renderer: Renderer): RenderTarget | undefined {
  const targets =
    dmabufTargets.get(renderer) ??
    new Attachments((owner: DmabufBuffer) => {
      const target = renderer.createTarget(owner);
      return target.ok ? owner.scope.use(target.value) : undefined;
    });
  dmabufTargets.set(renderer, targets);
  return targets.of(buffer);
}

/** The same items, in a frame that is only `area` of the list's. */
function cropped({ items }: DrawList, area: Rect): DrawList {
  const shift = (rect: Rect): Rect => moved(rect, minus(ORIGIN, positionOf(area)));
  return {
    size: area,
    items: items.map((item) => ({
      ...item,
      target: shift(item.target),
      opaque: item.opaque.mapExactly(shift),
    })),
  };
}

export class RenderedCanvas implements Canvas {
  painting = false;
  readonly #sheet = new Slot<Sheet>();
  #turn: Promise<unknown> = Promise.resolve();
  #open = true;

  constructor(private readonly currentRenderer: () => Promise<Renderer>) {}

  paint<T>(scene: () => DrawList, read: (pixels: Pixels) => T): Promise<T> {
    return this.#inTurn(async () => read((await this.#compose(scene, XRGB8888)).pixels));
  }

  paintInto(
    target: MemoryBuffer | DmabufBuffer,
    corner: Point,
    scene: () => DrawList,
    signal: AbortSignal,
  ): Promise<void> {
    const { size, opaque } = target;
    return this.#inTurn(async () => {
      // Clients ask for these, and may ask for many at once. The first reads the scene before a later commit can change it.
      await freeTurn();
      const renderer = await this.currentRenderer();
      signal.throwIfAborted();
      const direct = target.kind === 'dmabuf' && targetIn(target, renderer);
      if (direct) return direct.render(cropped(scene(), rectOf(size, corner)), Region.of(rectOf(size)));

      const access = cpuAccess(target, 'write');
      if (!access.ok) throw new WaygateError('render.import', access.error.message);
      const sheet = await this.#compose(scene, opaque ? XRGB8888 : ARGB8888);
      const step = pixelBytes(XRGB8888);
      await inBands(rectOf(size), (band) => {
        signal.throwIfAborted();
        const from = rowsAt(sheet.pixels, positionOf(moved(band, corner)), step);
        access.value(([to]) => copyRows(from, rowsAt(to!, band, step), band.width * step, band.height));
      });
    });
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#turn.then(() => {
      this.painting = true;
      return work();
    });
    this.#turn = done.catch(() => {}).then(() => (this.painting = false));
    return done;
  }

  /** Frees the last frame. The next paint then draws all of its frame. */
  dropFrame(): void {
    dispose(this.#sheet);
  }

  async #compose(scene: () => DrawList, format: RgbFormat, attempt = 1): Promise<Sheet> {
    this.#assertOpen();
    const renderer = await this.currentRenderer();
    this.#assertOpen();
    const list = scene();
    try {
      const sheet = this.#sheetFor(renderer, list.size, format);
      await sheet.draw(list);
      this.#assertOpen();
      return sheet;
    } catch (error) {
      dispose(this.#sheet);
      const lost = error instanceof WaygateError && error.code === 'gpu.device-lost';
      if (!lost || attempt === MAX_ATTEMPTS) throw error;
      return this.#compose(scene, format, attempt + 1);
    }
  }

  #sheetFor(renderer: Renderer, size: Size, format: RgbFormat): Sheet {
    const last = this.#sheet.value;
    if (last?.renderer === renderer && last.format === format && sameSize(last.size, size)) return last;
    this.dropFrame();
    const sheet = new Sheet(renderer, size, format, this);
    this.#sheet.set(sheet);
    return sheet;
  }

  #assertOpen(): void {
    if (!this.#open) throw disposed('A canvas');
  }

  [Symbol.dispose](): void {
    this.#open = false;
    dispose(this.#sheet);
  }
}
