import t from 'tap';
import { Context } from '../../dist/vulkan/device/context.js';
import { listDevices } from '../../dist/vulkan/device/devices.js';
import { liveHandles } from '../../dist/vulkan/vk/owned.js';
import { openFds } from '../support/leaks.js';
import { openContext } from '../support/gpu.js';

t.test('a failure is thrown with its name', async (t) => {
  const { instance, physical } = openContext(t);
  const info = { format: 37, type: 1, usage: 0x20 };
  t.throws(() => instance.vk.getPhysicalDeviceImageFormatProperties2(physical.handle, info), {
    code: 'gpu.call-failed',
    message: /vkGetPhysicalDeviceImageFormatProperties2 returned VK_ERROR_FORMAT_NOT_SUPPORTED/,
  });
});

t.test('a misuse reaches the validation layer, and its message reaches us', async (t) => {
  const messages = [];
  const { value: context } = Context.open({ validate: true, onMessage: (text) => messages.push(text) });
  const buffer = context.vk.createBuffer({ size: 0, usage: 1 });
  t.match(messages, [/VUID-VkBufferCreateInfo-size-00912/]);

  context[Symbol.dispose]();
  t.equal(liveHandles(), 0, 'the device took the buffer with it');
  t.throws(() => buffer.get(), { code: 'sys.disposed' });
  t.throws(() => context.vk.createBuffer({ size: 4, usage: 1 }), { code: 'sys.disposed' });
  buffer[Symbol.dispose]();
  t.equal(messages.length, 1);
});

t.test('devices are listed and chosen', async (t) => {
  const devices = listDevices();
  const fds = openFds();
  const cpu = devices.find(({ type }) => type === 'cpu');
  t.match(cpu, { name: /llvmpipe/, apiVersion: /^1\.\d+\.\d+$/, driver: /Mesa/ });
  for (const device of ['cpu', cpu.index]) {
    const { value: context } = Context.open({ device });
    t.same(context.info, cpu);
    context[Symbol.dispose]();
  }
  t.match(Context.open({ device: 99 }).error, {
    code: 'gpu.no-device',
    message: /no Vulkan device 99.*llvmpipe/,
  });
  t.match(Context.open({ device: 'fast' }).error.message, /one of discrete, .*not "fast"/);
  t.equal(liveHandles(), 0);
  t.same(openFds(), fds);
});
