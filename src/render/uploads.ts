/** The upload cache, for any renderer that draws from its own copy of a picture. It decides what to copy, and when. */
import { packedPlanes, type PixelFormat, rowBytes } from '../graphics/format.js';
import { type Rect, rectOf, sameSize, type Size } from '../graphics/geometry.js';
import type { Picture } from '../graphics/picture.js';
import { Region } from '../graphics/region.js';
import { dispose, Scope } from '../sys/scope.js';
import { Attachments } from './attachments.js';
import { copies, type Copy } from './copies.js';
import type { PlannedItem } from './plan.js';
import { pixelsRead } from './slices.js';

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

/** Making a texture cannot be cut into slices, so a buffer that is larger than 4K gets none. It is drawn from excerpts. */
export function isTooLarge({ width, height }: Size): boolean {
  return width * height > 4096 * 2160;
}

export class Uploads<Texture> implements Disposable {
  readonly #uploads = new Map<Picture, Upload<Texture>>();
  readonly #cleanUps = new Attachments((picture: Picture) => picture.scope.defer(() => this.forget(picture)));

  /** The work of getting what the layer reads into a texture, as slices count it. */
  costOf(layer: PlannedItem, format: PixelFormat): number {
    const { picture } = layer.item;
    const { size } = picture.buffer;
    // An excerpt is copied once more, and both its memory and its texture are new.
    if (isTooLarge(size)) return 4 * pixelsRead(layer);
    return pixelsRead(layer) + (this.#find(picture, format) ? 0 : size.width * size.height);
  }

  /** Returns a texture in which `needed` is as it is in the picture, whose buffer has that `format`. */
  update(picture: Picture, format: PixelFormat, needed: Rect, uploader: Uploader<Texture>): Texture {
    const upload = this.#find(picture, format) ?? this.#replace(picture, format);
    copies.touch(upload);
    // A slice is recorded within one turn of the loop.
    upload.busy = true;
    queueMicrotask(() => (upload.busy = false));

    const texture = (upload.texture ??= uploader.create(upload.size, upload.scope));
    const stale = upload.stale.cover(picture.damageSince(upload.serial));
    uploader.upload(texture, stale.intersect(needed).rects);
    upload.serial = picture.serial;
    upload.stale = stale.subtract(needed);
    return texture;
  }

  #find({ origin, buffer }: Picture, format: PixelFormat): Upload<Texture> | undefined {
    const upload = this.#uploads.get(origin);
    return upload?.format === format && sameSize(upload.size, buffer.size) ? upload : undefined;
  }

  #replace({ origin, serial, buffer: { size } }: Picture, format: PixelFormat): Upload<Texture> {
    this.forget(origin);
    this.#cleanUps.of(origin);
    const upload: Upload<Texture> = {
      size,
      format,
      bytes: packedPlanes(size, format, rowBytes(size.width, format.planes[0])).at(-1)!.end,
      busy: false,
      evict: () => this.forget(origin),
      scope: new Scope(),
      serial,
      stale: Region.of(rectOf(size)),
    };
    copies.add(upload);
    upload.scope.defer(() => copies.release(upload));
    this.#uploads.set(origin, upload);
    return upload;
  }

  /** Drops the picture's copy. Call it when an upload has failed, or was recorded and will never run. */
  forget({ origin }: Picture): void {
    dispose(this.#uploads.get(origin)?.scope);
    this.#uploads.delete(origin);
  }

  [Symbol.dispose](): void {
    for (const picture of this.#uploads.keys()) this.forget(picture);
  }
}
