/** The machine's Vulkan devices: what each can do, and which to take. */
import { err, ok, type Result, WaygateError } from '../../sys/errors.js';
import { Instance, missingDriver } from './instance.js';
import { VulkanError } from '../vk/error.js';
import * as Vk from '../vk/generated/api.js';
import { API_VERSION_1_3, type Filled } from '../vk/types.js';

/** Best first. */
export const DEVICE_TYPES = ['discrete', 'integrated', 'virtual', 'other', 'cpu'] as const;
/** What kind of GPU a device is. `cpu` is a software driver, such as Mesa's lavapipe. */
export type DeviceType = (typeof DEVICE_TYPES)[number];

/** One Vulkan device of this machine. */
export interface DeviceInfo {
  /** Its position in `listDevices()`, by which `openGpu` can choose it. */
  readonly index: number;
  /** The name that the driver gives it. */
  readonly name: string;
  /** What kind of GPU it is. */
  readonly type: DeviceType;
  /** The driver's name and version. */
  readonly driver: string;
  /** For example `1.3.230`. */
  readonly apiVersion: string;
  /** Whether it can share images as dma-bufs. */
  readonly dmabuf: boolean;
  /** Why it cannot be used, if it cannot. */
  readonly problem?: string;
}

export interface PhysicalDevice {
  readonly handle: Vk.PhysicalDevice;
  readonly info: DeviceInfo;
  readonly limits: Filled<Vk.PhysicalDeviceLimits>;
  readonly extensions: ReadonlySet<string>;
  readonly queueFamily: number;
  /** The dev_t of each DRM node that the driver names, the render node first. */
  readonly drmNodes: readonly bigint[];
}

export interface DeviceChoice {
  /** An index, or the type to prefer. */
  readonly device?: number | DeviceType;
  /** Prefers the device that has one of these DRM nodes. */
  readonly drmNodes?: readonly bigint[];
  /** Refuses a device that is emulated on the CPU. */
  readonly hardware?: boolean;
}

/** The device extensions that importing and exporting dma-bufs needs. */
export const DMABUF_EXTENSIONS: readonly string[] = [
  'VK_KHR_external_memory_fd',
  'VK_EXT_external_memory_dma_buf',
  'VK_EXT_image_drm_format_modifier',
  'VK_EXT_queue_family_foreign',
];

const TYPE_NAMES: Record<Vk.PhysicalDeviceType, DeviceType> = {
  [Vk.PhysicalDeviceType.DISCRETE_GPU]: 'discrete',
  [Vk.PhysicalDeviceType.INTEGRATED_GPU]: 'integrated',
  [Vk.PhysicalDeviceType.VIRTUAL_GPU]: 'virtual',
  [Vk.PhysicalDeviceType.OTHER]: 'other',
  [Vk.PhysicalDeviceType.CPU]: 'cpu',
};

/** The machine's Vulkan devices. Throws `sys.missing` if there is no loader or no driver. */
export function listDevices(): DeviceInfo[] {
  using instance = new Instance();
  return physicalDevices(instance).map(({ info }) => info);
}

export function physicalDevices({ vk }: Instance): PhysicalDevice[] {
  let handles: Vk.PhysicalDevice[] = [];
  try {
    handles = vk.enumeratePhysicalDevices();
  } catch (error) {
    // This is how the loader says that no installed driver found its hardware.
    if (!(error instanceof VulkanError) || error.result !== Vk.Result.ERROR_INITIALIZATION_FAILED)
      throw error;
  }
  if (handles.length === 0) throw missingDriver();
  return handles.map((handle, index) => describe(vk, handle, index));
}

function describe(vk: Vk.InstanceCommands, handle: Vk.PhysicalDevice, index: number): PhysicalDevice {
  const { apiVersion, deviceName, deviceType, limits } = vk.getPhysicalDeviceProperties(handle);
  const version = [apiVersion >> 22, (apiVersion >> 12) & 0x3ff, apiVersion & 0xfff].join('.');
  const listed = vk.enumerateDeviceExtensionProperties(handle, undefined);
  const extensions = new Set(listed.map(({ extensionName }) => extensionName));
  const wanted = Vk.QueueFlags.GRAPHICS | Vk.QueueFlags.COMPUTE;
  const queueFamily = vk
    .getPhysicalDeviceQueueFamilyProperties(handle)
    .findIndex(({ queueFlags }) => (queueFlags & wanted) === wanted);

  let [driver, problem]: [string, string?] = ['unknown'];
  if (apiVersion < API_VERSION_1_3) {
    problem = `its driver has Vulkan ${version}, and 1.3 is needed`;
  } else {
    const { next } = vk.getPhysicalDeviceProperties2(handle, 'physicalDeviceDriverProperties');
    const { driverName, driverInfo } = next.physicalDeviceDriverProperties;
    driver = `${driverName} ${driverInfo}`.trim();
    if (queueFamily < 0) problem = 'it has no queue for both graphics and compute';
  }
  const dmabuf = DMABUF_EXTENSIONS.every((name) => extensions.has(name));
  const info = { index, name: deviceName, type: TYPE_NAMES[deviceType], driver, apiVersion: version, dmabuf };
  const drmNodes = !problem && extensions.has('VK_EXT_physical_device_drm') ? drmNodesOf(vk, handle) : [];
  return { handle, info: problem ? { ...info, problem } : info, limits, extensions, queueFamily, drmNodes };
}

function drmNodesOf(vk: Vk.InstanceCommands, handle: Vk.PhysicalDevice): bigint[] {
  const { next } = vk.getPhysicalDeviceProperties2(handle, 'physicalDeviceDrmPropertiesEXT');
  const drm = next.physicalDeviceDrmPropertiesEXT;
  return [
    ...(drm.hasRender ? [makedev(drm.renderMajor, drm.renderMinor)] : []),
    ...(drm.hasPrimary ? [makedev(drm.primaryMajor, drm.primaryMinor)] : []),
  ];
}

/** Linux's majors have 12 bits. */
function makedev(major: bigint, minor: bigint): bigint {
  return (major << 8n) | (minor & 0xffn) | ((minor & ~0xffn) << 12n);
}

export function chooseDevice(
  devices: readonly PhysicalDevice[],
  { device: wanted, drmNodes = [], hardware = false }: DeviceChoice,
): Result<PhysicalDevice> {
  const refuse = (reason: string): Result<never> => {
    const list = devices.map(
      ({ info }) => `${info.index} (${info.name}${info.problem ? `: ${info.problem}` : ''})`,
    );
    return err(new WaygateError('gpu.no-device', `${reason}. This machine has ${list.join(', ')}.`));
  };
  if (typeof wanted === 'number') {
    const device = devices[wanted];
    if (!device) return refuse(`There is no Vulkan device ${wanted}`);
    return device.info.problem ? refuse(`Vulkan device ${wanted} cannot be used`) : ok(device);
  }
  if (wanted !== undefined && !DEVICE_TYPES.includes(wanted))
    return refuse(`A device is an index or one of ${DEVICE_TYPES.join(', ')}, not ${JSON.stringify(wanted)}`);

  const rank = (device: PhysicalDevice): number => {
    if (device.drmNodes.some((node) => drmNodes.includes(node))) return -2;
    return device.info.type === wanted ? -1 : DEVICE_TYPES.indexOf(device.info.type);
  };
  const [best] = devices
    .filter(({ info }) => !info.problem && !(hardware && info.type === 'cpu'))
    .sort((a, b) => rank(a) - rank(b));
  return best ? ok(best) : refuse(`There is no usable Vulkan ${hardware ? 'hardware' : 'device'}`);
}
