// The debug overlay and the model viewer, driven through waygate/testing.
import t from 'tap';
import { launchDisplay } from '../../dist/testing/index.js';
import { watchShaders } from '../support/shaders.js';
import { example } from '../support/toolkit.js';

watchShaders(t);
const env = { XDG_CACHE_HOME: process.env.XDG_CACHE_HOME };
const [ACCENT, TRACK, HOVER] = ['#3d8bfd', '#39404e', '#4c566a'];
const close = { tolerance: 6 };
/** A point of the overlay's row, at a share of its width. */
const onRow = (row, share) => ({ x: 16 + 240 * share, y: 18 + 26 * row });

async function start(t, ...args) {
  const display = await launchDisplay({ size: '720x450', timeout: 120_000 });
  t.teardown(() => display.close());
  const program = display.spawn([process.execPath, ...args], { env });
  const win = display.window({});
  await win.waitFor();
  return { display, program, win };
}

async function drag({ mouse }, from, to) {
  await mouse.move(from);
  await mouse.down();
  await mouse.move(to);
  await mouse.up();
}

t.test("the model viewer's slider moves the shadow", async (t) => {
  const { display, program, win } = await start(t, example('model-viewer'), '--paused', '--validate');
  const look = async (region) => (await win.pixels({ region })).data.filter((_, i) => i % 4 === 1);
  const brightness = async (region) =>
    (await look(region)).reduce((sum, value) => sum + value, 0) / (region.width * region.height);
  const [left, right] = [
    [230, 320],
    [540, 305],
  ].map(([x, y]) => ({ x, y, width: 16, height: 8 }));
  const shaded = async () => [(await brightness(left)) < 120, (await brightness(right)) < 120];

  t.same(await shaded(), [false, true]);
  await drag(display, onRow(0, 0.4), onRow(0, 0.875));
  await win.waitForPixel(onRow(0, 0.86), ACCENT, close);
  t.same(await shaded(), [true, false], 'the sun is on the other side, and the camera has stayed');

  await display.mouse.click(onRow(1, 0.5));
  await win.waitForPixel({ x: 27, y: 53 }, HOVER, close);
  t.same(await shaded(), [false, false]);

  const ridge = { x: 380, y: 135, width: 40, height: 30 };
  t.ok(new Set(await look(ridge)).size > 3, 'the edge of the roof is smooth');
  await display.mouse.click(onRow(2, 0.5));
  await win.waitForPixel({ x: 27, y: 79 }, HOVER, close);
  t.equal(new Set(await look(ridge)).size, 2, 'and has only roof and sky without multisampling');
  await win.close();
  t.same([await program.waitForExit(), program.stderr], [0, '']);
});

t.test("the overlay's widgets give values, and keep their clicks from the app", async (t) => {
  const script = `
    import { openApp } from '${new URL('../../dist/client/index.js', import.meta.url)}';
    const app = await openApp({ paused: true, validate: true });
    let [level, clicks, last] = [0, 0, ''];
    app.on('button', ({ pressed, x }) => console.log('app', pressed, x));
    await app.run(({ overlay, draw }) => {
      draw([]);
      level = overlay.slider('Level', level, { max: 1, step: 0.1 });
      overlay.button('Same');
      if (overlay.button('Same')) clicks++;
      overlay.frameTimes();
      if (last !== (last = 'level ' + level + ', clicks ' + clicks)) console.log(last);
    });`;
  const { display, program, win } = await start(t, '--input-type=module', '-e', script);
  await win.waitForPixel(onRow(0, 0.9), TRACK, close);
  await drag(display, onRow(0, 0.9), { x: 16 + 240 * 0.29, y: 400 });
  await program.waitForOutput('level 0.3, clicks 0');
  await display.mouse.click(onRow(1, 0.1));
  await drag(display, onRow(2, 0.1), { x: 500, y: 300 });
  await display.mouse.click(onRow(2, 0.1), { count: 2 });
  await program.waitForOutput('clicks 2');
  await win.waitForPixel({ x: 255, y: 159 }, ACCENT, close);
  await display.mouse.click({ x: 600, y: 300 });
  await program.waitForOutput('app false 600');
  t.same(program.stdout.match(/^app.*|clicks [1-9]/gm), [
    'clicks 1',
    'clicks 2',
    'app true 600',
    'app false 600',
  ]);

  const { data } = await win.pixels({ region: { x: 20, y: 20, width: 10, height: 14 } });
  const dots = Array.from({ length: 7 }, (_, y) =>
    [0, 1, 2, 3, 4].map((x) => (data[(20 * y + 2 * x) * 4] === 255 ? '#' : '.')).join(''),
  );
  t.same(dots, [...Array(6).fill('#....'), '#####'], 'the label starts with an L');
  t.equal(program.stderr, '');
});
