/** The formats that images can have, and what they can be used for. */
import { choice } from './checks.js';
import * as Vk from './vk/generated/api.js';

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

export type ImageFormat = keyof typeof FORMATS;

export const DEPTH_FORMAT: ImageFormat = 'depth32float';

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
    attachment:
      format === DEPTH_FORMAT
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

export function formatOf(name: ImageFormat): (typeof FORMATS)[ImageFormat] {
  return choice("An image's format", FORMATS, name);
}
