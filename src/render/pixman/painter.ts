/** Draws layers in a buffer of RGB pixels with pixman, and says what each would cost. */
import type { MemoryBuffer } from '../../graphics/buffer.js';
import type { RgbFormat } from '../../graphics/format.js';
import type { Size } from '../../graphics/geometry.js';
import type { PlannedItem } from '../plan.js';
import { isUpright } from '../sampling.js';
import { type Painter, pixelsDrawn, pixelsRead } from '../slices.js';
import { paintLayer } from './layer.js';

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
      const frame = { bytes, stride, size, format };
      for (const layer of layers) paintLayer(frame, layer);
    });
  }

  [Symbol.dispose](): void {}
}
