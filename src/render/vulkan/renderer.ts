/** Composes with Vulkan. */
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import {
  formatTable,
  type FormatTable,
  MODIFIER_LINEAR,
  PIXEL_FORMATS,
  type PixelFormat,
  RGBA8_FORMATS,
  XRGB8888,
} from '../../graphics/format.js';
import type { Size } from '../../graphics/geometry.js';
import { ok, type Result } from '../../sys/errors.js';
import type { Logger } from '../../sys/log.js';
import { dispose } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { attempt } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import { importDmabuf } from '../../vulkan/dmabuf/images.js';
import { offers } from '../../vulkan/dmabuf/modifiers.js';
import { Image, type ImageOptions, type ImageUsage } from '../../vulkan/resources/image.js';
import { heapBuffer, storeRows } from '../heap-buffer.js';
import { imageOptionsOf, viewsOf } from '../plane-views.js';
import type { Offscreen, Renderer, RenderTarget } from '../renderer.js';
import { inBands, SlicedTarget } from '../slices.js';
import { isTooLarge } from '../uploads.js';
import { VulkanFrame } from './frame.js';
import { Textures } from './textures.js';

export class VulkanRenderer implements Renderer {
  readonly name: string;
  readonly drmDevice: bigint | undefined;
  readonly lost = new Signal();
  readonly importFormats: FormatTable;
  readonly targetFormats: FormatTable;
  readonly #textures: Textures;

  /** Takes over the context. */
  constructor(
    readonly context: Context,
    private readonly log: Logger,
  ) {
    this.name = `Vulkan on ${context.info.name}`;
    this.drmDevice = context.physical.drmNodes[0];
    // What the device cannot import is mapped and copied, as long as it is linear.
    this.importFormats = formatTable(PIXEL_FORMATS, (format) => [
      ...modifiersOf(context, format, 'sampled'),
      MODIFIER_LINEAR,
    ]);
    this.targetFormats = formatTable(RGBA8_FORMATS, (format) => modifiersOf(context, format, 'attachment'));
    this.#textures = new Textures(context);
    context.lost.on((error) => {
      log.warn(error.message);
      this.lost.emit();
    });
  }

  importDmabuf(buffer: DmabufBuffer): Result<void> {
    const pixels = this.#textures.locate(buffer);
    return pixels.ok ? ok(undefined) : pixels;
  }

  createTarget(buffer: DmabufBuffer | MemoryBuffer): Result<RenderTarget> {
    if (buffer.kind === 'memory') return attempt(() => readBack(this.#createFrame(buffer), buffer));
    const image = importDmabuf(this.context, frameOptionsOf(buffer), buffer);
    return image.ok ? ok(this.#frameIn(image.value, buffer.format)) : image;
  }

  createOffscreen(size: Size, format = XRGB8888): Offscreen {
    const frame = this.#createFrame({ size, format });
    const { mapped, resource } = frame.painter.image;
    if (!mapped) {
      const { buffer, pixels } = heapBuffer(size, format);
      return { ...readBack(frame, buffer), pixels };
    }
    return {
      render: (list, damage) => frame.render(list, damage),
      get pixels() {
        resource.assertUsable();
        return { size, ...mapped };
      },
      [Symbol.dispose]: () => dispose(frame),
    };
  }

  #createFrame(like: { size: Size; format: PixelFormat }): SlicedTarget<VulkanFrame> {
    // The CPU would clear it in one step, so a large one is left to the device.
    const large = isTooLarge(like.size);
    const image = Image.create(this.context, frameOptionsOf(like), { zeroed: !large });
    if (large) this.context.queue.post((commands) => commands.clear(image));
    return this.#frameIn(image, like.format);
  }

  #frameIn(image: Image, format: PixelFormat): SlicedTarget<VulkanFrame> {
    return new SlicedTarget(new VulkanFrame(image, format, this.#textures, this.log));
  }

  [Symbol.dispose](): void {
    dispose(this.#textures.uploads);
    dispose(this.context);
  }
}

function frameOptionsOf({ size, format }: { size: Size; format: PixelFormat }): ImageOptions {
  return imageOptionsOf(size, viewsOf(format)[0]!, 'attachment');
}

/** Returns the modifiers with which the device can import all of the format's images. */
function modifiersOf(context: Context, format: PixelFormat, use: ImageUsage): bigint[] {
  const views = viewsOf(format);
  // How a plane is tiled depends on the size of its texels, so only a linear one can be read as two images.
  const readTwice = views.length > format.planes.length;
  return views
    .map((view) =>
      offers(context, view.format, [use], 'import')
        .filter(({ planeCount }) => format.model === 'rgb' || planeCount === 1)
        .map(({ modifier }) => modifier),
    )
    .reduce((common, own) => common.filter((modifier) => own.includes(modifier)))
    .filter((modifier) => !readTwice || modifier === MODIFIER_LINEAR);
}

/** A target that copies what has changed in `frame` to memory that the device cannot reach. */
function readBack(frame: SlicedTarget<VulkanFrame>, buffer: MemoryBuffer): RenderTarget {
  const { image } = frame.painter;
  let open = true;
  return {
    async render(list, damage) {
      using _lease = buffer.lease();
      await frame.render(list, damage);
      await inBands(damage.intersect(image.rect).bounds, async (band) => {
        if (!open) return;
        await image.context.queue.submit((commands) => {
          for (const rect of damage.intersect(band).rects)
            commands.readImage(image, rect, (rows) => storeRows(buffer, rect, rows));
        });
      });
    },
    [Symbol.dispose]() {
      open = false;
      dispose(frame);
    },
  };
}
