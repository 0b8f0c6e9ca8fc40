/** Composes on the CPU, straight from the clients' memory. */
import { rowsAt } from '../../graphics/rows.js';
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import { isUnscaled } from '../../graphics/draw-list.js';
import {
  BYTES_PER_PIXEL,
  type FormatTable,
  type PixelFormat,
  type RgbFormat,
  XRGB8888,
} from '../../graphics/format.js';
import { isEmpty, ORIGIN, type Point, sameRect, type Size } from '../../graphics/geometry.js';
import type { Region } from '../../graphics/region.js';
import { err, ok, type Result, WaygateError } from '../../sys/errors.js';
import { lazy } from '../../sys/library.js';
import { Signal } from '../../sys/signal.js';
import { cpuAccess, MAPPABLE_FORMATS } from '../cpu-access.js';
import { heapBuffer, storeRows } from '../heap-buffer.js';
import { backgroundOf, type PlannedItem, type Plan, planFrame } from '../plan.js';
import type { Offscreen, Renderer, RenderTarget } from '../renderer.js';
import { cornerOf, limitsOf, samplingOf } from '../sampling.js';
import { loadPixman, PixmanImage } from './image.js';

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
    if (buffer.kind === 'dmabuf')
      return err(new WaygateError('render.import', 'pixman cannot draw in a dma-buf.'));
    // Blending reads what it draws on, and a display's memory is very slow to read.
    const shadow = lazy(() => heapBuffer(buffer.size, buffer.format));
    return ok(
      targetOf(buffer.size, (plan) => {
        if (plan.layers.every(({ blend }) => blend.empty)) return paint(buffer, plan);
        paint(shadow().buffer, plan);
        for (const rect of plan.damage.rects)
          storeRows(buffer, rect, rowsAt(shadow().pixels, rect, BYTES_PER_PIXEL));
      }),
    );
  }

  createOffscreen(size: Size): Offscreen {
    const { buffer, pixels } = heapBuffer(size, XRGB8888);
    return { ...targetOf(size, (plan) => paint(buffer, plan)), pixels };
  }

  [Symbol.dispose](): void {}
}

function targetOf(size: Size, draw: (plan: Plan) => void): RenderTarget {
  return {
    render: (list, damage) => new Promise((resolve) => resolve(draw(planFrame(list, size, damage)))),
    [Symbol.dispose]: () => {},
  };
}

function paint({ size, format, stride, access }: MemoryBuffer, { background, layers }: Plan): void {
  access((bytes) => {
    using frame = PixmanImage.over({ bytes, stride }, size, format as RgbFormat);
    clear(frame, format, background);
    for (const layer of layers) if (!paintLayer(frame, layer)) clear(frame, format, layer.replace);
  });
}

function clear(frame: PixmanImage, format: PixelFormat, region: Region): void {
  if (region.empty) return;
  using blank = PixmanImage.solid(backgroundOf(format));
  frame.draw('replace', blank, region.rects, ORIGIN);
}

/** False if the layer has no pixels that can be read. */
function paintLayer(frame: PixmanImage, { item, replace, blend }: PlannedItem): boolean {
  const { buffer } = item.picture;
  const draw = (source: PixmanImage, corner: Point): true => {
    frame.draw('replace', source, replace.rects, corner);
    frame.draw('blend', source, blend.rects, corner);
    return true;
  };
  if (buffer.kind === 'solid') {
    using solid = PixmanImage.solid(buffer.color);
    return draw(solid, ORIGIN);
  }

  const pixels = cpuAccess(buffer);
  const limits = limitsOf(item);
  if (!pixels.ok || isEmpty(limits)) return false;
  return pixels.value.access((bytes) => {
    const rows = rowsAt({ bytes, stride: pixels.value.stride }, limits, BYTES_PER_PIXEL);
    using source = PixmanImage.over(rows, limits, buffer.format as RgbFormat);
    const unscaled = isUnscaled(item);
    if (unscaled && item.transform === 0 && sameRect(limits, item.source)) return draw(source, item.target);
    const corner = cornerOf(item);
    source.sampleBy(samplingOf(item, corner), unscaled ? 'nearest' : 'bilinear');
    return draw(source, corner);
  });
}
