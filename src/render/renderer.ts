/** What turns draw lists into pixels. */
import type { DmabufBuffer, MemoryBuffer } from '../graphics/buffer.js';
import type { Pixels } from '../graphics/canvas.js';
import type { DrawList } from '../graphics/draw-list.js';
import type { FormatTable, RgbFormat } from '../graphics/format.js';
import type { Size } from '../graphics/geometry.js';
import type { Region } from '../graphics/region.js';
import type { Result } from '../sys/errors.js';
import type { Signal } from '../sys/signal.js';

/** It may be disposed while it renders. */
export interface RenderTarget extends Disposable {
  /**
   * Draws the pixels within `damage` and leaves the rest as they were. The background is black, or
   * transparent if the target has alpha. Reads the list, and leases what it still needs, before it returns.
   * Resolves when the pixels are complete; only then may it be called again. A frame that takes several slices
   * rejects if the target is disposed between them.
   */
  render(list: DrawList, damage: Region): Promise<void>;
}

/** A target in whatever memory is quickest for the renderer to draw in and for the CPU to read. */
export interface Offscreen extends RenderTarget {
  /** Valid from the end of one `render` to the start of the next. */
  readonly pixels: Pixels;
}

export interface Renderer extends Disposable {
  /** For the log. */
  readonly name: string;
  /** The dev_t of the DRM node that it renders on, where the driver says. */
  readonly drmDevice?: bigint;
  /** Whether it shares buffers with a card best through GBM, even if it runs on the CPU. */
  readonly usesGbm?: boolean;
  /** The device is gone. Drop its targets, and ask the `RendererSource` for another renderer. */
  readonly lost: Signal;
  /** The dma-bufs that it can show. */
  readonly importFormats: FormatTable;
  /** The dma-bufs that it can draw in. */
  readonly targetFormats: FormatTable;

  /** Tries what `render` would do on first seeing the buffer, and keeps the import while the buffer lasts. */
  importDmabuf(buffer: DmabufBuffer): Result<void>;
  /** The buffer must outlast the target. */
  createTarget(buffer: DmabufBuffer | MemoryBuffer): Result<RenderTarget>;
  /** Its format is XRGB8888 unless another is given. */
  createOffscreen(size: Size, format?: RgbFormat): Offscreen;
}
