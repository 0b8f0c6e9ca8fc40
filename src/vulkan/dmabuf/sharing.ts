/** dma-buf import and export for `waygate/vulkan`, in Vulkan's own terms. */
import { unwrap } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';
import { dispose } from '../../sys/scope.js';
import { invalid, unsupported } from '../checks.js';
import { DMABUF_EXTENSIONS } from '../device/devices.js';
import { contextOf, type DeviceMethods } from '../device/handles.js';
import { COLOR_FORMATS, formatOf, type ImageUsage, needsOf } from '../resources/format.js';
import type { Image, ImageOptions } from '../resources/image.js';
import * as Vk from '../vk/generated/api.js';
import * as dmabufs from './images.js';

/** A two-dimensional colour image that is shared as a dma-buf. */
export interface DmabufImageInfo {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** An uncompressed colour format with one plane, such as `B8G8R8A8_UNORM`. */
  readonly format: Vk.Format;
  /** Any of `SAMPLED`, `STORAGE` and `COLOR_ATTACHMENT`. Both kinds of transfer are always allowed. */
  readonly usage: Vk.ImageUsage;
}

/** Where the pixels of a dma-buf are, as the linux-dmabuf protocol and KMS describe it. */
export interface DmabufLayout {
  /** The DRM format modifier. 0 is linear. */
  readonly modifier: bigint;
  /** Each plane's fd, the offset of its first byte, and the bytes from one row to the next. */
  readonly planes: readonly { readonly fd: UniqueFd; readonly offset: number; readonly stride: number }[];
}

/** An image with its memory. Disposing it destroys both. */
export interface DmabufImage extends Disposable {
  /** Take it from `QUEUE_FAMILY_FOREIGN` with a barrier before each use, and hand it back afterwards. */
  readonly image: Vk.Image;
}

function optionsOf(info: Pick<DmabufImageInfo, 'format' | 'usage'>): Pick<ImageOptions, 'format' | 'usage'> {
  if (!Number.isInteger(info?.format) || !Number.isInteger(info.usage ?? 0))
    throw invalid('An image is described by { width, height, format, usage }, which are numbers.');
  const { format, usage } = info;
  const name = COLOR_FORMATS.find((each) => formatOf(each).code === format);
  if (!name) {
    const known = COLOR_FORMATS.map((each) => Vk.Format[formatOf(each).code]).join(', ');
    throw unsupported(`A shared image has one of the formats ${known}, not ${Vk.Format[format] ?? format}.`);
  }
  const uses: ImageUsage[] = ['sampled', 'storage', 'attachment'];
  if (usage & ~needsOf(name, uses).usage)
    throw invalid('A shared image can only be sampled, stored to, drawn into and copied.');
  const transfers = needsOf(name, []).usage;
  return { format: name, usage: uses.filter((use) => usage & needsOf(name, [use]).usage & ~transfers) };
}

function contextFor(device: DeviceMethods): ReturnType<typeof contextOf> {
  const context = contextOf(device);
  if (context.info.dmabuf) return context;
  throw unsupported(
    `${context.info.name} cannot share dma-bufs: it lacks one of ${DMABUF_EXTENSIONS.join(', ')}.`,
  );
}

function shared(image: Image): DmabufImage {
  return { image: image.handle, [Symbol.dispose]: () => dispose(image) };
}

/** The DRM format modifiers with which the device can export, or import, such an image. */
export function dmabufModifiers(
  device: DeviceMethods,
  info: Pick<DmabufImageInfo, 'format' | 'usage'>,
  direction: 'import' | 'export' = 'export',
): bigint[] {
  const { format, usage } = optionsOf(info);
  return dmabufs.dmabufModifiers(contextOf(device), format, usage, direction);
}

/**
 * Makes an image that other processes and devices can use. The driver picks one of `modifiers`, by default any that
 * it has. The image starts in the layout `UNDEFINED`. It owns the planes' fds: call `dup()` to keep one.
 */
export function exportDmabuf(
  device: DeviceMethods,
  info: DmabufImageInfo,
  modifiers?: readonly bigint[],
): DmabufImage & DmabufLayout {
  const options = { ...info, ...optionsOf(info) };
  if (
    modifiers !== undefined &&
    !(Array.isArray(modifiers) && modifiers.every((each) => typeof each === 'bigint'))
  )
    throw invalid('The modifiers must be an array of bigints.');
  const { image, modifier, planes } = unwrap(
    dmabufs.exportDmabuf(contextFor(device), options, modifiers ?? dmabufModifiers(device, info)),
  );
  return { ...shared(image), modifier, planes };
}

/** An image that uses a dma-buf's memory in place, in the layout `GENERAL`. You keep your fds. */
export function importDmabuf(
  device: DeviceMethods,
  info: DmabufImageInfo,
  dmabuf: DmabufLayout,
): DmabufImage {
  const options = { ...info, ...optionsOf(info) };
  if (
    typeof dmabuf?.modifier !== 'bigint' ||
    !Array.isArray(dmabuf.planes) ||
    !dmabuf.planes.every((plane?: { fd: unknown }) => plane?.fd instanceof UniqueFd)
  )
    throw invalid(
      "A dma-buf is { modifier, planes }, with a bigint modifier and a UniqueFd as each plane's fd.",
    );
  return shared(unwrap(dmabufs.importDmabuf(contextFor(device), options, dmabuf)));
}
