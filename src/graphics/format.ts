/** The pixel formats that every renderer takes, by their DRM fourcc codes. Alpha is premultiplied. */
import { type Rect, roundedOut, scaled, type Size } from './geometry.js';

/** A plane is a grid of blocks. Each block takes `bytes`, and stands for `width` by `height` pixels. */
export interface PlaneFormat extends Size {
  readonly bytes: number;
}

interface Format {
  readonly name: string;
  readonly fourcc: number;
  /** If so, any bits for alpha hold junk, and every pixel is opaque. */
  readonly opaque: boolean;
  readonly planes: readonly [PlaneFormat, ...PlaneFormat[]];
}

/** One little-endian word for each pixel. */
export interface RgbFormat extends Format {
  readonly model: 'rgb';
  /** The channels, from the word's lowest bits to its highest. */
  readonly order: 'bgra' | 'rgba';
  /** How many bits each of them takes. */
  readonly bits: readonly [number, number, number, number];
}

/** Where the samples of Y, Cb or Cr are in each row of a plane, in bytes. */
export interface Component {
  readonly plane: number;
  readonly offset: number;
  readonly step: number;
}

export interface YcbcrFormat extends Format {
  readonly model: 'ycbcr';
  /** The pixels that share one Cb and one Cr. */
  readonly subsampling: Size;
  /** The bits of a sample. More than 8 are the highest bits of a little-endian 16-bit word. */
  readonly depth: 8 | 10;
  readonly components: readonly [y: Component, cb: Component, cr: Component];
}

export type PixelFormat = RgbFormat | YcbcrFormat;

function named(name: string, code: string): Pick<Format, 'name' | 'fourcc'> {
  return { name, fourcc: Buffer.from(code).readUInt32LE() };
}

function plane(bytes: number, width = 1, height = 1): PlaneFormat {
  return { bytes, width, height };
}

function rgb(name: string, code: string, order: RgbFormat['order'], bits: RgbFormat['bits']): RgbFormat {
  const planes = [plane(bits.reduce((sum, count) => sum + count) / 8)] as const;
  return { ...named(name, code), model: 'rgb', opaque: !name.startsWith('A'), planes, order, bits };
}

function ycbcr(
  name: string,
  code: string,
  depth: YcbcrFormat['depth'],
  planes: Format['planes'],
  components: YcbcrFormat['components'],
): YcbcrFormat {
  const { width, height } = planes[components[1].plane]!;
  const subsampling = { width, height };
  return { ...named(name, code), model: 'ycbcr', opaque: true, planes, subsampling, depth, components };
}

function at(plane: number, offset: number, step: number): Component {
  return { plane, offset, step };
}

export const ARGB8888 = rgb('ARGB8888', 'AR24', 'bgra', [8, 8, 8, 8]);
export const XRGB8888 = rgb('XRGB8888', 'XR24', 'bgra', [8, 8, 8, 8]);
export const ABGR8888 = rgb('ABGR8888', 'AB24', 'rgba', [8, 8, 8, 8]);
export const XBGR8888 = rgb('XBGR8888', 'XB24', 'rgba', [8, 8, 8, 8]);

export const PIXEL_FORMATS: readonly PixelFormat[] = [
  ARGB8888,
  XRGB8888,
  ABGR8888,
  XBGR8888,
  rgb('ARGB2101010', 'AR30', 'bgra', [10, 10, 10, 2]),
  rgb('XRGB2101010', 'XR30', 'bgra', [10, 10, 10, 2]),
  rgb('ABGR2101010', 'AB30', 'rgba', [10, 10, 10, 2]),
  rgb('XBGR2101010', 'XB30', 'rgba', [10, 10, 10, 2]),
  rgb('RGB565', 'RG16', 'bgra', [5, 6, 5, 0]),
  ycbcr('NV12', 'NV12', 8, [plane(1), plane(2, 2, 2)], [at(0, 0, 1), at(1, 0, 2), at(1, 1, 2)]),
  ycbcr('P010', 'P010', 10, [plane(2), plane(4, 2, 2)], [at(0, 0, 2), at(1, 0, 4), at(1, 2, 4)]),
  ycbcr(
    'YUV420',
    'YU12',
    8,
    [plane(1), plane(1, 2, 2), plane(1, 2, 2)],
    [at(0, 0, 1), at(1, 0, 1), at(2, 0, 1)],
  ),
  ycbcr('YUYV', 'YUYV', 8, [plane(4, 2)], [at(0, 0, 2), at(0, 1, 4), at(0, 3, 4)]),
];

/** The formats that frames are composed in. */
export const RGBA8_FORMATS: readonly RgbFormat[] = [ARGB8888, XRGB8888, ABGR8888, XBGR8888];

export function pixelBytes({ planes }: RgbFormat): number {
  return planes[0].bytes;
}

/** The blocks of that size which `rect` touches. */
export function blocksOf(rect: Rect, block: Size): Rect {
  return roundedOut(scaled(rect, 1 / block.width, 1 / block.height));
}

/** How many blocks a plane has for an image of that size. */
export function planeSize({ width, height }: Size, plane: PlaneFormat): Size {
  return { width: Math.ceil(width / plane.width), height: Math.ceil(height / plane.height) };
}

/** The shortest stride of a plane of an image that is `width` pixels wide. */
export function rowBytes(width: number, plane: PlaneFormat): number {
  return Math.ceil(width / plane.width) * plane.bytes;
}

/** Where a plane's rows are, in bytes. */
export interface PlaneExtent {
  readonly offset: number;
  readonly stride: number;
  readonly end: number;
}

/** Planes that follow one another, as in wl_shm. `first` is the stride of the first, and the others are in proportion. */
export function packedPlanes(size: Size, { planes }: PixelFormat, first: number): PlaneExtent[] {
  let end = 0;
  return planes.map((plane) => {
    const [offset, stride] = [end, (first * plane.bytes * planes[0].width) / (plane.width * planes[0].bytes)];
    end += stride * planeSize(size, plane).height;
    return { offset, stride, end };
  });
}

/** How far, in pixels, a change to one pixel can show. Chroma is shared with neighbours, and then interpolated. */
export function chromaReach(format: PixelFormat): number {
  return format.model === 'ycbcr' ? 3 : 0;
}

export const MODIFIER_LINEAR = 0n;
/** DRM_FORMAT_MOD_INVALID: the layout has no name, and only the driver that made the buffer knows it. */
export const MODIFIER_IMPLICIT = 0xffffffffffffffn;

/** For each format, the modifiers that something can handle. */
export type FormatTable = ReadonlyMap<PixelFormat, readonly bigint[]>;

/** Leaves out the formats that have no modifier. */
export function formatTable(
  formats: readonly PixelFormat[],
  modifiers: (format: PixelFormat) => bigint[],
): FormatTable {
  const entries = formats.map((format) => [format, [...new Set(modifiers(format))]] as const);
  return new Map(entries.filter(([, { length }]) => length > 0));
}
