/** Gets clients' pixels to the GPU: a dma-buf by importing it once, and other memory by copying what changed. */
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import { type ColorEncoding, encodingOf } from '../../graphics/encoding.js';
import { blocksOf, MODIFIER_LINEAR, type PixelFormat, planeSize } from '../../graphics/format.js';
import type { Rect } from '../../graphics/geometry.js';
import type { Picture } from '../../graphics/picture.js';
import { rowsAt } from '../../graphics/rows.js';
import type { Result } from '../../sys/errors.js';
import { Scope, Slot } from '../../sys/scope.js';
import { attempt } from '../../vulkan/checks.js';
import { Attachments } from '../attachments.js';
import { type CpuAccess, cpuAccess } from '../cpu-access.js';
import { viewsOf } from '../plane-views.js';
import { Uploads } from '../uploads.js';
import type { GlContext } from './context.js';
import type { Images } from './images.js';
import { ImageTexture, OwnTexture } from './texture.js';

interface Import extends Disposable {
  /** The encoding that the driver was told, as text. */
  readonly hints: string | undefined;
  readonly texture: Result<ImageTexture>;
}

export class Textures {
  readonly uploads = new Uploads<readonly OwnTexture[]>();
  readonly #imports = new Attachments((buffer: DmabufBuffer) => buffer.scope.use(new Slot<Import>()));

  constructor(
    private readonly context: GlContext,
    private readonly images: Images,
  ) {}

  /** The buffer's pixels: in place on the GPU if they can be, and otherwise where the CPU can copy them from. */
  locate(
    buffer: MemoryBuffer | DmabufBuffer,
    stated?: Partial<ColorEncoding>,
  ): Result<ImageTexture | CpuAccess> {
    if (buffer.kind === 'memory') return cpuAccess(buffer);
    const imported = this.#import(
      buffer,
      buffer.format.model === 'ycbcr' ? encodingOf(buffer.size, stated) : undefined,
    );
    return imported.ok || buffer.modifier !== MODIFIER_LINEAR ? imported : cpuAccess(buffer);
  }

  /** An image's encoding is fixed, so video is imported again if its client states another. */
  #import(buffer: DmabufBuffer, encoding: ColorEncoding | undefined): Result<ImageTexture> {
    const [slot, hints] = [this.#imports.of(buffer), encoding && JSON.stringify(encoding)];
    if (slot.value && slot.value.hints === hints) return slot.value.texture;
    const scope = new Scope();
    const texture = attempt(
      () => new ImageTexture(this.context, buffer.size, this.images.import(buffer, scope, encoding), scope),
    );
    slot.set(Object.assign(scope, { hints, texture }));
    return texture;
  }

  /** A texture for each of the format's `viewsOf`, in which `needed` is as it is in the picture's buffer. */
  copyOf(picture: Picture, format: PixelFormat, access: CpuAccess, needed: Rect): readonly OwnTexture[] {
    return this.uploads.update(picture, format, needed, {
      create: (size, scope) =>
        viewsOf(format).map((view) => new OwnTexture(this.context, planeSize(size, view), view, scope)),
      upload: (textures, rects) => {
        if (rects.length === 0) return;
        access((planes) => {
          for (const texture of textures) {
            const { view } = texture;
            for (const blocks of rects.map((rect) => blocksOf(rect, view)))
              texture.write(blocks, rowsAt(planes[view.plane]!, blocks, view.bytes));
          }
        });
        this.context.check('copy pixels to a texture');
      },
    });
  }
}
