/** Composes on the CPU, straight from the clients' memory. */
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import type { Pixels } from '../../graphics/canvas.js';
import type { DrawList } from '../../graphics/draw-list.js';
import { type FormatTable, pixelBytes, type RgbFormat, XRGB8888 } from '../../graphics/format.js';
import { rectOf, type Size } from '../../graphics/geometry.js';
import type { Region } from '../../graphics/region.js';
import { rowsAt } from '../../graphics/rows.js';
import { err, ok, type Result, WaygateError } from '../../sys/errors.js';
import { dispose } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { cpuAccess, MAPPABLE_FORMATS } from '../cpu-access.js';
import { heapBuffer, storeRows } from '../heap-buffer.js';
import { planFrame, type PlannedItem } from '../plan.js';
import type { Offscreen, Renderer, RenderTarget } from '../renderer.js';
import { SlicedTarget } from '../slices.js';
import { loadPixman } from './image.js';
import { PixmanPainter } from './painter.js';

export class PixmanRenderer implements Renderer {
  readonly name = 'pixman';
  readonly lost = new Signal();
  readonly importFormats = MAPPABLE_FORMATS;
  readonly targetFormats: FormatTable = new Map();

  constructor() {
    loadPixman();
  }

  importDmabuf(buffer: DmabufBuffer): Result<void> {
    const access = cpuAccess(buffer);
    return access.ok ? ok(undefined) : access;
  }

  createTarget(buffer: DmabufBuffer | MemoryBuffer): Result<RenderTarget> {
    const { format } = buffer;
    if (buffer.kind === 'dmabuf' || format.model !== 'rgb')
      return err(new WaygateError('render.import', 'pixman can draw only in RGB pixels in memory.'));
    return ok(new DisplayTarget(buffer, format));
  }

  createOffscreen(size: Size, format = XRGB8888): Offscreen {
    const { buffer, pixels } = heapBuffer(size, format);
    return Object.assign(new SlicedTarget(new PixmanPainter(buffer, format)), { pixels });
  }

  [Symbol.dispose](): void {}
}

/** Blending reads what it draws on, and a display's memory is very slow to read. Such frames are made in a shadow. */
class DisplayTarget implements RenderTarget {
  readonly #direct: SlicedTarget;
  #shadow: { target: SlicedTarget; pixels: Pixels } | undefined;

  constructor(
    private readonly buffer: MemoryBuffer,
    private readonly format: RgbFormat,
  ) {
    this.#direct = new SlicedTarget(new PixmanPainter(buffer, format));
  }

  render(list: DrawList, damage: Region): Promise<void> {
    const layers = planFrame(list, this.buffer.size, damage, this.format.opaque);
    return layers.every(({ blend }) => blend.empty) ? this.#direct.draw(layers) : this.#blend(layers, damage);
  }

  async #blend(layers: readonly PlannedItem[], damage: Region): Promise<void> {
    const { buffer, format } = this;
    if (!this.#shadow) {
      const shadow = heapBuffer(buffer.size, format);
      this.#shadow = {
        target: new SlicedTarget(new PixmanPainter(shadow.buffer, format)),
        pixels: shadow.pixels,
      };
    }
    const { target, pixels } = this.#shadow;
    using _lease = buffer.lease();
    await target.draw(layers);
    for (const rect of damage.intersect(rectOf(buffer.size)).rects)
      storeRows(buffer, rect, rowsAt(pixels, rect, pixelBytes(format)));
  }

  [Symbol.dispose](): void {
    [this.#direct, this.#shadow?.target].forEach(dispose);
  }
}
