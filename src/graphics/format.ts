/** The pixel formats that every renderer takes, by their DRM fourcc codes. Alpha is premultiplied. */

export interface PixelFormat {
  readonly name: string;
  readonly fourcc: number;
  /** The order of the four bytes in memory. */
  readonly order: 'bgra' | 'rgba';
  /** If so, the alpha byte holds junk and must be read as 255. */
  readonly opaque: boolean;
}

export const BYTES_PER_PIXEL = 4;

/** The longest side of a buffer or a screen. */
export const MAX_SIDE = 16384;
/** Of an output. */
export const [MIN_SCALE, MAX_SCALE] = [0.25, 8];

export const ARGB8888: PixelFormat = { name: 'ARGB8888', fourcc: 0x34325241, order: 'bgra', opaque: false };
export const XRGB8888: PixelFormat = { name: 'XRGB8888', fourcc: 0x34325258, order: 'bgra', opaque: true };
export const ABGR8888: PixelFormat = { name: 'ABGR8888', fourcc: 0x34324241, order: 'rgba', opaque: false };
export const XBGR8888: PixelFormat = { name: 'XBGR8888', fourcc: 0x34324258, order: 'rgba', opaque: true };

export const PIXEL_FORMATS: readonly PixelFormat[] = [ARGB8888, XRGB8888, ABGR8888, XBGR8888];

export const MODIFIER_LINEAR = 0n;
/** The pixels' arrangement is known only to the driver. */
export const MODIFIER_IMPLICIT = 0x00ffffffffffffffn;

/** For each format, the modifiers that something can handle. */
export type FormatTable = ReadonlyMap<PixelFormat, readonly bigint[]>;
