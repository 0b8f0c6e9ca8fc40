// waygate/vulkan's dma-bufs, under the validation layer: a device of the user's exports one, and a Gpu imports it.
import assert from 'node:assert/strict';
import { openGpu, u32 } from '../../../dist/gpu/index.js';
import { dispose } from '../../../dist/sys/scope.js';
import * as vk from '../../../dist/vulkan/index.js';
import { openFds } from '../../support/leaks.js';

process.on('warning', assert.fail);
const info = { width: 64, height: 16, format: vk.Format.R8G8B8A8_UNORM, usage: vk.ImageUsage.SAMPLED };
const { GENERAL, UNDEFINED } = vk.ImageLayout;
const range = { aspectMask: vk.ImageAspect.COLOR, levelCount: 1, layerCount: 1 };

function barrier(device, commandBuffer, image, oldLayout, srcQueueFamilyIndex, dstQueueFamilyIndex) {
  const { ALL_COMMANDS } = vk.PipelineStage;
  const access = vk.Access.MEMORY_READ | vk.Access.MEMORY_WRITE;
  const change = {
    image,
    subresourceRange: range,
    oldLayout,
    newLayout: GENERAL,
    srcQueueFamilyIndex,
    dstQueueFamilyIndex,
  };
  device.cmdPipelineBarrier(
    commandBuffer,
    ALL_COMMANDS,
    ALL_COMMANDS,
    0,
    [],
    [],
    [{ ...change, srcAccessMask: access, dstAccessMask: access }],
  );
}

const instance = vk.createInstance({}, { validate: true });
const device = instance.createDevice(instance.enumeratePhysicalDevices()[0], {
  queueCreateInfos: [{ queuePriorities: [1] }],
  enabledExtensionNames: vk.DMABUF_EXTENSIONS,
});
const exported = vk.exportDmabuf(device, info);
assert.ok(vk.dmabufModifiers(device, info).includes(exported.modifier));

const [commandBuffer] = device.allocateCommandBuffers({
  commandPool: device.createCommandPool({}).get(),
  commandBufferCount: 1,
});
device.beginCommandBuffer(commandBuffer, {});
barrier(device, commandBuffer, exported.image, UNDEFINED, 0, 0);
device.cmdClearColorImage(commandBuffer, exported.image, GENERAL, { float32: [1, 0.2, 0, 1] }, [range]);
barrier(device, commandBuffer, exported.image, GENERAL, 0, vk.QUEUE_FAMILY_FOREIGN);
device.endCommandBuffer(commandBuffer);
device.queueSubmit(device.getDeviceQueue(0, 0), [{ commandBuffers: [commandBuffer] }], undefined);
await device.deviceWaitIdle();

const gpu = await openGpu({ validate: true });
const { image } = vk.importDmabuf(gpu.device, info, exported);
const pixels = gpu.buffer(u32, info.width * info.height);
await gpu.submit((commands) =>
  commands.vulkan([pixels], (lent) => {
    barrier(gpu.device, lent, image, GENERAL, vk.QUEUE_FAMILY_FOREIGN, gpu.device.queueFamily);
    const region = {
      imageSubresource: { aspectMask: range.aspectMask, layerCount: 1 },
      imageExtent: { width: 64, height: 16, depth: 1 },
    };
    gpu.device.cmdCopyImageToBuffer(lent, image, GENERAL, pixels.handle, [region]);
  }),
);
assert.deepEqual(new Set(await pixels.read()), new Set([0xff0033ff]));

dispose(gpu);
dispose(instance);
assert.deepEqual(
  openFds().filter((name) => /^\/dmabuf/.test(name)),
  [],
  'the devices take their dma-bufs with them',
);
