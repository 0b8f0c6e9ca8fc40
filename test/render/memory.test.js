// The memory that renderers keep: whose pixels it shows, and how much of it there is.
import t from 'tap';
import { ARGB8888, XRGB8888 } from '../../dist/graphics/format.js';
import { RenderedCanvas } from '../../dist/render/canvas.js';
import { copies } from '../../dist/render/copies.js';
import { toRgba } from '../../dist/render/rgba.js';
import { dispose } from '../../dist/sys/scope.js';
import { bufferOf, itemOf, pixelAt, RENDERERS, renderFrame } from '../support/rendering.js';

const SIZE = { width: 32, height: 32 };
const [RED, GREY, BLACK] = [
  [255, 0, 0],
  [128, 128, 128],
  [0, 0, 0],
];
const plain = (color, format = XRGB8888) => bufferOf(32, 32, format, () => [...color, 255]);

function colorsIn(image) {
  const pixels = Array.from({ length: 32 * 32 }, (_, i) => pixelAt(image, i % 32, i >> 5));
  return [...new Set(pixels.map(String))];
}

function limitCopies(t, bytes) {
  const { limit } = copies;
  copies.limit = bytes;
  t.teardown(() => (copies.limit = limit));
}

for (const [name, open] of Object.entries(RENDERERS)) {
  t.test(`on ${name}, a source at or past the edge of its buffer shows that buffer`, async (t) => {
    const renderer = open(t);
    const step = 1 / 256;
    const sources = [
      { x: 32, y: 0, width: step, height: 32 },
      { x: 0, y: 32, width: 32, height: step },
      { x: 32, y: 32, width: step, height: step },
      // The permitted step is larger than a pixel for a buffer with a large scale.
      { x: 40, y: 0, width: 4, height: 32 },
      { x: 4, y: 4, width: 32, height: 32 },
    ];
    for (const format of [XRGB8888, ARGB8888]) {
      for (const source of sources) {
        const secret = itemOf(plain(RED, format), { transform: 2 });
        await renderFrame(renderer, { size: SIZE, items: [secret] });
        dispose(secret.picture);
        const item = itemOf(plain(GREY, format), { source, ...SIZE });
        const image = await renderFrame(renderer, { size: SIZE, items: [item] });
        t.same(colorsIn(image), [String(GREY)], `${format.name} ${JSON.stringify(source)}`);
        dispose(item.picture);
      }
    }
    dispose(renderer);
  });
}

for (const name of ['vulkan', 'gles'])
  t.test(
    `on ${name}, copies that no frame needs make room, and one frame cannot exceed the total`,
    async (t) => {
      const renderer = RENDERERS[name](t);
      limitCopies(t, 2 * 32 * 32 * 4);
      const turned = (color, x = 0) => itemOf(plain(color), { transform: 2, x });
      const items = [turned(RED), turned(GREY, 32), turned(RED, 64)];
      const shown = async (items) => {
        const image = await renderFrame(renderer, { size: { width: 96, height: 32 }, items });
        return [0, 32, 64].map((x) => pixelAt(image, x, 0));
      };
      t.same(await shown(items), [RED, GREY, BLACK]);
      t.same(await shown(items.slice(1)), [BLACK, GREY, RED]);
      t.same(await shown(items.slice(0, 2)), [RED, GREY, BLACK], 'an evicted copy is made again');
      dispose(renderer);
    },
  );

t.test("canvases' frames count too", async (t) => {
  const renderer = RENDERERS.pixman();
  limitCopies(t, 2 * 32 * 32 * 4);
  const canvases = [0, 1, 2].map(() => new RenderedCanvas(async () => renderer));
  const items = [itemOf(plain(GREY))];
  const paint = (canvas, size = SIZE) =>
    canvas.paint(
      () => ({ size, items }),
      (pixels) => pixels,
    );
  const first = await paint(canvases[0]);
  await paint(canvases[1]);
  t.equal(await paint(canvases[0]), first, 'a frame is kept while there is room');
  await paint(canvases[1]);
  await paint(canvases[2]);
  const again = await paint(canvases[0]);
  t.not(again, first);
  t.same(colorsIn(toRgba(again)), [String(GREY)]);
  await t.rejects(paint(canvases[1], { width: 64, height: 64 }), { code: 'render.limit' });
  canvases.forEach(dispose);
});
