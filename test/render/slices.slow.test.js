// Frames that take more than one turn of the loop. Work is counted in the buffers that are read, and the clock stands still.
import { setImmediate } from 'node:timers/promises';
import t from 'tap';
import { MemoryBuffer } from '../../dist/graphics/buffer.js';
import { DamageTracker } from '../../dist/graphics/damage.js';
import { ARGB8888, packedPlanes, PIXEL_FORMATS, rowBytes } from '../../dist/graphics/format.js';
import { rectOf } from '../../dist/graphics/geometry.js';
import { Region } from '../../dist/graphics/region.js';
import { RenderedCanvas } from '../../dist/render/canvas.js';
import { planFrame } from '../../dist/render/plan.js';
import { toRgba } from '../../dist/render/rgba.js';
import { dispose } from '../../dist/sys/scope.js';
import { times } from '../robustness/daemon.js';
import { stepTime } from '../robustness/work.js';
import {
  bufferOf,
  itemOf,
  largestDifference,
  pixelAt,
  RENDERERS,
  renderFrame,
} from '../support/rendering.js';

const FULL_HD = { width: 1920, height: 1080 };
const TINY = { width: 2, height: 2 };
const time = stepTime(t);

/** Counts the turns of the loop until `t` ends. Each of its buffers notes the turn in which it is read. */
function watchReads(t) {
  const reads = [];
  let [turn, counting] = [0, true];
  t.teardown(() => (counting = false));
  void (async () => {
    for (; counting; turn++) await setImmediate();
  })();
  return {
    buffer(size) {
      const bytes = new Uint8Array(4 * size.width * size.height);
      return new MemoryBuffer(size, ARGB8888, 4 * size.width, (use) => (reads.push(turn), use(bytes)));
    },
    /** How many reads each turn had, since the last call. */
    take() {
      const counts = new Map();
      for (const turn of reads.splice(0)) counts.set(turn, (counts.get(turn) ?? 0) + 1);
      return [...counts.values()];
    },
  };
}

/** A buffer that is black but for a patch of noise, which is the same wherever it lies. */
function patched(size, format, corner) {
  const stride = rowBytes(size.width, format.planes[0]);
  const extents = packedPlanes(size, format, stride);
  const bytes = new Uint8Array(extents.at(-1).end);
  for (const [index, plane] of format.planes.entries())
    for (let y = 0; y < 32 / plane.height; y++)
      for (let x = 0; x < rowBytes(32, plane); x++) {
        const row = extents[index].offset + (corner.y / plane.height + y) * extents[index].stride;
        bytes[row + rowBytes(corner.x, plane) + x] = 64 + ((x * 37 + y * 101) % 128);
      }
  return new MemoryBuffer(size, format, stride, (use) => use(bytes));
}

for (const name of ['pixman', 'vulkan', 'gles']) {
  t.test(`on ${name}, one turn of the loop does a bounded part of a frame`, async (t) => {
    const [renderer, reads] = [RENDERERS[name](t), watchReads(t)];
    async function turnsFor(items, size = FULL_HD) {
      await renderFrame(renderer, { size, items });
      items.forEach(({ picture }) => dispose(picture));
      return reads.take();
    }
    const [window, dot] = [reads.buffer(FULL_HD), reads.buffer(TINY)];

    time.step = 1000;
    t.same(
      await turnsFor([itemOf(window), itemOf(dot)]),
      [2],
      'an ordinary frame is one slice, however slow',
    );
    t.ok(Math.max(...(await turnsFor(times(3, () => itemOf(window))))) <= 2, 'a slow slice ends early');
    time.step = 0;

    const large = await turnsFor(times(8, () => itemOf(window)));
    t.ok(large.length > 1 && Math.max(...large) <= 12, `large layers: ${large}`);
    const many = await turnsFor(times(300, () => itemOf(dot)));
    t.ok(many.length > 2 && Math.max(...many) <= 120, `many layers: ${many}`);
    const huge = itemOf(reads.buffer({ width: 4096, height: 4096 }), { width: 64, height: 64 });
    t.ok((await turnsFor([huge], { width: 64, height: 64 })).length > 1, 'one huge buffer, shown small');
    dispose(renderer);
  });

  t.test(`on ${name}, a frame shows the buffers that it began with`, async (t) => {
    const renderer = RENDERERS[name](t);
    const red = (value) => bufferOf(2, 2, ARGB8888, () => [value, 0, 0, 255]);
    const [old, next, last] = [red(10), red(20), red(30)];
    const released = [];
    for (const buffer of [old, last]) buffer.released.on(() => released.push(buffer));
    const [changing, leaving] = [itemOf(old, { transform: 2 }), itemOf(last, { transform: 2, x: 2 })];
    const filler = times(200, () => itemOf(red(1), { x: 4 }));
    const size = { width: 6, height: 2 };
    const reds = (image) => [0, 2].map((x) => pixelAt(image, x, 0)[0]);

    const slow = renderFrame(renderer, { size, items: [...filler, changing, leaving] });
    changing.picture.update(next, Region.of(rectOf(TINY)));
    dispose(leaving.picture);
    t.same(released, [], 'they are held');
    const quick = renderFrame(renderer, { size, items: [changing] });
    t.same(reds(await quick), [20, 0], 'a later frame overtakes it');
    t.same(reds(await slow), [10, 30]);
    t.same(released.length, 2, 'and they are released');
    t.same(reds(await renderFrame(renderer, { size, items: [changing] })), [20, 0]);

    const target = renderer.createOffscreen(size);
    const abandoned = target.render({ size, items: [...filler, changing] }, Region.of(rectOf(size)));
    dispose(target);
    await t.rejects(abandoned, { code: 'sys.disposed' });
    next.released.on(() => released.push(next));
    dispose(changing.picture);
    t.equal(released.length, 3, 'a frame that is given up holds nothing');
    dispose(renderer);
  });

  t.test(
    `on ${name}, part of a buffer that is too large to copy looks as it would in a small one`,
    async (t) => {
      const renderer = RENDERERS[name](t);
      const formats = PIXEL_FORMATS.filter(({ name }) =>
        ['ARGB8888', 'NV12', 'YUV420', 'YUYV'].includes(name),
      );
      for (const format of formats) {
        const [small, large] = [
          [
            { width: 32, height: 32 },
            { x: 0, y: 0 },
          ],
          [
            { width: 4200, height: 2200 },
            { x: 4100, y: 2150 },
          ],
        ].map(([size, corner]) => {
          const source = { x: corner.x + 3, y: corner.y + 5, width: 20, height: 20 };
          const item = itemOf(patched(size, format, corner), {
            source,
            transform: 1,
            x: -9,
            width: 40,
            height: 40,
          });
          const items = [{ ...item, encoding: { coefficients: 'bt709' } }];
          return renderFrame(renderer, { size: { width: 24, height: 24 }, items });
        });
        t.ok(largestDifference(await small, await large) <= 1, format.name);
      }
      dispose(renderer);
    },
  );

  t.test(`on ${name}, a layer that is cut into pieces has no seams`, async (t) => {
    const renderer = RENDERERS[name](t);
    // Red rises by one from each band of 20 rows to the next.
    const bytes = new Uint8Array(4 * 2400 * 4000);
    const words = new Uint32Array(bytes.buffer);
    for (let band = 0; band < 200; band++) words.fill(0xff000000 | (band << 16), band * 20 * 2400);
    const buffer = new MemoryBuffer({ width: 2400, height: 4000 }, ARGB8888, 4 * 2400, (use) => use(bytes));
    const canvas = new RenderedCanvas(async () => renderer);
    for (const [transform, size] of [
      [0, { width: 50, height: 200 }],
      [1, { width: 200, height: 50 }],
    ]) {
      const image = await canvas.paint(
        () => ({ size, items: [itemOf(buffer, { transform, ...size })] }),
        toRgba,
      );
      const line = times(200, (at) => (transform ? pixelAt(image, at, 25) : pixelAt(image, 25, at))[0]);
      t.same(
        line,
        times(200, (band) => band),
        `transform ${transform}`,
      );
    }
    [canvas, renderer].forEach(dispose);
  });
}

t.test('frames that are under way together take one turn each', async (t) => {
  const [renderer, reads] = [RENDERERS.pixman(), watchReads(t)];
  const items = times(300, () => itemOf(reads.buffer(TINY)));
  await Promise.all(times(4, () => renderFrame(renderer, { size: TINY, items })));
  t.ok(Math.max(...reads.take().slice(1)) <= 120);
});

t.test('the regions of a long list stay small, however its surfaces cut them up', async (t) => {
  const size = { width: 256, height: 256 };
  const buffer = bufferOf(256, 256, ARGB8888, () => [0, 0, 0, 0]);
  const stripes = (upright) =>
    times(32, (at) =>
      upright ? { x: 8 * at, y: 0, width: 1, height: 256 } : { x: 0, y: 8 * at, width: 256, height: 1 },
    ).reduce((region, rect) => region.union(rect), Region.EMPTY);
  const items = times(2000, (index) => ({ ...itemOf(buffer), opaque: stripes(index % 2) }));
  const tracker = new DamageTracker();
  const whole = tracker.advance({ size, items });
  items.forEach(({ picture }, index) => picture.update(buffer, stripes(1 - (index % 2))));
  for (const damage of [whole, tracker.advance({ size, items })]) {
    const layers = planFrame({ size, items }, size, damage, true);
    t.equal(layers.length, 2000);
    t.ok(layers.every(({ replace, blend }) => replace.rects.length + blend.rects.length <= 16));
  }
});
