/** Composes on the CPU, straight from the clients' memory. */
import { rowsAt } from '../../graphics/rows.js';
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import { type FormatTable, pixelBytes, type RgbFormat, XRGB8888 } from '../../graphics/format.js';
import { ORIGIN, type Size } from '../../graphics/geometry.js';
import type { Region } from '../../graphics/region.js';
import { err, ok, type Result, WaygateError } from '../../sys/errors.js';
import { lazy } from '../../sys/library.js';
import { Signal } from '../../sys/signal.js';
import { cpuAccess, MAPPABLE_FORMATS } from '../cpu-access.js';
import { heapBuffer, storeRows } from '../heap-buffer.js';
import { backgroundOf, type Plan, planFrame } from '../plan.js';
import type { Offscreen, Renderer, RenderTarget } from '../renderer.js';
import { loadPixman, PixmanImage } from './image.js';
import { paintLayer, type PixmanFrame } from './layer.js';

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
    const { size, format } = buffer;
    if (buffer.kind === 'dmabuf' || format.model !== 'rgb')
      return err(new WaygateError('render.import', 'pixman can draw only in RGB pixels in memory.'));
    // Blending reads what it draws on, and a display's memory is very slow to read.
    const shadow = lazy(() => heapBuffer(size, format));
    return ok(
      targetOf(size, (plan) => {
        if (plan.layers.every(({ blend }) => blend.empty)) return paint(buffer, format, plan);
        paint(shadow().buffer, format, plan);
        for (const rect of plan.damage.rects)
          storeRows(buffer, rect, rowsAt(shadow().pixels, rect, pixelBytes(format)));
      }),
    );
  }

  createOffscreen(size: Size, format = XRGB8888): Offscreen {
    const { buffer, pixels } = heapBuffer(size, format);
    return { ...targetOf(size, (plan) => paint(buffer, format, plan)), pixels };
  }

  [Symbol.dispose](): void {}
}

function targetOf(size: Size, draw: (plan: Plan) => void): RenderTarget {
  return {
    render: (list, damage) => new Promise((resolve) => resolve(draw(planFrame(list, size, damage)))),
    [Symbol.dispose]: () => {},
  };
}

function paint(
  { size, stride, access }: MemoryBuffer,
  format: RgbFormat,
  { background, layers }: Plan,
): void {
  access((bytes) => {
    using image = PixmanImage.over({ bytes, stride }, size, format);
    const frame = { bytes, stride, format, image };
    clear(frame, background);
    for (const layer of layers) if (!paintLayer(frame, layer)) clear(frame, layer.replace);
  });
}

function clear({ image, format }: PixmanFrame, region: Region): void {
  if (region.empty) return;
  using blank = PixmanImage.solid(backgroundOf(format));
  image.draw('replace', blank, region.rects, ORIGIN);
}
