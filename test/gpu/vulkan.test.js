// waygate/vulkan, by itself and as the toolkit's escape hatch.
import { execFileSync } from 'node:child_process';
import { closeSync, fstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { u32 } from '../../dist/gpu/index.js';
import { Scope, UniqueFd } from '../../dist/index.js';
import * as vk from '../../dist/vulkan/index.js';
import { COMMANDS, STRUCTS } from '../../dist/vulkan/vk/generated/specs.js';
import { codecOf } from '../../dist/vulkan/vk/marshal.js';
import { liveHandles } from '../../dist/vulkan/vk/owned.js';
import { commandSpec, structSpec } from '../../dist/vulkan/vk/specs.js';
import { watchVulkan } from '../support/gpu.js';
import { example, openToolkit, runNode } from '../support/toolkit.js';

const capital = (name) => name[0].toUpperCase() + name.slice(1);
const header = execFileSync('cc', ['-E', '-P', '-xc', '-'], {
  input: '#include <vulkan/vulkan_core.h>',
  maxBuffer: Infinity,
}).toString();

function openDevice(t, info) {
  watchVulkan(t);
  const instance = vk.createInstance();
  t.teardown(() => instance[Symbol.dispose]());
  const [physical] = instance.enumeratePhysicalDevices();
  const device = instance.createDevice(physical, { queueCreateInfos: [{ queuePriorities: [1] }], ...info });
  return { instance, physical, device };
}

t.test("every struct has the C compiler's size, members and offsets", async (t) => {
  const checks = Object.keys(STRUCTS).flatMap((key) => {
    const name = `Vk${capital(key)}`;
    const body = new RegExp(`typedef (?:struct|union) ${name} \\{([^}]*)\\}`).exec(header)[1];
    const members = [...body.matchAll(/(\w+)(?:\[[^\]]*\])*;/g)].map(([, member]) => member);
    const { size, offsets } = codecOf(key);
    const ours = members.map((member) => member.replace(/^p+([A-Z])/, (_, letter) => letter.toLowerCase()));
    const conditions = [
      `sizeof(${name}) == ${size}`,
      `${members.length} == ${structSpec(key).fields.length}`,
      ...members.map((member, i) => `offsetof(${name}, ${member}) == ${offsets.get(ours[i])}`),
    ];
    return conditions.map((condition) => `_Static_assert(${condition}, "${name}");`);
  });
  const input = ['#include <stddef.h>', '#include <vulkan/vulkan_core.h>', ...checks].join('\n');
  execFileSync('cc', ['-fsyntax-only', '-xc', '-'], { input });
  t.ok(checks.length > 2000, `${Object.keys(STRUCTS).length} structs, in ${checks.length} checks`);
});

t.test("every command of Vulkan 1.3 is there, with the header's number of parameters", async (t) => {
  const source = readFileSync('/usr/include/vulkan/vulkan_core.h', 'utf8');
  const core = source.slice(0, source.search(/^#define (VK_VERSION_1_4|VK_KHR_surface) /m));
  const declared = [...core.matchAll(/VKAPI_CALL vk(\w+)\(([^)]*)\)/g)].filter(
    ([, name]) => !/^(Destroy|FreeMemory)|ProcAddr/.test(name),
  );
  const wrong = declared.filter(([, name, params]) => {
    const key = name[0].toLowerCase() + name.slice(1);
    return !(key in COMMANDS) || commandSpec(key).fields.length !== params.split(',').length;
  });
  t.same(
    wrong.map(([, name]) => name),
    [],
  );
  t.ok(declared.length > 180, `${declared.length} commands`);
  const destroyed = new Set(Object.keys(COMMANDS).map((key) => commandSpec(key).destroy));
  t.same(
    [...new Set(core.match(/\bvkDestroy\w+/g))].filter((name) => !destroyed.has(name)),
    [],
    'each object has an owner',
  );
});

t.test('the example draws a triangle, and the validation layer says nothing', async (t) => {
  const file = join(t.testdir(), 'triangle.ppm');
  const env = { ...process.env, VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation' };
  t.same(await runNode([example('vulkan-triangle'), file], { env }), { stdout: '', stderr: '' });
  const rgb = readFileSync(file).subarray(-256 * 256 * 3);
  const at = (x, y) => [...rgb.subarray((y * 256 + x) * 3).subarray(0, 3)];
  const strongest = (x, y) => at(x, y).indexOf(Math.max(...at(x, y)));
  t.same([at(10, 10), strongest(70, 188), strongest(186, 188), strongest(128, 72)], [[0, 0, 0], 0, 1, 2]);
  t.equal(rgb.filter((_, i) => i % 3 === 0 && rgb[i] + rgb[i + 1] + rgb[i + 2] > 0).length, (128 * 128) / 2);
});

t.test('each way in which a command gives results', async (t) => {
  const { instance, physical, device } = openDevice(t, {
    next: { physicalDeviceVulkan13Features: { privateData: true } },
  });
  t.ok(vk.enumerateInstanceVersion() >= vk.API_VERSION_1_3);
  t.ok(
    vk
      .enumerateInstanceExtensionProperties()
      .some(({ extensionName }) => extensionName === 'VK_EXT_debug_utils'),
  );
  t.ok(vk.enumerateInstanceLayerProperties().some(({ layerName }) => layerName.includes('validation')));
  t.match(instance.enumeratePhysicalDeviceGroups()[0], {
    physicalDeviceCount: 1,
    physicalDevices: { 0: physical },
  });
  t.same(
    instance.getPhysicalDeviceQueueFamilyProperties2(physical).map((each) => each.queueFamilyProperties),
    instance.getPhysicalDeviceQueueFamilyProperties(physical),
  );
  const { properties, next } = instance.getPhysicalDeviceProperties2(
    physical,
    'physicalDeviceVulkan11Properties',
    'physicalDeviceIDProperties',
  );
  t.same(next.physicalDeviceVulkan11Properties.deviceUUID, next.physicalDeviceIDProperties.deviceUUID);

  const cache = Buffer.from(device.getPipelineCacheData(device.createPipelineCache({}).get()));
  t.same([cache.readUInt32LE(0), cache.readUInt32LE(8)], [32, properties.vendorID]);
  const [fence, slot] = [device.createFence({}).get(), device.createPrivateDataSlot({}).get()];
  t.same(
    [device.getFenceStatus(fence), await device.waitForFences([fence], true, 0n)],
    [vk.Result.NOT_READY, vk.Result.TIMEOUT],
  );
  device.setPrivateData(vk.ObjectType.FENCE, fence, slot, 2n ** 63n + 1n);
  t.equal(device.getPrivateData(vk.ObjectType.FENCE, fence, slot), 2n ** 63n + 1n);
  t.equal(vk.flags(vk.PipelineStage2.COPY, vk.PipelineStage2.HOST), 0x100004000n);

  const memoryTypeIndex = device.findMemoryType(~0, vk.MemoryProperty.HOST_VISIBLE);
  const memory = device.allocateMemory({ allocationSize: 64, memoryTypeIndex });
  const first = device.map(memory);
  first.bytes.fill(7);
  t.throws(() => device.map(memory), /mapped already/);
  first[Symbol.dispose]();
  const { bytes } = device.map(memory);
  t.same([first.bytes.length, bytes.length, bytes[63]], [0, 64, 7]);
  const before = liveHandles();
  device[Symbol.dispose]();
  t.same([bytes.length, before - liveHandles()], [0, 6], 'the device takes all that was made from it');
  t.throws(() => device.createFence({}), { code: 'sys.disposed' });
});

t.test('mistakes are refused before they reach the driver', async (t) => {
  const { instance, physical, device } = openDevice(t);
  const buffer = device.createBuffer({ size: 4, usage: vk.BufferUsage.TRANSFER_DST });
  const semaphore = device.createSemaphore({}).get();
  const refusals = [
    [() => device.createBuffer({ sise: 4 }), /createInfo has no member sise\. It has .*size/],
    [() => device.createBuffer({ size: '4' }), /createInfo\.size must be a whole number, not '4'/],
    [
      () => device.createBuffer({ size: 4, next: { memoryDedicatedAllocateInfo: {} } }),
      /memoryDedicatedAllocateInfo cannot stand in the chain of bufferCreateInfo/,
    ],
    [
      () => instance.getPhysicalDeviceProperties2(physical, 'physicalDeviceVulkan13Features'),
      /cannot stand in the chain/,
    ],
    [() => device.getBufferMemoryRequirements(buffer), /call get\(\)/],
    [() => device.bindBufferMemory(buffer.get()), /takes \(buffer, memory, memoryOffset\)/],
    [
      () =>
        device.queueSubmit(
          device.getDeviceQueue(0, 0),
          [{ waitSemaphores: [semaphore], waitDstStageMask: [1, 1] }],
          undefined,
        ),
      /share one count/,
    ],
    [() => device.createBuffer({ queueFamilyIndices: Uint32Array.of(0) }), /must be an array/],
    [() => vk.createInstance({}, { validation: true }), /no option validation/],
  ];
  for (const [action, message] of refusals) t.throws(action, { code: 'gpu.invalid', message }, `${message}`);
  const error = t.throws(() => vk.createInstance({ enabledLayerNames: ['VK_LAYER_none'] }));
  t.same([error instanceof vk.VulkanError, error.result], [true, vk.Result.ERROR_LAYER_NOT_PRESENT]);
  const info = { width: 4, height: 4, format: vk.Format.B8G8R8A8_UNORM, usage: vk.ImageUsage.SAMPLED };
  t.throws(() => vk.exportDmabuf(device, info), {
    code: 'gpu.unsupported',
    message: /VK_EXT_external_memory_dma_buf/,
  });
});

t.test('a Gpu lends its device, its handles and its command buffer', async (t) => {
  const gpu = openToolkit(t, { staged: true });
  const [input, output] = [gpu.buffer(u32, 2), gpu.buffer(u32, 2)];
  const texture = gpu.texture({ width: 1, height: 1, format: 'rgba8unorm' });
  const increment = gpu.fn(u32, u32, (x) => x.add(1));
  await gpu.submit((commands) => {
    commands.vulkan([input, texture], (commandBuffer) => {
      gpu.device.cmdUpdateBuffer(commandBuffer, input.handle, 0, Uint32Array.of(4, 8));
      const range = { aspectMask: vk.ImageAspect.COLOR, levelCount: 1, layerCount: 1 };
      gpu.device.cmdClearColorImage(
        commandBuffer,
        texture.handle,
        vk.ImageLayout.GENERAL,
        { float32: [1, 0, 1, 0] },
        [range],
      );
    });
    commands.dispatch(increment.program, { input, output });
  });
  t.same(
    [[...(await output.read())], [...(await texture.read())]],
    [
      [5, 9],
      [255, 0, 255, 0],
    ],
  );
  t.equal(
    gpu.device.instance.getPhysicalDeviceProperties(gpu.device.physicalDevice).deviceName,
    gpu.info.name,
  );
});

t.test('names reach the validation layer', async (t) => {
  const program = `
    import { openGpu, u32 } from '${new URL('../../dist/gpu/index.js', import.meta.url)}';
    const gpu = await openGpu({ validate: true });
    const buffer = gpu.buffer(u32, 1, { name: 'my buffer' });
    const texture = gpu.texture({ width: 1, height: 1, name: 'my texture' });
    buffer.resize(2);
    await gpu.submit((commands) => commands.label('my step', () => commands.vulkan([buffer, texture], (commandBuffer) => {
      gpu.device.cmdFillBuffer(commandBuffer, buffer.handle, 0, 64, 0);
      gpu.device.getImageSubresourceLayout(texture.handle, { aspectMask: 2 });
    })));`;
  const { stderr } = await runNode(['--input-type=module', '-e', program]);
  t.match(stderr, /my buffer[^]*my texture/);
});

t.test('waygate exports UniqueFd and its scope', async (t) => {
  const scope = new Scope();
  const fd = scope.use(UniqueFd.open('/dev/null', 'r'));
  const [number, kept] = [fd.get(), fd.dup().release()];
  scope[Symbol.dispose]();
  t.throws(() => fstatSync(number), /EBADF/);
  t.ok(fstatSync(kept).isCharacterDevice());
  closeSync(kept);
});
