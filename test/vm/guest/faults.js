// The waygate command with hooks in it, for what the virtual hardware never does and what no client can see.
// SIGUSR2 sets off the fault that /run/fault names.
import { readFileSync, statSync } from 'node:fs';
import { Device } from '../../../dist/backend/drm/device.js';
import { main } from '../../../dist/cli/main.js';
import { Context } from '../../../dist/vulkan/device/context.js';
import { VulkanError } from '../../../dist/vulkan/vk/error.js';
import { Result } from '../../../dist/vulkan/vk/generated/api.js';
import { VulkanRenderer } from '../../../dist/render/vulkan/renderer.js';
import { Textures } from '../../../dist/render/vulkan/textures.js';
import { SystemError } from '../../../dist/sys/errors.js';
import { libdrm } from '../../../dist/backend/drm/ffi/libdrm.js';
import { Textures as GlesTextures } from '../../../dist/render/gles/textures.js';

const say = (message) => console.error(`<6>Faults  ${message}`);

function wrap(object, name, wrapper) {
  const real = object[name];
  object[name] = function (...args) {
    return wrapper.call(this, () => real.apply(this, args), ...args);
  };
  return () => (object[name] = real);
}

function failOnce(object, name, error) {
  const restore = wrap(object, name, () => {
    restore();
    throw error;
  });
}

let context;
const watched = new WeakSet();
wrap(VulkanRenderer.prototype, 'createTarget', function (real) {
  context = this.context;
  if (!watched.has(context)) {
    watched.add(context);
    wrap(context.vk, 'getMemoryFdPropertiesKHR', (real) => (say('Vulkan imports a dma-buf'), real()));
  }
  return real();
});
for (const { prototype } of [Textures, GlesTextures])
  wrap(prototype, 'copyOf', (real) => (say('pixels are copied'), real()));

const faults = {
  'lost-device': () =>
    failOnce(context.vk, 'queueSubmit2', new VulkanError('submit', Result.ERROR_DEVICE_LOST)),
  'refused-test': () => {
    const restore = wrap(Device.prototype, 'canFlip', () => (restore(), false));
  },
  // The software driver poses as the GPU behind the second render node.
  'late-gpu': () => {
    const { open } = Context;
    Context.open = (options) => {
      const opened = open.call(Context, { ...options, hardware: false });
      opened.value.physical.drmNodes = [statSync('/dev/dri/renderD129', { bigint: true }).rdev];
      return opened;
    };
  },
  'told-probes': () => {
    const ids = [];
    wrap(libdrm(), 'getConnector', (real, _fd, id) => {
      if (ids.push(id) === 1) queueMicrotask(() => say(`probed ${ids.splice(0).join(' ')}`));
      return real();
    });
  },
  'busy-flip': () => failOnce(Device.prototype, 'flip', new SystemError('show a frame', -16)),
  'failed-flip': () => failOnce(Device.prototype, 'flip', new SystemError('show a frame', -22)),
};

process.on('SIGUSR2', () => {
  faults[readFileSync('/run/fault', 'utf8').trim()]();
  say('armed');
});

process.exitCode = await main(process.argv.slice(2));
