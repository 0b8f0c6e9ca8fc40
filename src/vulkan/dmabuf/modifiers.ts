/** The DRM format modifiers with which a device can share images. */
import type { Context } from '../device/context.js';
import { formatOf, type ImageFormat, type ImageUsage, needsOf } from '../resources/format.js';
import { VulkanError } from '../vk/error.js';
import * as Vk from '../vk/generated/api.js';

export type Direction = 'import' | 'export';

/** What the device offers with one modifier. */
export interface Offer {
  readonly modifier: bigint;
  readonly tiling: Vk.ImageTiling;
  readonly planeCount: number;
  readonly features: Vk.FormatFeature;
  readonly largest: { readonly width: number; readonly height: number };
}

export const DMA_BUF = Vk.ExternalMemoryHandleType.DMA_BUF_EXT;

const MODIFIER_LINEAR = 0n;

export function offers(
  context: Context,
  format: ImageFormat,
  uses: readonly ImageUsage[],
  direction: Direction,
): Offer[] {
  context.assertUsable();
  if (!context.info.dmabuf) return [];
  const [{ vk }, { handle }] = [context.instance, context.physical];
  const { code } = formatOf(format);
  const { usage, features } = needsOf(format, uses);
  const { IMPORTABLE, EXPORTABLE } = Vk.ExternalMemoryFeature;

  return layoutsOf(context, code).flatMap((layout) => {
    if (features & ~layout.features) return [];
    const { tiling, modifier: drmFormatModifier } = layout;
    const next = {
      physicalDeviceExternalImageFormatInfo: { handleType: DMA_BUF },
      physicalDeviceImageDrmFormatModifierInfoEXT:
        tiling === Vk.ImageTiling.LINEAR ? undefined : { drmFormatModifier },
    };
    try {
      const query = { format: code, type: Vk.ImageType.TYPE_2D, tiling, usage, next };
      const found = vk.getPhysicalDeviceImageFormatProperties2(
        handle,
        query,
        'externalImageFormatProperties',
      );
      const { externalMemoryFeatures } = found.next.externalImageFormatProperties.externalMemoryProperties;
      if (!(externalMemoryFeatures & (direction === 'import' ? IMPORTABLE : EXPORTABLE))) return [];
      return [{ ...layout, largest: found.imageFormatProperties.maxExtent }];
    } catch (error) {
      if (error instanceof VulkanError && error.result === Vk.Result.ERROR_FORMAT_NOT_SUPPORTED) return [];
      throw error;
    }
  });
}

function layoutsOf({ instance: { vk }, physical }: Context, format: Vk.Format): Omit<Offer, 'largest'>[] {
  const { formatProperties, next } = vk.getPhysicalDeviceFormatProperties2(
    physical.handle,
    format,
    'drmFormatModifierPropertiesListEXT',
    'drmFormatModifierPropertiesList2EXT',
  );
  // Turnip fills in only the first version of the list. So does Mesa 25.0's lavapipe, but the validation layer reads the
  // second, and would refuse every image with a modifier there.
  const list =
    physical.info.type === 'cpu'
      ? next.drmFormatModifierPropertiesList2EXT
      : next.drmFormatModifierPropertiesListEXT;
  const listed = list.drmFormatModifierProperties.map((entry) => ({
    modifier: entry.drmFormatModifier,
    tiling: Vk.ImageTiling.DRM_FORMAT_MODIFIER_EXT,
    planeCount: entry.drmFormatModifierPlaneCount,
    // The low 31 bits mean the same in both kinds of format features.
    features: entry.drmFormatModifierTilingFeatures & 0x7fffffff,
  }));
  if (listed.length > 0) return listed;
  // A linear image is laid out as one with the linear modifier, except that the driver picks its stride.
  const features = formatProperties.linearTilingFeatures;
  return [{ modifier: MODIFIER_LINEAR, tiling: Vk.ImageTiling.LINEAR, planeCount: 1, features }];
}
