import assert from 'node:assert';
import t from 'tap';
import { RenderedCanvas } from '../../dist/render/canvas.js';
import { PixmanRenderer } from '../../dist/render/pixman/renderer.js';
import { toRgba } from '../../dist/render/rgba.js';
import { SolidBuffer } from '../../dist/graphics/buffer.js';
import { isUnscaled } from '../../dist/graphics/draw-list.js';
import { PIXEL_FORMATS, RGBA8_FORMATS } from '../../dist/graphics/format.js';
import { contains, intersection, moved } from '../../dist/graphics/geometry.js';
import { Picture } from '../../dist/graphics/picture.js';
import { Region } from '../../dist/graphics/region.js';
import { dispose } from '../../dist/sys/scope.js';
import { fc, runsOr } from '../support/properties.js';
import { itemOf, largestDifference, RENDERERS, renderFrame } from '../support/rendering.js';
import { packedRgbBuffer, ycbcrBuffer } from './formats.js';

const size = { width: 40, height: 30 };
const between = (min, max) => fc.integer({ min, max });
const rect = fc.record({
  x: between(0, 20),
  y: between(0, 20),
  width: between(1, 12),
  height: between(1, 12),
});

const content = fc.record({
  width: between(4, 30),
  height: between(4, 30),
  format: fc.constantFrom(...PIXEL_FORMATS, 'solid'),
  seed: fc.nat(1000),
});

const placement = fc.record({
  x: between(-10, 35),
  y: between(-10, 25),
  transform: fc.oneof(fc.constant(0), between(0, 7)),
  crop: fc.constantFrom(0, 0, 0, 1, 1.25),
  scaled: fc.option(fc.record({ width: between(1, 60), height: between(1, 60) }), { freq: 2 }),
  claimed: fc.option(rect),
  alpha: fc.constantFrom(1, 1, 1, 0.4),
});

const step = fc.oneof(
  fc.record({ do: fc.constant('add'), content, placement }),
  fc.record({ do: fc.constant('move'), which: fc.nat(), placement }),
  fc.record({ do: fc.constant('replace'), which: fc.nat(), content }),
  fc.record({ do: fc.constantFrom('raise', 'remove'), which: fc.nat() }),
  { weight: 4, arbitrary: fc.record({ do: fc.constant('draw'), which: fc.nat(), rect, seed: fc.nat(1000) }) },
  { weight: 4, arbitrary: fc.constant({ do: 'paint' }) },
);

/** Premultiplied noise. */
function noise(seed, x, y) {
  const [alpha, ...rest] = [1, 2, 3, 4].map(
    (n) => Math.imul(seed * 31 + x * 977 + y * 7919 + n, 0x9e3779b1 * n) >>> 24,
  );
  return [...rest.map((value) => Math.floor((value * alpha) / 255)), alpha];
}

function makeBuffer({ width, height, format, seed }, patches) {
  if (format === 'solid') return new SolidBuffer(noise(seed, 0, 0).map((value) => value / 255));
  const seedAt = (point) => patches.findLast((patch) => contains(patch.rect, point))?.seed ?? seed;
  const colorAt = (x, y) => noise(seedAt({ x, y }), x, y);
  if (format.model === 'rgb') return packedRgbBuffer(width, height, format, colorAt);
  return ycbcrBuffer(width, height, format, (component, x, y) => colorAt(x, y)[component]);
}

function toItem({ picture, placement: { x, y, transform, crop, scaled, claimed, alpha } }, exact) {
  const { width, height } = picture.buffer.size;
  const inset = picture.buffer.kind === 'solid' ? 0 : exact ? Math.floor(crop) : crop;
  const source = {
    x: inset,
    y: inset,
    width: width - Math.ceil(2 * inset),
    height: height - Math.ceil(2 * inset),
  };
  const stretch = picture.buffer.kind === 'solid' || !exact ? scaled : null;
  const item = itemOf(picture, { x, y, transform, source, ...stretch });
  if (alpha < 1) return { ...item, alpha, opaque: Region.EMPTY };
  if (!claimed || picture.buffer.opaque) return item;
  return { ...item, opaque: Region.of(intersection(moved(claimed, item.target), item.target)) };
}

/** Plays the steps, and calls `paint` with the list of each frame. With `exact`, no image is scaled. */
async function play(steps, exact, paint) {
  const windows = [];
  for (const step of [...steps, { do: 'paint' }]) {
    const index = step.which % windows.length;
    const window = windows[index];
    if (step.do === 'paint') await paint({ size, items: windows.map((window) => toItem(window, exact)) });
    else if (step.do === 'add')
      windows.push({ ...step, patches: [], picture: new Picture(makeBuffer(step.content, [])) });
    else if (!window) continue;
    else if (step.do === 'move') window.placement = step.placement;
    else if (step.do === 'raise') windows.push(...windows.splice(index, 1));
    else if (step.do === 'remove') dispose(windows.splice(index, 1)[0].picture);
    else {
      if (step.do === 'draw') window.patches.push(step);
      else Object.assign(window, { content: step.content, patches: [] });
      const damage = Region.of(step.rect ?? { x: 0, y: 0, width: 99, height: 99 });
      window.picture.update(makeBuffer(window.content, window.patches), damage);
    }
  }
  for (const { picture } of windows) dispose(picture);
}

/** The same list, of pictures that no renderer has a copy of. */
const afresh = (list) => ({
  size,
  items: list.items.map((item) => ({ ...item, picture: new Picture(item.picture.buffer) })),
});

const steps = fc.array(step, { minLength: 20, maxLength: 40 });
const numRuns = runsOr(15);

for (const [name, open] of Object.entries(RENDERERS)) {
  t.test(`drawing only the damage gives the same frames as drawing everything: ${name}`, async (t) => {
    const renderer = open(t);
    const property = fc.asyncProperty(steps, async (steps) => {
      const canvas = new RenderedCanvas(async () => renderer);
      await play(steps, false, async (list) => {
        const whole = afresh(list);
        assert.equal(
          largestDifference(await canvas.paint(() => list, toRgba), await renderFrame(renderer, whole)),
          0,
        );
        for (const { picture } of whole.items) dispose(picture);
      });
      dispose(canvas);
    });
    await t.resolves(fc.assert(property, { numRuns }));
  });
}

for (const name of ['vulkan', 'gles'])
  t.test(`${name} agrees with pixman`, async (t) => {
    const [gpu, pixman] = [RENDERERS[name](t), new PixmanRenderer()];
    const property = fc.asyncProperty(steps, fc.boolean(), (steps, exact) =>
      play(steps, exact, async (list) => {
        const difference = largestDifference(await renderFrame(gpu, list), await renderFrame(pixman, list));
        const filtered = list.items.filter(
          (item) => item.picture.buffer.kind !== 'solid' && !isUnscaled(item),
        );
        // pixman scales video after converting it, and a GPU before. Only on noise is that far apart.
        if (filtered.some(({ picture }) => picture.buffer.format.model === 'ycbcr')) return;
        // pixman weighs the texels of a scaled picture with seven bits, and a GPU with eight or more.
        const rounded = list.items.filter(
          ({ picture: { buffer }, alpha }) =>
            alpha || (buffer.format && !RGBA8_FORMATS.includes(buffer.format)),
        );
        assert.ok(difference <= 1 + 6 * filtered.length + 3 * rounded.length, `they differ by ${difference}`);
      }),
    );
    await t.resolves(fc.assert(property, { numRuns }));
  });
