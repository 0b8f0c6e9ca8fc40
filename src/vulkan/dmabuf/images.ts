/** Images whose memory is shared with other processes and devices, laid out as a DRM format modifier says. */
import { fstatSync } from 'node:fs';
import { isDmabuf } from '../../sys/dmabuf.js';
import type { Result } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';
import { Scope } from '../../sys/scope.js';
import { attempt, invalid, unsupported } from '../checks.js';
import type { Context } from '../device/context.js';
import type { ImageFormat, ImageUsage } from '../resources/format.js';
import { Image, imageInfo, type ImageOptions } from '../resources/image.js';
import { type Direction, DMA_BUF, type Offer, offers } from './modifiers.js';
import * as Vk from '../vk/generated/api.js';

export interface Plane {
  readonly fd: UniqueFd;
  readonly offset: number;
  readonly stride: number;
}

export interface Dmabuf {
  readonly modifier: bigint;
  readonly planes: readonly Plane[];
}

/**
 * The Raspberry Pi's driver adds these bytes to every image, for a copy engine that reads ahead, and then refuses a
 * dma-buf that is no larger than its image. Some versions add them to the requirements, and others to the allocation.
 * Sampling and drawing never touch them, so they are taken off again.
 */
const V3DV_PADDING = 64;

const externalMemoryImageCreateInfo = { handleTypes: DMA_BUF };

/** Empty if the device cannot share such images at all. */
export function dmabufModifiers(
  context: Context,
  format: ImageFormat,
  usage: readonly ImageUsage[],
  direction: Direction = 'export',
): bigint[] {
  return offers(context, format, usage, direction).map(({ modifier }) => modifier);
}

/** Makes an image with whichever of `modifiers` the driver likes best. The image owns the planes' fds. */
export function exportDmabuf(
  context: Context,
  options: ImageOptions,
  modifiers: readonly bigint[],
): Result<Dmabuf & { image: Image }> {
  return attempt(() => {
    const { vk } = context;
    const info = imageInfo(context, options);
    const fitting = offersFor(context, options, 'export', modifiers);
    const [{ tiling }] = fitting;
    const linear = tiling === Vk.ImageTiling.LINEAR;
    const list = { drmFormatModifiers: fitting.map(({ modifier }) => modifier) };
    const next = {
      externalMemoryImageCreateInfo,
      imageDrmFormatModifierListCreateInfoEXT: linear ? undefined : list,
    };
    using parts = new Scope();
    const handle = parts.use(vk.createImage({ ...info, tiling, next })).get();
    const memory = bindMemory(context, handle, parts, ~0, {
      exportMemoryAllocateInfo: { handleTypes: DMA_BUF },
    });

    const chosen = linear ? undefined : vk.getImageDrmFormatModifierPropertiesEXT(handle).drmFormatModifier;
    const { modifier, planeCount, features } =
      fitting.find((offer) => offer.modifier === chosen) ?? fitting[0];
    const fd = parts.use(new UniqueFd(vk.getMemoryFdKHR({ memory, handleType: DMA_BUF })));
    const planes = Array.from({ length: planeCount }, (_, plane) => ({
      fd,
      ...layoutOf(context, handle, tiling, plane),
    }));
    const backing = { handle, parts, features, layout: Vk.ImageLayout.UNDEFINED, shared: true };
    return { image: new Image(context, options, backing), modifier, planes };
  });
}

/** Uses the memory in place. The caller keeps its fds. */
export function importDmabuf(
  context: Context,
  options: ImageOptions,
  { modifier, planes }: Dmabuf,
): Result<Image> {
  return attempt(() => {
    const { vk } = context;
    const info = imageInfo(context, options);
    const [{ tiling, planeCount, features }] = offersFor(context, options, 'import', [modifier]);
    if (planes.length !== planeCount)
      throw invalid(`The modifier ${hex(modifier)} takes ${planeCount} planes, not ${planes.length}.`);
    if (!isDmabuf(planes[0]!.fd)) throw invalid('The fd is not a dma-buf.');
    const [file, ...others] = planes.map(({ fd }) => fstatSync(fd.get(), { bigint: true }));
    if (others.some(({ ino }) => ino !== file!.ino)) throw unsupported('The planes must lie in one dma-buf.');

    const planeLayouts = planes.map(({ offset, stride }) => ({ offset, rowPitch: stride }));
    const explicit =
      tiling === Vk.ImageTiling.LINEAR ? undefined : { drmFormatModifier: modifier, planeLayouts };
    const next = { externalMemoryImageCreateInfo, imageDrmFormatModifierExplicitCreateInfoEXT: explicit };
    using parts = new Scope();
    const handle = parts.use(vk.createImage({ ...info, tiling, next })).get();
    checkLayout(context, handle, tiling, planes[0]!);
    const size = importSize(context, handle, Number(file!.size));

    using fd = planes[0]!.fd.dup();
    const { memoryTypeBits } = vk.getMemoryFdPropertiesKHR(DMA_BUF, fd.get());
    const importMemoryFdInfoKHR = { handleType: DMA_BUF, fd: fd.get() };
    bindMemory(
      context,
      handle,
      parts,
      memoryTypeBits,
      { importMemoryFdInfoKHR },
      { size, taken: () => fd.release() },
    );
    return new Image(context, options, {
      handle,
      parts,
      features,
      layout: Vk.ImageLayout.GENERAL,
      shared: true,
    });
  });
}

function layoutOf(
  { vk }: Context,
  image: Vk.Image,
  tiling: Vk.ImageTiling,
  plane: number,
): Omit<Plane, 'fd'> {
  const { COLOR, MEMORY_PLANE_0_EXT } = Vk.ImageAspect;
  const aspectMask = tiling === Vk.ImageTiling.LINEAR ? COLOR : MEMORY_PLANE_0_EXT << plane;
  const { offset, rowPitch } = vk.getImageSubresourceLayout(image, { aspectMask });
  return { offset, stride: rowPitch };
}

/** Drivers trust the importer: some round a layout that does not suit them. */
function checkLayout(
  context: Context,
  image: Vk.Image,
  tiling: Vk.ImageTiling,
  { offset, stride }: Plane,
): void {
  const taken = layoutOf(context, image, tiling, 0);
  if (taken.offset !== offset || taken.stride !== stride)
    throw unsupported(`The driver cannot use a dma-buf with offset ${offset} and stride ${stride}.`);
}

/** How many bytes of a dma-buf to import. Throws if the driver would read past its end. */
function importSize({ vk, info }: Context, image: Vk.Image, fileSize: number): number {
  const { size } = vk.getImageMemoryRequirements(image);
  const padding = info.driver.startsWith('V3DV') ? V3DV_PADDING : 0;
  if (size - padding > fileSize)
    throw invalid(`The dma-buf has ${fileSize} bytes, and the driver needs ${size}.`);
  return Math.min(size, fileSize - padding);
}

function bindMemory(
  { vk, allocator }: Context,
  image: Vk.Image,
  parts: Scope,
  allowedTypes: number,
  next: Vk.MemoryAllocateInfo['next'],
  imported?: { size: number; taken: () => void },
): Vk.DeviceMemory {
  const { size, memoryTypeBits } = vk.getImageMemoryRequirements(image);
  const memory = vk.allocateMemory({
    allocationSize: imported?.size ?? size,
    memoryTypeIndex: allocator.typeFor(memoryTypeBits & allowedTypes, 'device'),
    next: { ...next, memoryDedicatedAllocateInfo: { image } },
  });
  imported?.taken();
  vk.bindImageMemory(image, parts.use(memory).get(), 0);
  return memory.get();
}

function offersFor(
  context: Context,
  { width, height, format, usage }: ImageOptions,
  direction: Direction,
  modifiers: readonly bigint[],
): [Offer, ...Offer[]] {
  const [first, ...rest] = offers(context, format, usage, direction).filter(
    ({ modifier, largest }) =>
      modifiers.includes(modifier) && width <= largest.width && height <= largest.height,
  );
  if (first) return [first, ...rest];
  const wanted = `${width}x${height} pixels of ${format} with the modifier ${modifiers.map(hex).join(' or ')}`;
  throw unsupported(`${context.info.name} cannot ${direction} a dma-buf of ${wanted}.`);
}

function hex(modifier: bigint): string {
  return `0x${modifier.toString(16)}`;
}
