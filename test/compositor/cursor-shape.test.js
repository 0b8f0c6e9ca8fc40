// cursor-shape-v1, and the Xcursor themes that its shapes come from.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import t from 'tap';
import { BLACK, BLUE, GREEN, RED, WHITE } from '../support/app.js';
import { openDisplay } from '../support/display.js';

const SHAPE = { default: 1, pointer: 4, wait: 6, text: 9, notAllowed: 15, dndAsk: 35 };
const [YELLOW, GREY] = [0xffff00, 0x808080];

/** An Xcursor file with a square of one colour for each nominal size. The hotspot is a quarter of the way in. */
function xcursor(colours) {
  const IMAGE = 0xfffd0002;
  const images = Object.entries(colours).map(([size, colour]) => [
    ...[36, IMAGE, size, 1, size, size, size / 4, size / 4, 0],
    ...Array(size * size).fill(0xff000000 | colour),
  ]);
  const offset = (index) => 4 * (4 + 3 * images.length + images.slice(0, index).flat().length);
  const table = images.flatMap((image, index) => [IMAGE, image[2], offset(index)]);
  return Buffer.from(
    Uint32Array.of(0x72756358, 16, 0x10000, images.length, ...table, ...images.flat()).buffer,
  );
}

const home = t.testdir();
for (const [path, content] of Object.entries({
  '.local/share/icons/mine/index.theme': '[Icon Theme]\nInherits=absent,parent\n',
  '.local/share/icons/mine/cursors/default': xcursor({ 8: RED, 16: YELLOW }),
  '.local/share/icons/mine/cursors/not-allowed': xcursor({ 8: WHITE }),
  '.icons/parent/index.theme': '[Icon Theme]\nInherits=grandparent\n',
  '.icons/parent/cursors/text': xcursor({ 8: GREEN }),
  '.icons/grandparent/index.theme': '[Icon Theme]\nInherits=mine\n',
  '.icons/grandparent/cursors/pointer': xcursor({ 8: BLUE }),
  '.icons/default/index.theme': '[Icon Theme]\nInherits=absent\n',
  '.icons/Adwaita/cursors/wait': xcursor({ 8: YELLOW }),
  '.icons/damaged/cursors/default': xcursor({ 8: RED }).subarray(0, 100),
})) {
  mkdirSync(dirname(`${home}/${path}`), { recursive: true });
  writeFileSync(`${home}/${path}`, content);
}
delete process.env.XCURSOR_PATH;
Object.assign(process.env, { HOME: home, XCURSOR_SIZE: '8' });

/** A grey window with the pointer at 20,20. */
async function pointAtWindow(t, { theme = 'mine', version = 2, ...options } = {}) {
  process.env.XCURSOR_THEME = theme;
  const display = await openDisplay(t, options);
  const app = await display.join();
  const { pointer } = await app.devices();
  await app.window({ paint: GREY });
  display.seat.pointer.moveTo({ x: 20, y: 20 });
  await app.roundtrip();
  const device = app.bind('wp_cursor_shape_manager_v1', { version }).getPointer(pointer);
  async function shot() {
    await app.roundtrip();
    return display.shot(undefined, { cursor: true });
  }
  return { ...display, app, device, serial: pointer.last('enter')[0], shot };
}

await t.test('a shape comes from the theme, or from one that it inherits', async (t) => {
  const { device, serial, shot } = await pointAtWindow(t);
  const { at } = await shot();
  t.same([at(17, 17), at(18, 18), at(25, 25), at(26, 26)], [GREY, RED, RED, GREY], 'placed by its hotspot');
  for (const [name, colour] of Object.entries({
    notAllowed: WHITE,
    text: GREEN,
    pointer: BLUE,
    default: RED,
  })) {
    device.setShape(serial, SHAPE[name]);
    t.equal((await shot()).at(20, 20), colour, name);
  }
  device.setShape(serial, SHAPE.wait);
  t.equal(
    (await shot()).at(20, 20),
    YELLOW,
    'one that the circle of inherited themes lacks comes from Adwaita',
  );
  t.equal(process.env.XCURSOR_PATH, undefined);
});

await t.test('a scaled output gets the larger image', async (t) => {
  const { at } = await (await pointAtWindow(t, { scale: 2 })).shot();
  t.same([at(35, 35), at(36, 36), at(51, 51), at(52, 52)], [GREY, YELLOW, YELLOW, GREY]);
});

await t.test('a damaged theme still leaves a cursor', async (t) => {
  const { at } = await (await pointAtWindow(t, { theme: 'damaged' })).shot();
  t.notOk([GREY, RED].includes(at(21, 23)));
});

await t.test('only the client under the pointer chooses, with the serial of its latest entry', async (t) => {
  const { device, serial, shot, join, seat } = await pointAtWindow(t, {
    layout: 'floating',
    width: 40,
    height: 40,
  });
  const other = await join();
  const { pointer } = await other.devices();
  other.the('wp_cursor_shape_manager_v1').getPointer(pointer).setShape(serial, SHAPE.text);
  await other.roundtrip();
  device.setShape(serial - 1, SHAPE.text);
  t.equal((await shot()).at(20, 20), RED);

  device.setShape(serial, SHAPE.text);
  t.equal((await shot()).at(20, 20), GREEN);
  seat.pointer.moveTo({ x: 2, y: 2 });
  const { at } = await shot();
  t.same([at(2, 2), at(20, 2)], [RED, BLACK], 'the choice ends when the pointer leaves');
});

await t.test("a shape that the client's version does not have is an error", async (t) => {
  for (const [version, shape] of [
    [2, 0],
    [2, 37],
    [1, SHAPE.dndAsk],
  ]) {
    const { app, device, serial } = await pointAtWindow(t, { version });
    device.setShape(serial, shape);
    t.has(await app.error(), { interface: 'wp_cursor_shape_device_v1', code: 1 });
  }
});
