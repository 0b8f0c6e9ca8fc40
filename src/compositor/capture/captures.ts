/** What all screen capture shares, whichever protocol asks for it. */
import { type DmabufBuffer, type ImageBuffer, type MemoryBuffer, storageOf } from '../../graphics/buffer.js';
import type { Canvas } from '../../graphics/canvas.js';
import type { FormatTable } from '../../graphics/format.js';
import { sameSize, type Size } from '../../graphics/geometry.js';
import { Signal } from '../../sys/signal.js';
import type { Output } from '../output.js';
import type { Outputs } from '../outputs.js';
import { type CaptureSource, OutputSource } from './source.js';

/** The dma-bufs that frames can be copied into. */
export interface DmabufTargets {
  /** The `dev_t` of the DRM node to make them on. */
  readonly device: bigint | undefined;
  readonly formats: FormatTable;
}

export class Captures {
  /** An output has been handed a frame. */
  readonly framed = new Signal<[Output]>();
  /** Unset while clients are not offered dma-bufs. */
  dmabufTargets: DmabufTargets | undefined;
  readonly #sources = new Map<Output, OutputSource>();

  constructor(outputs: Outputs, createCanvas: () => Canvas) {
    outputs.added.on((output, lifetime) => {
      this.#sources.set(output, new OutputSource(output, lifetime.use(createCanvas())));
      lifetime.defer(() => this.#sources.delete(output));
      lifetime.use(output.framed.on(() => this.framed.emit(output)));
    });
  }

  /** Unset unless the output is enabled. */
  sourceOf(output: Output | undefined): OutputSource | undefined {
    return output && this.#sources.get(output);
  }
}

/** Whether a frame of the source, cut to `size`, can be copied into the buffer. */
export function suits(
  buffer: ImageBuffer | undefined,
  { formats }: CaptureSource,
  size: Size,
): buffer is MemoryBuffer | DmabufBuffer {
  if (!buffer || buffer.kind === 'solid' || storageOf(buffer) !== 0) return false;
  return formats.some((format) => format === buffer.format) && sameSize(buffer.size, size);
}
