import t from 'tap';
import { GpuBuffer } from '../../dist/vulkan/resources/buffer.js';
import { Context } from '../../dist/vulkan/device/context.js';
import { Image } from '../../dist/vulkan/resources/image.js';
import { FreeList } from '../../dist/vulkan/device/memory.js';
import { liveHandles } from '../../dist/vulkan/vk/owned.js';
import { dispose } from '../../dist/sys/scope.js';
import { handlesLeft, openContext, watchVulkan } from '../support/gpu.js';
import { fc } from '../support/properties.js';

const counting = (length) => Uint8Array.from({ length }, (_, i) => (i * 7 + 1) % 251);

async function contents(buffer) {
  const bytes = new Uint8Array(buffer.size);
  await buffer.read(bytes);
  return Buffer.from(bytes);
}

t.test('pieces of a block never overlap, and all come back', async (t) => {
  const step = fc.record({
    size: fc.integer({ min: 1, max: 300 }),
    shift: fc.nat(6),
    free: fc.option(fc.nat()),
  });
  const property = fc.property(fc.array(step, { size: 'medium' }), (steps) => {
    const list = new FreeList(2048);
    const held = [];
    for (const { size, shift, free } of steps) {
      if (free !== null && free % 2 && held.length) list.give(...held.splice(free % held.length, 1)[0]);
      const at = list.take(size, 1 << shift);
      if (at === undefined) continue;
      const overlaps = held.some(([start, length]) => at < start + length && start < at + size);
      if (overlaps || at % (1 << shift) || at + size > 2048) return false;
      held.push([at, size]);
    }
    for (const piece of held) list.give(...piece);
    return list.unused;
  });
  t.doesNotThrow(() => fc.assert(property));
});

for (const staged of [false, true]) {
  const where = staged ? 'through staging' : 'in place';

  t.test(`buffers are written, read, duplicated and resized in order, ${where}`, async (t) => {
    const context = openContext(t, { staged });
    const dirty = new GpuBuffer(context, 1001);
    dirty.write(counting(1001));
    t.same(await contents(dirty), Buffer.from(counting(1001)));
    dispose(dirty);

    const buffer = new GpuBuffer(context, 6);
    const fresh = contents(buffer);
    buffer.write(Uint8Array.of(1, 2, 3), 2);
    const copy = buffer.duplicate();
    const early = contents(buffer);
    buffer.write(Uint8Array.of(9));
    buffer.resize(9);
    t.same([...(await fresh)], [0, 0, 0, 0, 0, 0], 'used memory is zeroed');
    t.same([...(await early)], [0, 0, 1, 2, 3, 0]);
    t.same([...(await contents(copy))], [0, 0, 1, 2, 3, 0]);
    t.same([...(await contents(buffer))], [9, 0, 1, 2, 3, 0, 0, 0, 0]);
    buffer.resize(0);
    t.equal((await contents(buffer)).length, 0);
  });

  t.test(`staging grows within one submission, ${where}`, async (t) => {
    const context = openContext(t, { staged });
    const expected = counting(3 << 20);
    const buffer = new GpuBuffer(context, expected.length);
    await context.queue.submit((commands) => {
      commands.fill(buffer, 0xffffffff);
      for (let at = 0; at < expected.length; at += 1 << 16)
        commands.writeBuffer(buffer, expected.subarray(at, at + (1 << 16)), at);
    });
    t.ok((await contents(buffer)).equals(expected));
  });

  t.test(`images are written, copied and read, ${where}`, async (t) => {
    const context = openContext(t, { staged });
    const options = { width: 5, height: 3, format: 'r8unorm', usage: ['sampled'] };
    const [from, to] = [Image.create(context, options), Image.create(context, options)];
    from.write(Uint8Array.of(1, 2, 3, 4), { x: 3, y: 1, width: 2, height: 2 });
    await context.queue.submit((commands) =>
      commands.copyImage(from, to, { x: 2, y: 1, width: 3, height: 2 }, { x: 0, y: 0 }),
    );
    t.same([...(await to.read())], [0, 1, 2, 0, 0, 0, 3, 4, 0, 0, 0, 0, 0, 0, 0]);
    const depth = Image.create(context, {
      width: 2,
      height: 1,
      format: 'depth32float',
      usage: ['attachment'],
    });
    t.same([...new Float32Array((await depth.read()).buffer)], [1, 1]);
  });
}

t.test('small buffers share one allocation', async (t) => {
  const context = openContext(t);
  const before = liveHandles();
  const buffers = Array.from({ length: 100 }, () => new GpuBuffer(context, 1000));
  t.equal(liveHandles() - before, buffers.length + 1);
});

t.test('a mapping waits for the device, and cannot outlive its memory', async (t) => {
  const context = openContext(t);
  const buffer = new GpuBuffer(context, 4, { memory: 'host' });
  context.queue.post((commands) => commands.fill(buffer, 0x01020304));
  const bytes = await buffer.map();
  t.same([...bytes], [4, 3, 2, 1]);
  dispose(buffer);
  t.equal(bytes.length, 0);
  await t.rejects(buffer.map(), { code: 'sys.disposed' });
  await t.rejects(new GpuBuffer(context, 4).map(), /'host' memory/);
});

t.test('work that is in flight finishes, whatever is disposed and in whatever order', async (t) => {
  watchVulkan(t);
  for (const order of ['context first', 'context last']) {
    const { value: context } = Context.open({ staged: true });
    const buffer = new GpuBuffer(context, 1 << 20);
    Image.create(context, { width: 8, height: 8, format: 'rgba8unorm', usage: [] });
    buffer.write(counting(buffer.size));
    const reading = contents(buffer);
    (order === 'context first' ? [context, buffer] : [buffer, context]).forEach(dispose);
    t.ok((await reading).equals(counting(buffer.size)), order);
    t.throws(() => new GpuBuffer(context, 4), { code: 'sys.disposed' });
    t.equal(await handlesLeft(), 0);
  }
});

t.test('bad input is refused before Vulkan sees it', async (t) => {
  const context = openContext(t);
  const buffer = new GpuBuffer(context, 8);
  const options = { width: 2, height: 2, format: 'rgba8unorm', usage: ['sampled'] };
  const image = Image.create(context, options);
  t.throws(() => new GpuBuffer(context, -1), /size in bytes must be a whole number/);
  t.throws(() => new GpuBuffer(context, 2 ** 40), { code: 'gpu.limit' });
  t.throws(() => buffer.write(new Uint8Array(8), 1), /8 bytes from offset 1 do not fit in a buffer of 8/);
  t.throws(() => Image.create(context, { ...options, width: 1e6 }), { code: 'gpu.limit' });
  t.throws(() => Image.create(context, { ...options, format: 'rgb' }), /one of rgba8unorm, /);
  t.throws(() => image.write(new Uint8Array(15)), /take 16 bytes, not 15/);
  t.throws(() => image.write(new Uint8Array(16), { x: 1, y: 0, width: 2, height: 2 }), /not within/);
  const other = openContext(t);
  t.throws(() => other.queue.submit((commands) => commands.fill(buffer)), /another GPU/);
  let kept;
  await context.queue.submit((commands) => (kept = commands));
  t.throws(() => kept.fill(buffer), { code: 'sys.disposed' });
});
