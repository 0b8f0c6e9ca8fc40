/** The upload cache, for any renderer that draws from its own copy of a picture. It decides what to copy, and when. */
import { packedPlanes, type PixelFormat, rowBytes } from '../graphics/format.js';
import { type Rect, rectOf, sameSize, type Size } from '../graphics/geometry.js';
import type { Picture } from '../graphics/picture.js';
import { Region } from '../graphics/region.js';
import { WaygateError } from '../sys/errors.js';
import { dispose, Scope } from '../sys/scope.js';
import { Attachments } from './attachments.js';

/** Twice what one client may have on its surfaces, so that none can use it up alone. */
const MAX_COPIED_BYTES = 4 * 2 ** 30;

interface Copy<Texture> {
  readonly texture: Texture;
  readonly size: Size;
  readonly format: PixelFormat;
  readonly scope: Scope;
  /** The picture's serial when `stale` was last worked out. */
  serial: number;
  /** What the texture lacks. Pixels are copied only once a frame needs them, so hidden ones cost nothing. */
  stale: Region;
}

export class Uploads<Texture> {
  readonly #copies = new Map<Picture, Copy<Texture>>();
  readonly #cleanUps = new Attachments((picture: Picture) => picture.scope.defer(() => this.forget(picture)));
  #bytes = 0;

  /** `create` makes an empty texture that lasts as long as `scope`. */
  constructor(private readonly create: (size: Size, format: PixelFormat, scope: Scope) => Texture) {}

  /** Returns a texture in which `needed` is as it is in the picture. `upload` is given the rectangles to copy into it. */
  update(
    picture: Picture,
    format: PixelFormat,
    needed: Rect,
    upload: (texture: Texture, rects: readonly Rect[]) => void,
  ): Texture {
    let copy = this.#copies.get(picture);
    if (copy?.format === format && sameSize(copy.size, picture.buffer.size)) {
      copy.stale = copy.stale.cover(picture.damageSince(copy.serial));
      copy.serial = picture.serial;
    } else {
      copy = this.#replace(picture, format);
    }
    upload(copy.texture, copy.stale.intersect(needed).rects);
    copy.stale = copy.stale.subtract(needed);
    return copy.texture;
  }

  #replace(picture: Picture, format: PixelFormat): Copy<Texture> {
    this.forget(picture);
    this.#cleanUps.of(picture);
    const { size } = picture.buffer;
    const bytes = packedPlanes(size, format, rowBytes(size.width, format.planes[0])).at(-1)!.end;
    if (this.#bytes + bytes > MAX_COPIED_BYTES)
      throw new WaygateError(
        'render.limit',
        `The textures would take over ${MAX_COPIED_BYTES / 2 ** 20} MiB.`,
      );
    using scope = new Scope();
    this.#bytes += bytes;
    scope.defer(() => (this.#bytes -= bytes));
    const texture = this.create(size, format, scope);
    const copy = {
      texture,
      size,
      format,
      scope: scope.move(),
      serial: picture.serial,
      stale: Region.of(rectOf(size)),
    };
    this.#copies.set(picture, copy);
    return copy;
  }

  /** Drops the picture's copy. Call it when uploads that were recorded will never run. */
  forget(picture: Picture): void {
    dispose(this.#copies.get(picture)?.scope);
    this.#copies.delete(picture);
  }
}
