/** Composes with Vulkan. */
import { attempt } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/context.js';
import { dmabufModifiers, importDmabuf } from '../../vulkan/dmabuf.js';
import { Image, type ImageUsage } from '../../vulkan/image.js';
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import {
  type FormatTable,
  MODIFIER_LINEAR,
  RGBA8_FORMATS,
  type PixelFormat,
  XRGB8888,
} from '../../graphics/format.js';
import type { Size } from '../../graphics/geometry.js';
import { ok, type Result } from '../../sys/errors.js';
import type { Logger } from '../../sys/log.js';
import { dispose } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { heapBuffer, storeRows } from '../heap-buffer.js';
import type { Offscreen, Renderer, RenderTarget } from '../renderer.js';
import { VulkanFrame } from './frame.js';
import { imageFormatOf, imageOptionsOf, Textures } from './textures.js';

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
    this.importFormats = formatTable(context, 'sampled', [MODIFIER_LINEAR]);
    this.targetFormats = formatTable(context, 'attachment', []);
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
    const image = importDmabuf(this.context, imageOptionsOf(buffer, 'attachment'), buffer);
    return image.ok ? ok(new VulkanFrame(image.value, buffer.format, this.#textures, this.log)) : image;
  }

  createOffscreen(size: Size): Offscreen {
    const frame = this.#createFrame({ size, format: XRGB8888 });
    const { mapped, resource } = frame.image;
    if (!mapped) {
      const { buffer, pixels } = heapBuffer(size, XRGB8888);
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

  #createFrame(like: { size: Size; format: PixelFormat }): VulkanFrame {
    const image = Image.create(this.context, imageOptionsOf(like, 'attachment'));
    return new VulkanFrame(image, like.format, this.#textures, this.log);
  }

  [Symbol.dispose](): void {
    dispose(this.context);
  }
}

function formatTable(context: Context, use: ImageUsage, always: readonly bigint[]): FormatTable {
  const entries = RGBA8_FORMATS.map((format): [PixelFormat, bigint[]] => {
    const offered = dmabufModifiers(context, imageFormatOf(format), [use], 'import');
    return [format, [...new Set([...offered, ...always])]];
  });
  return new Map(entries.filter(([, modifiers]) => modifiers.length > 0));
}

/** A target that copies what has changed in `frame` to memory that the device cannot reach. */
function readBack(frame: VulkanFrame, buffer: MemoryBuffer): RenderTarget {
  const { image } = frame;
  let open = true;
  return {
    async render(list, damage) {
      using _lease = buffer.lease();
      await frame.render(list, damage);
      if (!open) return;
      await image.context.queue.submit((commands) => {
        for (const rect of damage.intersect(image.rect).rects)
          commands.readImage(image, rect, (rows) => storeRows(buffer, rect, rows));
      });
    },
    [Symbol.dispose]() {
      open = false;
      dispose(frame);
    },
  };
}
