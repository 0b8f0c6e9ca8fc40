/** Draws layers in a buffer of RGB pixels with pixman, and says what each would cost. */
import type { MemoryBuffer } from '../../graphics/buffer.js';
import type { RgbFormat } from '../../graphics/format.js';
import { ORIGIN, type Size } from '../../graphics/geometry.js';
import { backgroundOf, type PlannedItem } from '../plan.js';
import { type Painter, pixelsDrawn, pixelsRead } from '../slices.js';
import { PixmanImage } from './image.js';
import { isUpright, paintLayer, type PixmanFrame } from './layer.js';

/** The work of a pixel, as slices count it, that is scaled or turned, and of one with ten bits, which pixman makes floats of. */
const [SAMPLED, DEEP] = [8, 64];

export class PixmanPainter implements Painter {
  readonly size: Size;
  readonly opaque: boolean;

  constructor(
    private readonly buffer: MemoryBuffer,
    private readonly format: RgbFormat,
  ) {
    this.size = buffer.size;
    this.opaque = format.opaque;
  }

  costOf(layer: PlannedItem): number {
    const { buffer } = layer.item.picture;
    if (buffer.kind === 'solid') return pixelsDrawn(layer);
    if (buffer.format.model === 'rgb' && buffer.format.bits[0] > 8)
      return pixelsRead(layer) + DEEP * pixelsDrawn(layer);
    return pixelsRead(layer) + (isUpright(layer.item) ? 0 : SAMPLED * pixelsDrawn(layer));
  }

  paint(layers: Iterable<PlannedItem>): void {
    const { size, format, buffer } = this;
    const { stride } = buffer;
    buffer.access((bytes) => {
      using image = PixmanImage.over({ bytes, stride }, size, format);
      const frame = { bytes, stride, format, image };
      for (const layer of layers) if (!paintLayer(frame, layer)) leaveBlank(frame, layer);
    });
  }

  [Symbol.dispose](): void {}
}

function leaveBlank({ image, format }: PixmanFrame, { replace }: PlannedItem): void {
  using blank = PixmanImage.solid(backgroundOf(format.opaque));
  image.draw('replace', blank, replace.rects, ORIGIN);
}
