/** Composes with OpenGL ES 2.0. */
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import {
  formatTable,
  type FormatTable,
  MODIFIER_LINEAR,
  PIXEL_FORMATS,
  pixelBytes,
  type PixelFormat,
  RGBA8_FORMATS,
  XRGB8888,
} from '../../graphics/format.js';
import { rectOf, type Size } from '../../graphics/geometry.js';
import { rowsAt } from '../../graphics/rows.js';
import { err, ok, type Result, WaygateError } from '../../sys/errors.js';
import type { Logger } from '../../sys/log.js';
import { dispose } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { attempt } from '../../vulkan/checks.js';
import { heapBuffer, storeRows } from '../heap-buffer.js';
import type { Offscreen, Renderer, RenderTarget } from '../renderer.js';
import { inBands, SlicedTarget } from '../slices.js';
import type { GlContext } from './context.js';
import { drmDeviceOf } from './devices.js';
import { GlesFrame, type Tools } from './frame.js';
import { type ImageLayout, Images } from './images.js';
import { Programs } from './programs.js';
import { Quads } from './quads.js';
import { Textures } from './textures.js';

export class GlesRenderer implements Renderer {
  readonly name: string;
  readonly drmDevice: bigint | undefined;
  readonly usesGbm = true;
  readonly lost = new Signal();
  readonly importFormats: FormatTable;
  readonly targetFormats: FormatTable;
  readonly #tools: Tools;

  /** Takes over the context. */
  constructor(
    readonly context: GlContext,
    log: Logger,
  ) {
    this.name = `OpenGL ES on ${context.name}`;
    this.drmDevice = drmDeviceOf(context);
    const images = new Images(context);
    const modifiers = (format: PixelFormat, suits: (layout: ImageLayout) => boolean): bigint[] =>
      images
        .layoutsOf(format)
        .filter(suits)
        .map(({ modifier }) => modifier);
    // What the driver cannot import is mapped and copied, as long as it is linear.
    this.importFormats = formatTable(PIXEL_FORMATS, (format) => [
      ...modifiers(format, () => true),
      MODIFIER_LINEAR,
    ]);
    this.targetFormats = formatTable(RGBA8_FORMATS, (format) =>
      modifiers(format, ({ external }) => !external),
    );
    const quads = new Quads(context, new Programs(context));
    this.#tools = { context, images, textures: new Textures(context, images), quads, log };
    context.lost.on((error) => {
      log.warn(error.message);
      this.lost.emit();
    });
  }

  importDmabuf(buffer: DmabufBuffer): Result<void> {
    const pixels = this.#tools.textures.locate(buffer);
    return pixels.ok ? ok(undefined) : pixels;
  }

  createTarget(buffer: DmabufBuffer | MemoryBuffer): Result<RenderTarget> {
    if (buffer.kind === 'dmabuf') return attempt(() => new SlicedTarget(new GlesFrame(this.#tools, buffer)));
    const format = RGBA8_FORMATS.find((it) => it === buffer.format);
    if (!format)
      return err(new WaygateError('render.import', `OpenGL ES cannot draw in ${buffer.format.name}.`));
    return attempt(() => {
      const shadow = this.createOffscreen(buffer.size, format);
      let open = true;
      return {
        async render(list, damage) {
          using _lease = buffer.lease();
          await shadow.render(list, damage);
          if (!open) return;
          for (const rect of damage.intersect(rectOf(buffer.size)).rects)
            storeRows(buffer, rect, rowsAt(shadow.pixels, rect, pixelBytes(format)));
        },
        [Symbol.dispose]() {
          open = false;
          dispose(shadow);
        },
      };
    });
  }

  createOffscreen(size: Size, format = XRGB8888): Offscreen {
    const frame = new SlicedTarget(new GlesFrame(this.#tools, { size, format }));
    const { pixels } = heapBuffer(size, format);
    return {
      pixels,
      async render(list, damage) {
        await frame.render(list, damage);
        await inBands(damage.intersect(rectOf(size)).bounds, (band) =>
          frame.painter.read(band, pixels.bytes),
        );
      },
      [Symbol.dispose]: () => dispose(frame),
    };
  }

  [Symbol.dispose](): void {
    dispose(this.#tools.textures.uploads);
    dispose(this.context);
  }
}
