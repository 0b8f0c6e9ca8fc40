/**
 * The plain images as which a GPU reads each pixel format. YCbCr is read as 8-bit channels and converted in
 * a shader, so it needs no extension, and its planes may lie in separate dma-bufs.
 */
import { type ColorEncoding, matrixOf } from '../graphics/encoding.js';
import {
  PIXEL_FORMATS,
  type PixelFormat,
  type PlaneFormat,
  planeSize,
  type RgbFormat,
  type YcbcrFormat,
} from '../graphics/format.js';
import type { Point, Size } from '../graphics/geometry.js';
import type { ImageFormat, ImageOptions, ImageUsage } from '../vulkan/resources/image.js';

/** One plane of a buffer as an image, each of whose texels is a block. */
export interface PlaneView extends PlaneFormat {
  readonly plane: number;
  readonly format: ImageFormat;
}

/** The image format for RGB pixels, by the number of bits in their lowest channel. */
const RGB_IMAGES: Record<number, Partial<Record<RgbFormat['order'], ImageFormat>>> = {
  5: { bgra: 'b5g6r5unorm' },
  8: { bgra: 'bgra8unorm', rgba: 'rgba8unorm' },
  10: { bgra: 'bgr10a2unorm', rgba: 'rgb10a2unorm' },
};

/** The image format for raw samples, by the number of bytes in a texel. */
const BYTE_IMAGES: Record<number, ImageFormat> = { 1: 'r8unorm', 2: 'rg8unorm', 4: 'rgba8unorm' };

const VIEWS = new Map(PIXEL_FORMATS.map((format) => [format, makeViews(format)]));

/** For YCbCr: luma's image, then Cb's, then Cr's unless that is the same. */
export function viewsOf(format: PixelFormat): readonly PlaneView[] {
  return VIEWS.get(format)!;
}

function makeViews(format: PixelFormat): PlaneView[] {
  if (format.model === 'rgb')
    return [{ ...format.planes[0], plane: 0, format: RGB_IMAGES[format.bits[0]]![format.order]! }];
  const [, cb, cr] = format.components;
  return format.components.slice(0, cb.plane === cr.plane ? 2 : 3).map(({ plane, step }, index) => {
    const block = index === 0 ? { width: 1, height: 1 } : format.subsampling;
    return { ...block, plane, bytes: step, format: BYTE_IMAGES[step]! };
  });
}

/** For each of Y, Cb and Cr, the weights of a texel's four channels that give the sample as `matrixOf` takes it. */
export function channelWeights({ components, depth }: YcbcrFormat): number[] {
  const ofBytes = depth === 8 ? [255 / 256] : [255 / 65536, 255 / 256];
  return components.flatMap(({ offset }) => [0, 1, 2, 3].map((channel) => ofBytes[channel - offset] ?? 0));
}

/** For each of red, green and blue, the weights of Y, Cb, Cr and 1. */
export function rgbWeights({ depth }: YcbcrFormat, encoding: ColorEncoding): number[] {
  const { black, luma, crToRed, cbToGreen, crToGreen, cbToBlue } = matrixOf(encoding, depth);
  const channel = (ofCb: number, ofCr: number): number[] => [
    luma,
    ofCb,
    ofCr,
    -luma * black - (ofCb + ofCr) / 2,
  ];
  return [...channel(0, crToRed), ...channel(cbToGreen, crToGreen), ...channel(cbToBlue, 0)];
}

/** What to add to a position in luma's texels, once it is divided by the subsampling, to find it in chroma's. */
export function chromaOffset({ subsampling }: YcbcrFormat, { chromaLocation }: ColorEncoding): Point {
  const offset = (shared: number, location: number): number =>
    shared === 1 ? 0 : 0.5 - (0.5 + location) / shared;
  return { x: offset(subsampling.width, chromaLocation.x), y: offset(subsampling.height, chromaLocation.y) };
}

export function imageOptionsOf(size: Size, view: PlaneView, use: ImageUsage): ImageOptions {
  return { ...planeSize(size, view), format: view.format, usage: [use] };
}
