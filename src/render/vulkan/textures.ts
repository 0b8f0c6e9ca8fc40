/** Gets clients' pixels to the device: a dma-buf by importing it once, and other memory by copying what changed. */
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import { blocksOf, MODIFIER_LINEAR, type PixelFormat } from '../../graphics/format.js';
import type { Rect } from '../../graphics/geometry.js';
import type { Picture } from '../../graphics/picture.js';
import { rowsAt } from '../../graphics/rows.js';
import { type Result, unwrap, WaygateError } from '../../sys/errors.js';
import { Scope } from '../../sys/scope.js';
import { attempt } from '../../vulkan/checks.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import type { Context } from '../../vulkan/device/context.js';
import { importDmabuf } from '../../vulkan/dmabuf/images.js';
import { offers } from '../../vulkan/dmabuf/modifiers.js';
import { Image } from '../../vulkan/resources/image.js';
import { Attachments } from '../attachments.js';
import { type CpuAccess, cpuAccess } from '../cpu-access.js';
import { imageOptionsOf, viewsOf } from '../plane-views.js';
import { Uploads } from '../uploads.js';

/** A buffer's pixels on the device: an image for each of its format's `viewsOf`. */
export type SampledPicture = readonly Image[];

export class Textures {
  readonly uploads = new Uploads<SampledPicture>();
  readonly #imports = new Attachments((buffer: DmabufBuffer) => attempt(() => this.#import(buffer)));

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
      const options = imageOptionsOf(size, view, 'sampled');
      // The Raspberry Pi's GPU cannot sample a linear image, but it can copy from one.
      const sampled = offers(this.context, view.format, options.usage, 'import').some(
        (it) => it.modifier === modifier,
      );
      return images.use(
        unwrap(importDmabuf(this.context, sampled ? options : { ...options, usage: [] }, dmabuf)),
      );
    });
    scope.use(images.move());
    return texture;
  }

  /** A texture in which `needed` is as it is in the picture's buffer, which has that `format`. */
  copyOf(
    commands: Recorder,
    picture: Picture,
    format: PixelFormat,
    from: SampledPicture | CpuAccess,
    needed: Rect,
  ): SampledPicture {
    const views = viewsOf(format);
    return this.uploads.update(picture, format, needed, {
      create: (size, scope) =>
        views.map((view) => {
          // The clearing is recorded here, so that it comes before the upload.
          const image = scope.use(
            Image.create(this.context, imageOptionsOf(size, view, 'sampled'), { zeroed: false }),
          );
          if (!image.mapped?.bytes.fill(0)) commands.clear(image);
          return image;
        }),
      upload: (texture, rects) => {
        const parts = views.flatMap((view, index) =>
          rects.map((rect) => ({ view, index, blocks: blocksOf(rect, view) })),
        );
        if (typeof from !== 'function')
          return parts.forEach(({ index, blocks }) =>
            commands.copyImage(from[index]!, texture[index]!, blocks),
          );
        from((planes) => {
          for (const { view, index, blocks } of parts)
            commands.writeImage(texture[index]!, blocks, rowsAt(planes[view.plane]!, blocks, view.bytes));
        });
      },
    });
  }
}
