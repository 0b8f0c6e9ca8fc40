import t from 'tap';
import { VulkanError } from '../../dist/vulkan/vk/error.js';
import { Result } from '../../dist/vulkan/vk/generated/api.js';
import { toRgba } from '../../dist/render/rgba.js';
import { RendererSource } from '../../dist/render/source.js';
import { XRGB8888 } from '../../dist/graphics/format.js';
import { createLogger } from '../../dist/sys/log.js';
import { dispose } from '../../dist/sys/scope.js';
import { listDevices } from '../../dist/vulkan/device/devices.js';
import { GREEN, RED } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { watchVulkan } from '../support/gpu.js';
import { bufferOf, itemOf, pixelAt } from '../support/rendering.js';
import { nextEvent } from '../support/wait.js';

function openSource(t, options) {
  watchVulkan(t);
  const source = new RendererSource({ validate: false, log: createLogger('silent'), ...options });
  t.teardown(() => dispose(source));
  return source;
}

/** Turned, so that it takes a texture and a draw. */
function sceneOf(red) {
  const item = itemOf(
    bufferOf(2, 2, XRGB8888, () => [red, 0, 0, 0]),
    { transform: 2 },
  );
  return () => ({ size: { width: 2, height: 2 }, items: [item] });
}

const redOf = (pixels) => pixelAt(toRgba(pixels), 1, 1)[0];

t.test('auto takes a GPU, else pixman, unless a device is named', async (t) => {
  const gpu = listDevices().some(({ type, problem }) => type !== 'cpu' && !problem);
  t.match(
    (await openSource(t, { renderer: 'auto' }).get()).name,
    gpu ? /^(Vulkan|OpenGL ES)/ : /^(pixman|OpenGL ES on (?!llvmpipe))/,
  );
  t.match((await openSource(t, { renderer: 'auto', gpu: 0 }).get()).name, /^Vulkan on /);
  await t.rejects(openSource(t, { renderer: 'vulkan', gpu: 9 }).get(), { code: 'gpu.no-device' });
});

t.test('paints take turns, and one that fails spoils no other', async (t) => {
  const canvas = openSource(t, { renderer: 'vulkan' }).createCanvas();
  const paints = [sceneOf(1), () => JSON.parse('{'), sceneOf(3)].map((scene) => canvas.paint(scene, redOf));
  t.match(await Promise.allSettled(paints), [{ value: 1 }, { status: 'rejected' }, { value: 3 }]);
  const late = canvas.paint(sceneOf(4), redOf);
  dispose(canvas);
  await t.rejects(late, { code: 'sys.disposed' });
});

t.test('a source that is disposed while it loads leaves nothing', async (t) => {
  const source = openSource(t, { renderer: 'vulkan' });
  const loading = source.get();
  dispose(source);
  await t.rejects(loading, { code: 'sys.disposed' });
});

for (const command of ['queueSubmit2', 'waitSemaphores', 'createImage']) {
  t.test(`a device that is lost in ${command} is rebuilt, and shows the same pictures`, async (t) => {
    const source = openSource(t, { renderer: 'vulkan' });
    const canvas = source.createCanvas();
    const [before, after] = [sceneOf(10), sceneOf(20)];
    t.equal(await canvas.paint(before, redOf), 10);

    const first = await source.get();
    const lost = nextEvent(first.lost);
    const { vk } = first.context;
    const real = vk[command];
    const fail = () => {
      throw new VulkanError(command, Result.ERROR_DEVICE_LOST);
    };
    // The work really has to end before its objects go, which on a lost device it has.
    vk[command] = command === 'waitSemaphores' ? (...args) => real(...args).then(fail) : fail;

    t.equal(await canvas.paint(after, redOf), 20);
    await lost;
    t.not(await source.get(), first);
    t.equal(await canvas.paint(before, redOf), 10);
  });
}

t.test('a client of a display lives through a lost device', async (t) => {
  watchVulkan(t);
  const { display, join, shot, logs } = await openDisplay(t, { renderer: 'vulkan' });
  const app = await join();
  await app.window({ width: 20, height: 20, paint: RED });
  (await display.renderers.get()).context.vk.queueSubmit2 = () => {
    throw new VulkanError('vkQueueSubmit2', Result.ERROR_DEVICE_LOST);
  };
  t.equal((await shot()).at(100, 50), RED);
  t.match(logs, [{ level: 'warn', msg: /reset or removed.*VK_ERROR_DEVICE_LOST/ }]);
  await app.window({ paint: GREEN });
  t.equal((await shot()).at(100, 50), GREEN);
});
