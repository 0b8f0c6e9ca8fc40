// No mistake in JavaScript crashes the process, hangs it, or ends in an error without a code.
import t from 'tap';
import * as toolkit from '../../dist/gpu/index.js';
import * as vk from '../../dist/vulkan/index.js';
import { commandsAt, commandSpec } from '../../dist/vulkan/vk/specs.js';
import { complete } from '../support/processes.js';
import { fc, runsOr, SEED } from '../support/properties.js';

const { f32, openGpu, storage, struct, vec3 } = toolkit;
const DEVICE = { queueCreateInfos: [{ queueFamilyIndex: 0, queuePriorities: [1] }] };
const JUNK = [undefined, null, true, -1, 0.5, NaN, 2 ** 53, 7n, 'x', Symbol('x'), {}, [], [null], () => {}];
const gone = (value) => (value[Symbol.dispose](), value);

/** The error's code, if the call fails. What it makes is disposed. */
async function outcome(call) {
  try {
    const result = await call();
    if (!JUNK.includes(result)) result?.[Symbol.dispose]?.();
  } catch (error) {
    return /^(gpu|sys)\./.test(error.code) ? error.code : error;
  }
}

t.test('a Vulkan command refuses a handle that is missing, disposed or of another type', async (t) => {
  const instance = vk.createInstance();
  t.teardown(() => gone(instance));
  const [physical] = instance.enumeratePhysicalDevices();
  const [device, other, ended] = [0, 1, 2].map(() => instance.createDevice(physical, DEVICE));
  const buffer = (on) => on.createBuffer({ size: 4, usage: vk.BufferUsage.TRANSFER_SRC });
  const [cache, foreign, stale] = [device.createPipelineCache({}), buffer(other), buffer(device)];
  const wrong = [...JUNK, 0n, stale, stale.get(), foreign.get(), cache.get()];
  [stale, ended].forEach(gone);
  t.throws(() => device.getBufferMemoryRequirements(undefined), {
    code: 'gpu.invalid',
    message: /buffer is missing/,
  });
  t.throws(() => device.createComputePipelines(undefined, [{}]), { message: /stage\.module is missing/ });

  const commandPool = device.createCommandPool({}).get();
  const [freed] = device.allocateCommandBuffers({ commandPool, commandBufferCount: 1 });
  device.freeCommandBuffers(commandPool, [freed]);
  t.throws(() => device.beginCommandBuffer(freed, {}), /no CommandBuffer of this device/);

  const failures = [];
  for (const [level, target] of Object.entries({ instance, device }))
    for (const name of commandsAt(level)) {
      const inputs = commandSpec(name).fields.filter(({ role }) => !role);
      const lists = fc.array(fc.constantFrom(...wrong), {
        minLength: inputs.length,
        maxLength: inputs.length,
      });
      // A command that needs no handle is given a first argument that fits no type.
      const needsHandle = inputs.some(
        ({ handle, required, pointer }) => required && handle && handle !== 'PipelineCache' && !pointer,
      );
      for (const args of fc.sample(lists, { seed: SEED, numRuns: runsOr(20) })) {
        const given = needsHandle || inputs.length === 0 ? args : args.with(0, Symbol('x'));
        const code = await outcome(() => (inputs.length > 0 ? target : ended)[name](...given));
        if (typeof code !== 'string' && (level === 'device' || inputs.length > 0))
          failures.push([name, code]);
      }
    }
  t.same(failures, []);
});

t.test('every export and every method answers wrong arguments with a coded error', async (t) => {
  const gpu = await openGpu();
  t.teardown(() => gone(gpu));
  const Vertex = struct({ position: vec3 });
  const make = (on) => {
    const pipeline = on.renderPipeline({ fragment: () => [1, 0, 0, 1] });
    const fn = on.fn(f32, f32, (x) => x);
    return {
      ...{ pipeline, fn, program: fn.program, drawable: pipeline.drawable({}) },
      ...{ buffer: on.buffer(f32, 4), texture: on.texture({ width: 2, height: 2 }) },
      ...{ mesh: on.mesh(Vertex, 'quad'), steps: on.pipeline({ data: storage(f32) }, () => {}) },
    };
  };
  const closed = await openGpu();
  const [live, orphans, disposed] = [make(gpu), make(closed), make(gpu)];
  const { device } = closed;
  for (const each of [closed, ...Object.values(disposed)]) each[Symbol.dispose]?.();
  const values = [...JUNK, f32, Vertex, 'quad', 1, gpu.device, device, live.buffer, live.texture];
  values.push(...Object.values(disposed), ...Object.values(orphans), [disposed.drawable], [orphans.drawable]);
  const lists = fc.sample(fc.array(fc.constantFrom(...values), { maxLength: 3 }), {
    seed: SEED,
    numRuns: runsOr(150),
  });

  const INTERNAL = ['constructor', 'record', 'build', 'updateMipmaps', 'call', 'prepareDraw'];
  const methodsOf = (object) =>
    Object.entries(Object.getOwnPropertyDescriptors(Object.getPrototypeOf(object)))
      .filter(([name, { value }]) => typeof value === 'function' && !INTERNAL.includes(name))
      .map(([name]) => name);
  const objects = [gpu, closed, new toolkit.Camera(), ...[live, orphans, disposed].flatMap(Object.values)];
  let commands;
  await gpu.submit((each) => void (commands = each));
  const calls = [
    ...Object.entries({ ...toolkit, ...vk })
      .filter(([name, value]) => typeof value === 'function' && name !== 'VulkanError')
      .map(([name, value]) => [name, name === 'Camera' ? (...args) => new value(...args) : value]),
    ...['findMemoryType', 'map'].map((name) => [name, gpu.device[name]]),
    ...objects.flatMap((object) =>
      methodsOf(object).map((name) => [
        `${object.constructor.name}.${name}`,
        (...args) => object[name](...args),
      ]),
    ),
    ...methodsOf(commands).map((name) => [name, (...args) => gpu.submit((each) => each[name](...args))]),
  ];
  const failures = new Map();
  for (const [name, call] of calls)
    for (const args of /^(openGpu|listDevices|createInstance|enumerate)/.test(name)
      ? JUNK.map((one) => [one, one])
      : lists) {
      const code = await outcome(() => call(...args));
      if (code instanceof Error) failures.set(name, code.stack.split('\n').slice(0, 3).join());
    }
  t.same([...failures], []);
  t.ok(calls.length > 100);
});

t.test('a run outlives its device', async (t) => {
  const gpu = await openGpu();
  const doubled = gpu.fn(f32, f32, (x) => x.mul(2)).run([1, 2]);
  gone(gpu);
  t.same([...(await doubled)], [2, 4]);
});

t.test('nothing that is awaited keeps the process', async (t) => {
  const script = (wait, then) => `
    import * as vk from '${import.meta.resolve('../../dist/vulkan/index.js')}';
    const instance = vk.createInstance();
    const device = instance.createDevice(instance.enumeratePhysicalDevices()[0], {
      ...${JSON.stringify(DEVICE)}, next: { physicalDeviceVulkan12Features: { timelineSemaphore: true } } });
    const fence = device.createFence({});
    const never = device.createSemaphore({ next: { semaphoreTypeCreateInfo: { semaphoreType: 1 } } }).get();
    const stuck = { waitSemaphores: [never], waitDstStageMask: [1], next: { timelineSemaphoreSubmitInfo: { waitSemaphoreValues: [1n] } } };
    ${wait}.catch((error) => { process.exitCode = /disposed/.test(error.message) ? 5 : 6; });
    await device.waitForFences([fence.get()], true, 1000000n);
    ${then}`;
  const forever = 'device.waitForFences([fence.get()], true, 2n ** 64n - 1n)';
  const idle = 'device.queueSubmit(device.getDeviceQueue(0, 0), [stuck], undefined); device.deviceWaitIdle()';
  for (const [wait, then, status] of [
    [forever, 'process.exit(3)', 3],
    [forever, 'throw new Error("uncaught")', 1],
    [forever, 'fence[Symbol.dispose]()', 5],
    [forever, 'instance[Symbol.dispose]()', 5],
    [idle, 'process.exit(3)', 3],
  ])
    t.match(
      await complete([process.execPath, '--input-type=module', '-e', script(wait, then)]),
      { status },
      then,
    );
});
