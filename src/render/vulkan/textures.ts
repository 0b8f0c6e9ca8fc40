/** Gets clients' pixels to the device: a dma-buf by importing it once, and other memory by copying what changed. */
import { attempt } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import { importDmabuf } from '../../vulkan/dmabuf/images.js';
import { Image } from '../../vulkan/resources/image.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import { rowsAt } from '../../graphics/rows.js';
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import { blocksOf, MODIFIER_LINEAR, type PixelFormat, planeSize } from '../../graphics/format.js';
import { type Rect, rectOf, sameSize, type Size } from '../../graphics/geometry.js';
import type { Picture } from '../../graphics/picture.js';
import { Region } from '../../graphics/region.js';
import { type Result, unwrap, WaygateError } from '../../sys/errors.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { Attachments } from '../attachments.js';
import { type CpuAccess, cpuAccess } from '../cpu-access.js';
import { imageOptionsOf, viewsOf } from './planes.js';

/** Twice what one client may have on its surfaces, so that none can use it up alone. */
const MAX_COPIED_BYTES = 4 * 2 ** 30;

/** A buffer's pixels on the device: an image for each of its format's `viewsOf`. */
export type SampledPicture = readonly Image[];

/** The device's copy of a picture. */
interface Copy extends Disposable {
  readonly texture: SampledPicture;
  readonly size: Size;
  readonly format: PixelFormat;
  serial: number;
  /** Pixels are copied only once a frame needs them, so those that stay hidden cost nothing. */
  stale: Region;
}

export class Textures {
  readonly #copies = new Attachments((picture: Picture) => picture.scope.use(new Slot<Copy>()));
  readonly #imports = new Attachments((buffer: DmabufBuffer) => attempt(() => this.#import(buffer)));
  #copiedBytes = 0;

  constructor(private readonly context: Context) {}

  /** The buffer's pixels: in place on the device if it can be, and otherwise where the CPU can copy them from. */
  locate(buffer: MemoryBuffer | DmabufBuffer): Result<SampledPicture | CpuAccess> {
    if (buffer.kind === 'memory') return cpuAccess(buffer);
    const imported = this.#imports.of(buffer);
    return imported.ok || buffer.modifier !== MODIFIER_LINEAR ? imported : cpuAccess(buffer);
  }

  #import({ size, format, modifier, planes, scope }: DmabufBuffer): SampledPicture {
    if (format.model === 'ycbcr' && planes.length !== format.planes.length)
      throw new WaygateError('render.import', `${format.name} cannot be read with ${planes.length} planes.`);
    using images = new Scope();
    const texture = viewsOf(format).map((view) => {
      const dmabuf = { modifier, planes: format.model === 'rgb' ? planes : [planes[view.plane]!] };
      return images.use(unwrap(importDmabuf(this.context, imageOptionsOf(size, view, 'sampled'), dmabuf)));
    });
    scope.use(images.move());
    return texture;
  }

  /** A texture in which `needed` is as it is in the picture's buffer, which has that `format`. */
  copyOf(
    commands: Recorder,
    picture: Picture,
    format: PixelFormat,
    access: CpuAccess,
    needed: Rect,
  ): SampledPicture {
    const slot = this.#copies.of(picture);
    const { size } = picture.buffer;
    let copy = slot.value;
    if (copy?.format === format && sameSize(copy.size, size)) {
      copy.stale = copy.stale.cover(picture.damageSince(copy.serial));
      copy.serial = picture.serial;
    } else {
      dispose(slot);
      slot.set((copy = this.#createCopy(size, format, picture.serial)));
    }
    const { texture, stale } = copy;
    access((planes) => {
      for (const [index, view] of viewsOf(format).entries())
        for (const blocks of stale.intersect(needed).rects.map((rect) => blocksOf(rect, view)))
          commands.writeImage(texture[index]!, blocks, rowsAt(planes[view.plane]!, blocks, view.bytes));
    });
    copy.stale = stale.subtract(needed);
    return texture;
  }

  #createCopy(size: Size, format: PixelFormat, serial: number): Copy {
    using scope = new Scope();
    const texture = viewsOf(format).map((view) => {
      const { width, height } = planeSize(size, view);
      const bytes = width * height * view.bytes;
      if (this.#copiedBytes + bytes > MAX_COPIED_BYTES)
        throw new WaygateError(
          'render.limit',
          `The textures would take over ${MAX_COPIED_BYTES / 2 ** 20} MiB.`,
        );
      this.#copiedBytes += bytes;
      scope.defer(() => (this.#copiedBytes -= bytes));
      return scope.use(Image.create(this.context, imageOptionsOf(size, view, 'sampled'), { zeroed: false }));
    });
    const owned = scope.move();
    return {
      texture,
      size,
      format,
      serial,
      stale: Region.of(rectOf(size)),
      [Symbol.dispose]: () => dispose(owned),
    };
  }

  /** For when a recording was discarded, and its uploads with it. */
  forget(picture: Picture): void {
    if (!picture.scope.disposed) dispose(this.#copies.of(picture));
  }
}
