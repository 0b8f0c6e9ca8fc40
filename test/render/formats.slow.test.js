import { writeSync } from 'node:fs';
import t from 'tap';
import { DmabufBuffer, SolidBuffer } from '../../dist/graphics/buffer.js';
import { packedPlanes, PIXEL_FORMATS, XRGB8888 } from '../../dist/graphics/format.js';
import { Region } from '../../dist/graphics/region.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import {
  bufferOf,
  itemOf,
  largestDifference,
  pixelAt,
  RENDERERS,
  renderFrame,
} from '../support/rendering.js';
import {
  decodeWithFfmpeg,
  encodeWithFfmpeg,
  FORMATS,
  packedRgbBuffer,
  tightBuffer,
  YCBCR_FORMATS,
  ycbcrBuffer,
} from './formats.js';

const renderers = Object.entries(RENDERERS).map(([name, open]) => [name, open(t)]);
const show = (renderer, item, ...above) =>
  renderFrame(renderer, { size: item.target, items: [item, ...above] });
const distance = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

/** Patches of 8 by 8 pixels, in 125 colours from all over the RGB cube. */
const chart = { width: 200, height: 40 };
const LEVELS = [0, 37, 128, 201, 255];
const patches = Array.from({ length: 125 }, (_, i) => [8 * (i % 25) + 4, 8 * Math.floor(i / 25) + 4]);
const rgba = Buffer.alloc(4 * chart.width * chart.height).map((_, at) => {
  const [x, y] = [((at >> 2) % chart.width) >> 3, Math.floor((at >> 2) / chart.width) >> 3];
  return [LEVELS[x % 5], LEVELS[Math.floor(x / 5)], LEVELS[y], 255][at & 3];
});

t.test('flat colours agree with ffmpeg to 2/255', async (t) => {
  const encodings = ['bt601', 'bt709', 'bt2020'].flatMap((coefficients) =>
    ['limited', 'full'].map((range) => ({ coefficients, range })),
  );
  for (const format of YCBCR_FORMATS) {
    const bytes = encodeWithFfmpeg(rgba, chart, format);
    for (const [index, theirs] of decodeWithFfmpeg(bytes, chart, format, encodings).entries())
      for (const [name, renderer] of renderers) {
        const encoding = encodings[index];
        const ours = await show(renderer, { ...itemOf(tightBuffer(bytes, chart, format)), encoding });
        const worst = Math.max(
          ...patches.map((at) => distance(pixelAt(ours, ...at), pixelAt(theirs, ...at))),
        );
        t.ok(worst <= 2, `${format.name} ${Object.values(encoding).join(' ')} on ${name} is within ${worst}`);
      }
  }
});

for (const [name, renderer] of renderers) {
  t.test(name, async (t) => {
    const white = itemOf(new SolidBuffer([1, 1, 1, 1]), { width: 3, height: 2 });
    for (const format of PIXEL_FORMATS.filter(({ model }) => model === 'rgb')) {
      const buffer = packedRgbBuffer(3, 2, format, (x, y) =>
        x === 2 && y ? [82, 0, 33, 85] : [0, 255, 0, 255],
      );
      const image = await show(renderer, white, itemOf(buffer));
      const expected = format.opaque ? [82, 0, 33] : [252, 170, 203];
      t.same([pixelAt(image, 1, 1), pixelAt(image, 2, 1)], [[0, 255, 0], expected], format.name);
    }

    const red = (width, height) =>
      ycbcrBuffer(width, height, FORMATS.NV12, (component) => [81, 90, 240][component]);
    const guessed = [await show(renderer, itemOf(red(4, 576))), await show(renderer, itemOf(red(4, 578)))];
    const [standard, high] = guessed.map((image) => pixelAt(image, 0, 0)[1]);
    t.same([standard, high], [0, 24], 'BT.601 is assumed up to 576 rows, and BT.709 above');

    for (const format of YCBCR_FORMATS) {
      const padded = ycbcrBuffer(8, 8, format, (_, x, y) =>
        Math.min(x, y) < 2 || Math.max(x, y) >= 6 ? 0 : 128,
      );
      for (const width of [4, 13]) {
        const source = { x: 2, y: 2, width: 4, height: 4 };
        const { data } = await show(renderer, itemOf(padded, { source, width, height: width }));
        t.same(
          [...new Set(data)],
          [130, 255],
          `what is cropped from ${format.name} does not bleed in at ${width} pixels`,
        );
      }
    }

    // Blue rises by 40 levels from one chroma sample to the next.
    const steps = ycbcrBuffer(6, 6, FORMATS.NV12, (component, x, y) =>
      component === 1 ? 128 + 11.3 * (x + y) : 128,
    );
    for (const [x, y] of [
      [0, 0],
      [0.5, 0],
      [0, 0.5],
      [0.5, 1],
    ]) {
      const encoding = { range: 'full', chromaLocation: { x, y } };
      const [, , blue] = pixelAt(await show(renderer, { ...itemOf(steps), encoding }), 2, 2);
      t.ok(Math.abs(blue - (208 - 20 * (x + y))) <= 2, `chroma at ${x},${y} gives ${blue}`);
    }

    for (const buffer of [
      new SolidBuffer([1, 0, 0, 1]),
      bufferOf(3, 2, XRGB8888, () => [255, 0, 0, 7]),
      red(3, 2),
    ]) {
      const faded = { ...itemOf(buffer, { width: 3, height: 2 }), alpha: 0.2, opaque: Region.EMPTY };
      const colors = [await show(renderer, faded), await show(renderer, white, faded)].map((image) =>
        pixelAt(image, 2, 1),
      );
      t.same(
        colors,
        [
          [51, 0, 0],
          [255, 204, 204],
        ],
        `alpha multiplies ${buffer.format?.name ?? 'a solid'}`,
      );
    }

    for (const format of YCBCR_FORMATS) {
      const memory = ycbcrBuffer(7, 5, format, (component, x, y) => 60 + 40 * component + 9 * x - 7 * y);
      const planes = packedPlanes(memory.size, format, memory.stride).map(({ offset, stride, end }) => {
        const fd = memoryFile(8 + end - offset);
        memory.access((bytes) => writeSync(fd.get(), bytes, offset, end - offset, 8));
        return { fd, offset: 8, stride };
      });
      const dmabuf = new DmabufBuffer(memory.size, format, 0n, planes);
      const item = itemOf(dmabuf);
      t.equal(
        largestDifference(await show(renderer, item), await show(renderer, itemOf(memory))),
        0,
        `${format.name} with an fd for each plane`,
      );
      [dmabuf, item.picture].forEach(dispose);
    }
  });
}

t.test('pixman converts a large video in bands, and a huge one only where it looks', async (t) => {
  const { pixman, vulkan, gles } = Object.fromEntries(renderers);
  const large = ycbcrBuffer(
    900,
    700,
    FORMATS.NV12,
    (component, x, y) => 128 + 40 * Math.sin(component + x / 90 + y / 30),
  );
  for (const shape of [
    { width: 1000, height: 777 },
    { transform: 1 },
    { transform: 3, width: 50, height: 70 },
  ]) {
    const item = itemOf(large, shape);
    for (const gpu of [vulkan, gles]) {
      const difference = largestDifference(await show(pixman, item), await show(gpu, item));
      t.ok(difference <= 4, `${JSON.stringify(shape)} differs by ${difference} from ${gpu.name}`);
    }
  }

  const bytes = new Uint8Array(1.5 * 16384 ** 2);
  const before = process.memoryUsage.rss();
  const image = await show(
    pixman,
    itemOf(tightBuffer(bytes, { width: 16384, height: 16384 }, FORMATS.NV12), { width: 20, height: 20 }),
  );
  t.same(pixelAt(image, 19, 19), [0, 77, 0]);
  t.ok(process.memoryUsage.rss() - before < 200e6, 'without a gigabyte for the result');
});

t.test('the renderers agree on rows that are long, odd and cropped', async (t) => {
  for (const format of YCBCR_FORMATS) {
    const buffer = ycbcrBuffer(
      2501,
      7,
      format,
      (component, x, y) => 128 + 30 * Math.sin(component + x / 5 + y / 3),
    );
    for (const shape of [{}, { transform: 1 }, { transform: 6, width: 3000, height: 11 }]) {
      const item = itemOf(buffer, { source: { x: 1, y: 1, width: 2500, height: 6 }, ...shape });
      const [pixman, ...gpus] = await Promise.all(renderers.map(([, renderer]) => show(renderer, item)));
      // Mesa's software drivers round interpolated chroma to 8 bits, and blue doubles that error.
      const difference = Math.max(...gpus.map((gpu) => largestDifference(pixman, gpu)));
      t.ok(
        difference <= (shape.width ? 8 : 3),
        `${format.name} ${JSON.stringify(shape)} differs by ${difference}`,
      );
    }
  }
});
