/** The formats that images can have, and what they can be used for. */
import { choice } from '../checks.js';
import * as Vk from '../vk/generated/api.js';

const FORMATS = {
  rgba8unorm: { code: Vk.Format.R8G8B8A8_UNORM, pixelBytes: 4 },
  rgba8srgb: { code: Vk.Format.R8G8B8A8_SRGB, pixelBytes: 4 },
  bgra8unorm: { code: Vk.Format.B8G8R8A8_UNORM, pixelBytes: 4 },
  bgra8srgb: { code: Vk.Format.B8G8R8A8_SRGB, pixelBytes: 4 },
  rgba16float: { code: Vk.Format.R16G16B16A16_SFLOAT, pixelBytes: 8 },
  rgba32float: { code: Vk.Format.R32G32B32A32_SFLOAT, pixelBytes: 16 },
  r32float: { code: Vk.Format.R32_SFLOAT, pixelBytes: 4 },
  r8unorm: { code: Vk.Format.R8_UNORM, pixelBytes: 1 },
  rg8unorm: { code: Vk.Format.R8G8_UNORM, pixelBytes: 2 },
  b5g6r5unorm: { code: Vk.Format.R5G6B5_UNORM_PACK16, pixelBytes: 2 },
  rgb10a2unorm: { code: Vk.Format.A2B10G10R10_UNORM_PACK32, pixelBytes: 4 },
  bgr10a2unorm: { code: Vk.Format.A2R10G10B10_UNORM_PACK32, pixelBytes: 4 },
  depth32float: { code: Vk.Format.D32_SFLOAT, pixelBytes: 4 },
};

/** Every device has at least one of these two. */
const STENCIL_FORMATS = {
  'depth32float-stencil8': { code: Vk.Format.D32_SFLOAT_S8_UINT, pixelBytes: 8 },
  'depth24unorm-stencil8': { code: Vk.Format.D24_UNORM_S8_UINT, pixelBytes: 4 },
};

const ALL_FORMATS = { ...FORMATS, ...STENCIL_FORMATS };

export type ImageFormat = keyof typeof ALL_FORMATS;

export const DEPTH_FORMAT: ImageFormat = 'depth32float';

export function isDepth(format: string): boolean {
  return format.startsWith('depth');
}

export const COLOR_FORMATS = (Object.keys(FORMATS) as ImageFormat[]).filter((format) => !isDepth(format));

export function hasStencil(format: string): boolean {
  return format.includes('stencil');
}

export function aspectsOf(format: ImageFormat): Vk.ImageAspect {
  const { COLOR, DEPTH, STENCIL } = Vk.ImageAspect;
  return isDepth(format) ? DEPTH | (hasStencil(format) ? STENCIL : 0) : COLOR;
}

/** Every image can also be copied from and to. */
export type ImageUsage = 'sampled' | 'storage' | 'attachment';

/** What an image must be made with, and what its format must offer. */
export interface Needs {
  readonly usage: Vk.ImageUsage;
  readonly features: Vk.FormatFeature;
}

export function needsOf(format: ImageFormat, uses: readonly ImageUsage[]): Needs {
  const [Usage, Feature] = [Vk.ImageUsage, Vk.FormatFeature];
  const table = {
    sampled: [Usage.SAMPLED, Feature.SAMPLED_IMAGE],
    storage: [Usage.STORAGE, Feature.STORAGE_IMAGE],
    attachment: isDepth(format)
      ? [Usage.DEPTH_STENCIL_ATTACHMENT, Feature.DEPTH_STENCIL_ATTACHMENT]
      : [Usage.COLOR_ATTACHMENT, Feature.COLOR_ATTACHMENT],
  } as const;
  let usage = Usage.TRANSFER_SRC | Usage.TRANSFER_DST;
  let features = Feature.TRANSFER_SRC | Feature.TRANSFER_DST;
  for (const use of uses) {
    const needed = choice("An image's usage", table, use);
    usage |= needed[0];
    features |= needed[1];
  }
  return { usage, features };
}

export function formatOf(name: ImageFormat): (typeof ALL_FORMATS)[ImageFormat] {
  return choice("An image's format", ALL_FORMATS, name);
}
