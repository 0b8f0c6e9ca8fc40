/** Gets clients' pixels to the device: a dma-buf by importing it once, and other memory by copying what changed. */
import type { Context } from '../../vulkan/context.js';
import { importDmabuf } from '../../vulkan/dmabuf.js';
import { Image, type ImageFormat, type ImageOptions, type ImageUsage } from '../../vulkan/image.js';
import type { Recorder } from '../../vulkan/recorder.js';
import { rowsAt } from '../../graphics/rows.js';
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import { BYTES_PER_PIXEL, MODIFIER_LINEAR, type PixelFormat, type RgbFormat } from '../../graphics/format.js';
import { type Rect, sameSize } from '../../graphics/geometry.js';
import type { Picture } from '../../graphics/picture.js';
import { Region } from '../../graphics/region.js';
import { type Result, WaygateError } from '../../sys/errors.js';
import { dispose, Slot } from '../../sys/scope.js';
import { Attachments } from '../attachments.js';
import { type CpuAccess, cpuAccess } from '../cpu-access.js';

/** Twice what one client may have on its surfaces, so that none can use it up alone. */
const MAX_COPIED_BYTES = 4 * 2 ** 30;

export function imageFormatOf(format: PixelFormat): ImageFormat {
  return `${(format as RgbFormat).order}8unorm`;
}

export function imageOptionsOf(
  { size, format }: Pick<MemoryBuffer, 'size' | 'format'>,
  use: ImageUsage,
): ImageOptions {
  return { width: size.width, height: size.height, format: imageFormatOf(format), usage: [use] };
}

/** The device's copy of a picture. */
interface Copy extends Disposable {
  readonly image: Image;
  serial: number;
  /** Pixels are copied only once a frame needs them, so those that stay hidden cost nothing. */
  stale: Region;
}

export class Textures {
  readonly #copies = new Attachments((picture: Picture) => picture.scope.use(new Slot<Copy>()));
  readonly #imports = new Attachments((buffer: DmabufBuffer) => {
    const imported = importDmabuf(this.context, imageOptionsOf(buffer, 'sampled'), buffer);
    if (imported.ok) buffer.scope.use(imported.value);
    return imported;
  });
  #copiedBytes = 0;

  constructor(private readonly context: Context) {}

  /** The buffer's pixels: in place on the device if it can be, and otherwise where the CPU can copy them from. */
  locate(buffer: MemoryBuffer | DmabufBuffer): Result<Image | CpuAccess> {
    if (buffer.kind === 'memory') return cpuAccess(buffer);
    const imported = this.#imports.of(buffer);
    return imported.ok || buffer.modifier !== MODIFIER_LINEAR ? imported : cpuAccess(buffer);
  }

  /** An image in which `needed` is as it is in the picture's buffer. */
  copyOf(
    commands: Recorder,
    picture: Picture,
    options: ImageOptions,
    pixels: CpuAccess,
    needed: Rect,
  ): Image {
    const slot = this.#copies.of(picture);
    let copy = slot.value;
    if (copy && sameSize(copy.image, options) && copy.image.format === options.format) {
      copy.stale = copy.stale.cover(picture.damageSince(copy.serial));
      copy.serial = picture.serial;
    } else {
      dispose(slot);
      slot.set((copy = this.#createCopy(options, picture.serial)));
    }
    const { image, stale } = copy;
    pixels.access((bytes) => {
      for (const rect of stale.intersect(needed).rects)
        commands.writeImage(image, rect, rowsAt({ bytes, stride: pixels.stride }, rect, BYTES_PER_PIXEL));
    });
    copy.stale = stale.subtract(needed);
    return image;
  }

  #createCopy(options: ImageOptions, serial: number): Copy {
    const bytes = options.width * options.height * BYTES_PER_PIXEL;
    if (this.#copiedBytes + bytes > MAX_COPIED_BYTES)
      throw new WaygateError(
        'render.limit',
        `The textures would take over ${MAX_COPIED_BYTES / 2 ** 20} MiB.`,
      );
    const image = Image.create(this.context, options, { zeroed: false });
    this.#copiedBytes += bytes;
    const free = (): void => {
      this.#copiedBytes -= bytes;
      dispose(image);
    };
    return { image, serial, stale: Region.of(image.rect), [Symbol.dispose]: free };
  }

  /** For when a recording was discarded, and its uploads with it. */
  forget(picture: Picture): void {
    if (!picture.scope.disposed) dispose(this.#copies.of(picture));
  }
}
