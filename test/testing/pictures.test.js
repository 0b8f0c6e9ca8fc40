import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { launchDisplay } from 'waygate/testing';
import { BLACK, BLUE, GREEN, RED, WHITE } from '../support/app.js';
import { until } from '../support/wait.js';
import { colorAt, failure, join, launch } from './support.js';

const readPng = (path) => PNG.sync.read(readFileSync(path));
const written = ({ message }, name) => new RegExp(`^${name}: (.*)$`, 'm').exec(message)[1];
const spotted = (color) => (x, y) => (x < 10 && y < 5 ? color : WHITE);

for (const renderer of ['pixman', 'vulkan']) {
  await t.test(`screenshots of an output, a window and a region, on ${renderer}`, async (t) => {
    const display = await launch(t, { layout: 'floating', renderer });
    const app = await join(display);
    await app.open({ paint: spotted(RED) });
    await app.open({ title: 'cover', paint: BLUE, size: [60, 40] });
    const path = `${display.folder}/new/folder/shot.png`;
    t.same(await display.screenshot({ path }), readFileSync(path));
    t.same(
      [readPng(path).width, colorAt(readPng(path), 0, 0), colorAt(readPng(path), 80, 40)],
      [200, BLACK, BLUE],
    );

    const win = display.window({ title: 'one' });
    const image = await win.pixels();
    t.same(
      [image.width, image.height, colorAt(image, 9, 4), colorAt(image, 10, 4)],
      [40, 20, RED, WHITE],
      'nothing covers it',
    );
    const part = await win.pixels({ region: { x: 9, y: 4, width: 2, height: 1 } });
    t.same([...part.data], [255, 0, 0, 255, 255, 255, 255, 255]);
    await t.rejects(
      win.pixels({ region: { x: 50, y: 0, width: 1, height: 1 }, timeout: 0 }),
      /it is only 40x20/,
    );
  });
}

await t.test('a PNG is shared only while the frame and the part of it stay the same', async (t) => {
  const display = await launch(t);
  const app = await join(display);
  await app.open({ paint: spotted(RED) });
  const corner = async (x) =>
    colorAt(PNG.sync.read(await display.screenshot({ region: { x, y: 0, width: 4, height: 4 } })), 0, 0);
  t.same([await corner(0), await corner(0), await corner(20)], [RED, RED, WHITE]);

  const path = `${display.folder}/same.png`;
  await display.screenshot({ path });
  await display.matchBaseline(path, { timeout: 0 });
  await app.open({ title: 'two', paint: spotted(BLUE) });
  await t.rejects(display.matchBaseline(path, { timeout: 0 }), /50 of \d+ pixels differ/);
  t.equal(await corner(0), BLUE);
});

await t.test('waits for a colour and for stillness', async (t) => {
  const display = await launch(t, { size: '20x10' });
  const window = await (await join(display)).open();
  const win = display.window();
  await t.rejects(win.waitForPixel({ x: 1, y: 1 }, '#fefefe', { timeout: 0 }), /it is #ffffff/);
  await win.waitForPixel({ x: 1, y: 1 }, '#fefefe', { tolerance: 1 });

  let frames = 0;
  let last = Infinity;
  (function draw() {
    window.surface.frame().listen('done', () => frames < last && draw());
    window.paint(spotted(++frames));
  })();
  await win.waitForFrame();
  await t.rejects(win.waitForStill({ duration: 5000, timeout: 50 }), /to be still/);
  await win.waitForStill({ duration: 20, mask: [{ x: 0, y: 0, width: 10, height: 5 }] });
  last = frames + 5;
  // If this process is held up between two frames, the window is still, too.
  await until(() => frames === last);
  await window.surface.client.roundtrip();
  await win.waitForStill();
  t.equal(colorAt(await win.pixels(), 0, 0), last);
});

await t.test('baselines', async (t) => {
  const updating = await launch(t, { updateBaselines: true });
  const path = `${updating.folder}/baselines/one.png`;
  await (await join(updating)).open({ paint: spotted(RED) });
  await updating.window().matchBaseline(path);
  const stored = readFileSync(path);

  await t.test('are matched, and never written unasked', async (t) => {
    const display = await launch(t);
    const window = await (await join(display)).open({ paint: spotted(GREEN) });
    const win = display.window();
    const error = await failure(win.matchBaseline(path, { timeout: 0 }));
    t.match(error.message, /50 of 20000 pixels differ/);
    t.same(
      ['expected', 'actual', 'diff'].map((name) => colorAt(readPng(written(error, name)), 0, 0)),
      [RED, GREEN, RED],
    );
    t.equal(colorAt(readPng(written(error, 'diff')), 10, 0), WHITE);
    t.same(readFileSync(path), stored);

    await win.matchBaseline(path, { maxDiffPixels: 50 });
    await win.matchBaseline(path, { mask: [{ x: 0, y: 0, width: 10, height: 5 }] });
    await t.rejects(
      win.matchBaseline(path, { mask: [{ x: 0, y: 0, width: 9, height: 5 }], timeout: 0 }),
      / 5 of/,
    );
    const region = { x: 0, y: 0, width: 20, height: 20 };
    await t.rejects(
      win.matchBaseline(path, { region, timeout: 0 }),
      /it is 20x20 pixels, and the baseline 200x100/,
    );

    const retried = win.matchBaseline(path);
    window.paint(spotted(0xfe0000));
    await retried;
    await t.rejects(win.matchBaseline(path, { threshold: 0, timeout: 0 }), /50 of/);

    const absent = `${display.folder}/absent.png`;
    await t.rejects(win.matchBaseline(absent), {
      code: 'testing.no-baseline',
      message: /WAYGATE_UPDATE_BASELINES=1/,
    });
    t.notOk(existsSync(absent));
    writeFileSync(absent, 'not an image');
    await t.rejects(win.matchBaseline(absent), { code: 'testing.bad-baseline' });
  });
});

await t.test('a failure leaves one HTML file, in which what programs say stays text', async (t) => {
  const display = await launch(t);
  const markup = '</td></table></title><script>document.title=1</script><img src=x>';
  const window = await (await join(display)).open({ title: markup });
  await display.spawn(['echo', markup]).exited;
  await display.window().type('a');
  window.paint(RED);
  await display.waitForPixel({ x: 0, y: 0 }, '#ff0000');
  t.same(readdirSync(display.folder), [], 'nothing is written while all goes well');

  const error = await failure(display.window({ title: `${markup}!` }).waitFor({ timeout: 0 }));
  const page = readFileSync(written(error, 'trace'), 'utf8');
  t.notMatch(page, /<script|<img|href="(?!#|data:image\/png)/);
  t.match(page, /echo stdout<td>&#60;\/td&#62;/);
  t.match(page, /xdg_toplevel#\d+\.set_title\(&#34;&#60;/);
  t.match(
    page,
    /pictures\.test\.js:\d+.*window\(\)\.type\(&#39;a&#39;\).*\n.*\n.*before.*#picture-0.*after.*#picture-1/,
  );
  const pictures = [...page.matchAll(/base64,([^"]+)/g)].map(([, data]) =>
    PNG.sync.read(Buffer.from(data, 'base64')),
  );
  t.same(
    pictures.map((picture) => colorAt(picture, 0, 0)),
    [WHITE, RED],
    'each picture is in it once',
  );

  await display.close();
  await display.saveTrace(`${display.folder}/late.html`);
  t.match(readFileSync(`${display.folder}/late.html`, 'utf8'), /<h1>Failed: window/);
});

await t.test('video', async (t) => {
  const path = `${t.testdir()}/run.mp4`;
  await t.test('is recorded', async (t) => {
    const display = await launch(t, { size: '201x101', video: path, renderer: 'vulkan' });
    await (await join(display)).open({ paint: RED });
    await display.output().configure({ transform: '90' });
    await display.close();
  });
  const rgb = execFileSync(
    'ffmpeg',
    ['-v', 'error', '-i', path, '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-'],
    { maxBuffer: 1 << 28 },
  );
  const frame = 202 * 102 * 3;
  const redness = (start, x) => rgb[start + 3 * (50 * 202 + x)] > 200;
  t.equal(rgb.length % frame, 0);
  t.same(
    [redness(0, 100), redness(rgb.length - frame, 100), redness(rgb.length - frame, 10)],
    [false, true, false],
    'from black to an upright red window',
  );

  await t.rejects((await launchDisplay({ video: `${path}.unknown` })).close(), {
    code: 'testing.video-failed',
  });
});

await t.test('a loop of nothing but screenshots still lets programs draw', async (t) => {
  const display = await launch(t, { size: '1280x720' });
  const window = await (await join(display)).open({ paint: RED });
  window.paint(BLUE);
  let image;
  for (let tries = 0; tries < 100 && !(image && colorAt(image, 1279, 719) === BLUE); tries++)
    image = await display.pixels();
  t.same([colorAt(image, 0, 0), colorAt(image, 1279, 719)], [BLUE, BLUE]);
  t.same([image.data.byteOffset, image.data.buffer.byteLength], [0, 1280 * 720 * 4]);
});

await t.test('a raw screenshot keeps its pixels while later ones come and go', async (t) => {
  const display = await launch(t, { size: '1920x1080' });
  const app = await join(display);
  await app.open({ paint: RED });
  const first = await display.window().pixels();
  const kept = Buffer.from(first.data);
  await app.open({ title: 'two', paint: BLUE });
  // This is several times the memory after which V8 collects, so the later ones get the pages of earlier ones.
  for (let count = 0; count < 30; count++) {
    const image = await display.window({ title: 'two' }).pixels();
    t.same([colorAt(image, 0, 0), colorAt(image, 1919, 1079)], [BLUE, BLUE]);
  }
  t.ok(kept.equals(first.data));
});
