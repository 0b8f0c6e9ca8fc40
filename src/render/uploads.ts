/** The upload cache, for any renderer that draws from its own copy of a picture. It decides what to copy, and when. */
import { packedPlanes, type PixelFormat, rowBytes } from '../graphics/format.js';
import { type Rect, rectOf, sameSize, type Size } from '../graphics/geometry.js';
import type { Picture } from '../graphics/picture.js';
import { Region } from '../graphics/region.js';
import { dispose, Scope } from '../sys/scope.js';
import { Attachments } from './attachments.js';
import { copies, type Copy } from './copies.js';

export interface Uploader<Texture> {
  /** Makes a texture that lasts as long as `scope`. It must be cleared, since its memory may have held another client's pixels. */
  create(size: Size, scope: Scope): Texture;
  /** Copies these rectangles of the picture into the texture. */
  upload(texture: Texture, rects: readonly Rect[]): void;
}

interface Upload<Texture> extends Copy {
  readonly size: Size;
  readonly format: PixelFormat;
  readonly scope: Scope;
  texture?: Texture;
  busy: boolean;
  /** The picture's serial when `stale` was last worked out. */
  serial: number;
  /** What the texture lacks. Pixels are copied only once a frame needs them, so hidden ones cost nothing. */
  stale: Region;
}

export class Uploads<Texture> implements Disposable {
  readonly #uploads = new Map<Picture, Upload<Texture>>();
  readonly #cleanUps = new Attachments((picture: Picture) => picture.scope.defer(() => this.forget(picture)));

  /** Returns a texture in which `needed` is as it is in the picture, whose buffer has that `format`. */
  update(picture: Picture, format: PixelFormat, needed: Rect, uploader: Uploader<Texture>): Texture {
    const last = this.#uploads.get(picture);
    const fits = last?.format === format && sameSize(last.size, picture.buffer.size);
    const upload = fits ? last : this.#replace(picture, format);
    copies.touch(upload);
    // A frame is recorded within one turn of the loop.
    upload.busy = true;
    queueMicrotask(() => (upload.busy = false));

    const texture = (upload.texture ??= uploader.create(upload.size, upload.scope));
    const stale = upload.stale.cover(picture.damageSince(upload.serial));
    uploader.upload(texture, stale.intersect(needed).rects);
    upload.serial = picture.serial;
    upload.stale = stale.subtract(needed);
    return texture;
  }

  #replace(picture: Picture, format: PixelFormat): Upload<Texture> {
    this.forget(picture);
    this.#cleanUps.of(picture);
    const { size } = picture.buffer;
    const upload: Upload<Texture> = {
      size,
      format,
      bytes: packedPlanes(size, format, rowBytes(size.width, format.planes[0])).at(-1)!.end,
      busy: false,
      evict: () => this.forget(picture),
      scope: new Scope(),
      serial: picture.serial,
      stale: Region.of(rectOf(size)),
    };
    copies.add(upload);
    upload.scope.defer(() => copies.release(upload));
    this.#uploads.set(picture, upload);
    return upload;
  }

  /** Drops the picture's copy. Call it when an upload has failed, or was recorded and will never run. */
  forget(picture: Picture): void {
    dispose(this.#uploads.get(picture)?.scope);
    this.#uploads.delete(picture);
  }

  [Symbol.dispose](): void {
    for (const picture of this.#uploads.keys()) this.forget(picture);
  }
}
