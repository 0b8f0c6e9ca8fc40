import t from 'tap';
import { BLACK, BLUE, RED } from '../support/app.js';
import { openDisplay } from '../support/display.js';

const [FULL, HALF] = [0xffffffff, 0x80808080];

for (const renderer of ['pixman', 'vulkan']) {
  await t.test(`a buffer of one colour is shown, stretched and blended by ${renderer}`, async (t) => {
    const { join, shot } = await openDisplay(t, { renderer });
    const app = await join();
    const { surface: parent } = await app.window({ paint: BLUE });
    const surface = app.surface();
    const subsurface = app.the('wl_subcompositor').getSubsurface(surface, parent);
    subsurface.setDesync();
    subsurface.setPosition(10, 10);
    parent.commit();
    async function show(...rgba) {
      surface.draw(app.the('wp_single_pixel_buffer_manager_v1').createU32RgbaBuffer(...rgba));
      await app.roundtrip();
      return (await shot()).at;
    }

    let at = await show(FULL, 0, 0, FULL);
    t.same([at(9, 10), at(10, 10), at(11, 10), at(10, 11)], [BLUE, RED, BLUE, BLUE], 'it is one pixel');
    app.the('wp_viewporter').getViewport(surface).setDestination(30, 20);
    at = await show(0x12121212, 0x34343434, 0x56565656, FULL);
    t.same([at(10, 10), at(39, 29), at(40, 29), at(39, 30)], [0x123456, 0x123456, BLUE, BLUE]);
    t.equal((await show(HALF, 0, 0, HALF))(20, 20), 0x80007f, 'its alpha is premultiplied');
    t.equal((await show(0, 0, 0, 0))(20, 20), BLUE);
  });
}

await t.test('the buffer outlives its manager, and is released', async (t) => {
  const { join, shot } = await openDisplay(t);
  const app = await join();
  const { surface } = await app.toplevel();
  const manager = app.bind('wp_single_pixel_buffer_manager_v1');
  const [red, black] = [FULL, 0].map((level) => manager.createU32RgbaBuffer(level, 0, 0, FULL));
  manager.destroy();
  app.the('wp_viewporter').getViewport(surface).setDestination(200, 100);
  surface.draw(red);
  await app.roundtrip();
  t.equal((await shot()).at(199, 99), RED);
  surface.draw(black);
  t.same(await app.heard(red), ['release']);
  t.equal((await shot()).at(199, 99), BLACK);
});
