import { randomBytes } from 'node:crypto';
import { inflateSync } from 'node:zlib';
import { writeSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { encodeFrame, encodePng, isPngOf } from '../../dist/render/png.js';
import { toRgba } from '../../dist/render/rgba.js';
import { DmabufBuffer, MemoryBuffer, SolidBuffer } from '../../dist/graphics/buffer.js';
import { ABGR8888, ARGB8888, RGBA8_FORMATS, XRGB8888 } from '../../dist/graphics/format.js';
import { Region } from '../../dist/graphics/region.js';
import { unwrap } from '../../dist/sys/errors.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { openFds } from '../support/leaks.js';
import { bufferOf, itemOf, pixelAt, RENDERERS, renderFrame } from '../support/rendering.js';

/** The red channel of each row, as digits. */
const reds = (image) =>
  Array.from({ length: image.height }, (_, y) =>
    Array.from({ length: image.width }, (_, x) => pixelAt(image, x, y)[0]).join(''),
  ).join(' ');

/** 123 above 456. */
const digits = (format) => bufferOf(3, 2, format, (x, y) => [1 + x + 3 * y, 0, 0, format.opaque ? 7 : 255]);

const TURNED = ['123 456', '36 25 14', '654 321', '41 52 63', '321 654', '14 25 36', '456 123', '63 52 41'];

for (const [name, open] of Object.entries(RENDERERS)) {
  t.test(name, async (t) => {
    const renderer = open(t);
    const frame = (width, height, ...items) => renderFrame(renderer, { size: { width, height }, items });

    for (const format of RGBA8_FORMATS) {
      const image = await frame(
        4,
        3,
        itemOf(digits(format), { x: 2, y: -1 }),
        itemOf(digits(format), { x: -1, y: 1 }),
      );
      t.equal(reds(image), '0045 2300 5600', `${format.name} is placed and clipped`);
    }

    for (const [transform, expected] of TURNED.entries()) {
      const item = itemOf(digits(XRGB8888), { transform });
      t.equal(
        reds(await frame(item.target.width, item.target.height, item)),
        expected,
        `transform ${transform}`,
      );
    }

    const source = { x: 1, y: 0, width: 2, height: 2 };
    t.equal(reds(await frame(2, 2, itemOf(digits(XRGB8888), { source }))), '23 56', 'a crop');
    t.equal(
      reds(await frame(2, 2, itemOf(digits(XRGB8888), { source, transform: 1 }))),
      '36 25',
      'a turned crop',
    );

    const ramp = bufferOf(4, 1, XRGB8888, (x) => [[255, 0, 200, 255][x], 0, 0, 0]);
    const stretched = await frame(
      4,
      1,
      itemOf(ramp, { source: { x: 1, y: 0, width: 2, height: 1 }, width: 4 }),
    );
    const levels = [0, 1, 2, 3].map((x) => pixelAt(stretched, x, 0)[0]);
    t.same(levels, [0, 50, 150, 200], 'scaling filters, and nothing bleeds in from beyond the crop');
    const vast = itemOf(digits(XRGB8888), {
      x: -(2 ** 30),
      y: -(2 ** 30),
      width: 2 ** 30 + 2,
      height: 2 ** 30 + 1,
    });
    t.equal(reds(await frame(3, 1, vast)), '660', 'a vast target');

    const white = itemOf(new SolidBuffer([1, 1, 1, 1]), { width: 2, height: 1 });
    const veil = bufferOf(3, 1, ABGR8888, () => [51, 0, 20, 51]);
    const veiled = await frame(3, 1, white, itemOf(veil), itemOf(new SolidBuffer([0, 0, 0, 0.2])));
    t.same(pixelAt(veiled, 0, 0), [204, 163, 179], 'a translucent solid');
    t.same(pixelAt(veiled, 1, 0), [255, 204, 224], 'premultiplied alpha');
    t.same(pixelAt(veiled, 2, 0), [51, 0, 20], 'over the background');

    const hidden = digits(XRGB8888);
    hidden.access = () => t.fail('an occluded buffer was read');
    t.equal(reds(await frame(3, 2, itemOf(hidden), itemOf(digits(XRGB8888)))), '123 456');

    await t.test('a target in memory changes only within the damage', async (t) => {
      const list = {
        size: { width: 5, height: 1 },
        items: [itemOf(digits(XRGB8888)), itemOf(veil, { x: 1, width: 1 })],
      };
      const memory = bufferOf(5, 1, ARGB8888, () => [9, 9, 9, 9]);
      const target = unwrap(renderer.createTarget(memory));
      await target.render(list, Region.of({ x: 1, y: -5, width: 3, height: 50 }));
      const expected = [9, 9, 9, 9, 20, 0, 53, 255, 0, 0, 3, 255, 0, 0, 0, 0, 9, 9, 9, 9, 0xab];
      t.same(
        memory.access((bytes) => [...bytes.subarray(0, 21)]),
        expected,
        'junk alpha is 255, the background clear',
      );
      const rendering = target.render(list, Region.of({ x: 0, y: 0, ...list.size }));
      dispose(target);
      await t.resolves(rendering, 'it can be disposed while it renders');
    });

    await t.test('a linear buffer that the device cannot import is mapped', async (t) => {
      const fds = openFds();
      const dmabuf = (modifier, stride) => {
        const fd = memoryFile(32);
        writeSync(fd.get(), Uint8Array.of(0, 0, 7, 0, 0, 0, 0, 0, 0, 0, 8, 0), 0, 12, 8);
        return new DmabufBuffer({ width: 1, height: 2 }, XRGB8888, modifier, [{ fd, offset: 8, stride }]);
      };
      const buffers = [dmabuf(0n, 8), dmabuf(0n, 24), dmabuf(0n, 0), dmabuf(77n, 8)];
      t.same(
        buffers.map((buffer) => renderer.importDmabuf(buffer).ok),
        [true, false, false, false],
      );
      const items = [
        ...buffers.map((buffer, x) => itemOf(buffer, { x })),
        itemOf(buffers[0], { x: 4, transform: 2 }),
      ];
      t.equal(reds(await frame(5, 2, ...items)), '70008 80007', 'the others are blank');
      [...buffers, ...items.map(({ picture }) => picture)].forEach(dispose);
      t.same(openFds(), fds);
    });
  });
}

t.test('long rows stay exact in every transform', async (t) => {
  const [gpus, pixman] = [[RENDERERS.vulkan(t), RENDERERS.gles(t)], RENDERERS.pixman()];
  const strip = bufferOf(3841, 67, XRGB8888, (x, y) => [x, x >> 8, y, 0]);
  for (const transform of TURNED.keys()) {
    const item = itemOf(strip, { transform, x: -1, y: 1 });
    const list = { size: item.target, items: [item] };
    const { data } = await renderFrame(pixman, list);
    for (const gpu of gpus)
      t.equal(Buffer.compare((await renderFrame(gpu, list)).data, data), 0, `${gpu.name}, ${transform}`);
  }
});

t.test('buffers that are too large to copy take nothing from the total', async (t) => {
  const renderer = RENDERERS.vulkan(t);
  const row = new Uint8Array(4 * 16384).fill(5);
  const huge = new MemoryBuffer({ width: 16384, height: 8192 }, XRGB8888, 0, (use) => use(row));
  const items = [0, 1, 2, 3, 4, 5, 6, 7, 8].map((x) =>
    itemOf(huge, { x, transform: 2, source: { x: 0, y: 0, width: 1, height: 1 } }),
  );
  const size = { width: 9, height: 1 };
  t.equal(reds(await renderFrame(renderer, { size, items })), '555555555');
});

t.test('pixels become an opaque PNG', async (t) => {
  const bytes = Uint8Array.from({ length: 24 }, (_, i) => i);
  const rgba = toRgba(
    { size: { width: 2, height: 2 }, stride: 12, bytes },
    { x: 1, y: 0, width: 1, height: 2 },
  );
  const { width, height, data } = PNG.sync.read(await encodePng(rgba));
  t.same([width, height, ...data], [1, 2, 6, 5, 4, 255, 18, 17, 16, 255]);
});

t.test('a PNG of a frame is recognised only if it has exactly those pixels', async (t) => {
  const pixels = { size: { width: 700, height: 500 }, stride: 2816, bytes: randomBytes(2816 * 500) };
  const rect = { x: 3, y: 2, width: 695, height: 498 };
  const png = await encodeFrame(pixels, rect);
  t.ok(png.equals(await encodePng(toRgba(pixels, rect))), 'a frame and its copy give the same file');
  t.ok(await isPngOf(png, pixels, rect));
  const { width, height, data } = toRgba(pixels, rect);
  const recompressed = PNG.sync.write({ width, height, data }, { filterType: 2, deflateLevel: 9 });
  t.ok(await isPngOf(recompressed, pixels, rect), 'however it was compressed');

  const damaged = Buffer.from(png).fill(0, 1000, 1010);
  for (const file of [damaged, png.subarray(0, -1), Buffer.alloc(0)])
    t.notOk(await isPngOf(file, pixels, rect));
  t.notOk(await isPngOf(png, pixels, { ...rect, height: 497 }));
  pixels.bytes[499 * 2816 + 4 * 697] ^= 1;
  t.notOk(await isPngOf(png, pixels, rect), 'the last pixel differs');
});

t.test('a PNG of many bands is one stream with the right checksum', async (t) => {
  // The last band has one row, a band is larger than the image, and a row is larger than a band.
  for (const [width, height] of [
    [1023, 515],
    [5, 3],
    [300_000, 3],
  ]) {
    for (const data of [randomBytes(4 * width * height), Buffer.alloc(4 * width * height, 255)]) {
      const png = await encodePng({ width, height, data });
      t.ok(PNG.sync.read(png).data.equals(data), `${width}x${height}`);
      // pngjs does not check the Adler-32, and zlib does.
      t.equal(inflateSync(png.subarray(png.indexOf('IDAT') + 4, -16)).length, (1 + 4 * width) * height);
    }
  }
});
