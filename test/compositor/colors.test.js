// alpha-modifier, color-representation, and wl_shm's formats.
import { writeSync } from 'node:fs';
import t from 'tap';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { FORMATS, YCBCR_FORMATS, ycbcrBuffer } from '../render/formats.js';
import { BLUE, RED } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { watchVulkan } from '../support/gpu.js';

const [IDENTITY, BT709, BT601, BT2020] = [1, 2, 4, 6];
const [FULL, LIMITED] = [1, 2];
const alphaOf = (surface) => surface.client.the('wp_alpha_modifier_v1').getSurface(surface);
const representationOf = (surface) =>
  surface.client.the('wp_color_representation_manager_v1').getSurface(surface);

function share(app, bytes, ...shape) {
  const file = memoryFile(bytes.length);
  writeSync(file.get(), bytes);
  const buffer = app
    .the('wl_shm')
    .createPool(file, bytes.length)
    .createBuffer(0, ...shape);
  dispose(file);
  return buffer;
}

function video(app, format = FORMATS.NV12) {
  const { access, stride } = ycbcrBuffer(200, 100, format, (component) => [100, 90, 200][component]);
  return access((bytes) => share(app, bytes, 200, 100, stride, format.fourcc));
}

for (const renderer of ['pixman', 'vulkan']) {
  t.test(`on ${renderer}`, async (t) => {
    watchVulkan(t);
    const { join, shot } = await openDisplay(t, { renderer });
    const app = await join();
    const { surface } = await app.window({ paint: BLUE });
    async function shows(expected, what) {
      await app.roundtrip();
      const color = (await shot()).at(199, 99);
      const near = [16, 8, 0].every((shift, i) => Math.abs(((color >> shift) & 255) - expected[i]) <= 1);
      t.ok(near, `${what}: ${color.toString(16)}`);
    }

    const veil = (await app.window({ paint: RED })).surface;
    const modifier = alphaOf(veil);
    modifier.setMultiplier(0xffffffff / 5);
    await shows([255, 0, 0], 'alpha waits for the commit');
    veil.commit();
    await shows([51, 0, 204], 'and then lets through what an opaque buffer covered');
    modifier.destroy();
    await shows([51, 0, 204], 'so does its end');
    veil.commit();
    await shows([255, 0, 0], 'which makes the surface opaque again');
    veil.draw(null);

    for (const format of YCBCR_FORMATS) {
      surface.draw(video(app, format));
      await shows([213, 54, 21], `${format.name} in shared memory`);
    }
    const representation = representationOf(surface);
    for (const [coefficients, range, expected] of [
      [BT709, LIMITED, [227, 68, 18]],
      [BT601, FULL, [201, 62, 33]],
      [BT2020, FULL, [206, 65, 29]],
    ]) {
      representation.setCoefficientsAndRange(coefficients, range);
      surface.commit();
      await shows(expected, `coefficients ${coefficients} and range ${range}, without a new buffer`);
    }
    representation.destroy();
    surface.commit();
    await shows([213, 54, 21], 'the default again');
  });
}

t.test('what is offered is listed', async (t) => {
  const app = await (await openDisplay(t)).join();
  const [manager, shm] = [app.the('wp_color_representation_manager_v1'), app.the('wl_shm')];
  await manager.next('done');
  await app.roundtrip();
  t.same(manager.all('supported_alpha_mode'), [[0]]);
  t.same(manager.all('supported_coefficients_and_ranges').sort().join(' '), '1,1 2,1 2,2 4,1 4,2 6,1 6,2');
  const names = shm
    .all('format')
    .map(([code]) => (code < 2 ? code : Buffer.from(Uint32Array.of(code).buffer).toString()));
  t.equal(names.join(' '), '0 1 AB24 XB24 AR30 XR30 AB30 XB30 RG16 NV12 P010 YU12 YUYV');
});

t.test("each mistake gets the protocol's own error", async (t) => {
  const { join } = await openDisplay(t);
  const orphan = (extend, surface) => [extend(surface), surface.destroy()][0];
  const committed = (set, buffer) => (surface) => {
    surface.draw(buffer(surface.client));
    set(representationOf(surface));
    surface.commit();
  };
  const rgb = (app) => app.buffer(2, 2);
  const shm = (length, width, height, stride, name) => (surface) =>
    share(surface.client, Buffer.alloc(length), width, height, stride, FORMATS[name].fourcc);
  const REPRESENTATION = 'wp_color_representation_surface_v1';
  const mistakes = [
    ['wp_alpha_modifier_v1', 0, (surface) => [alphaOf(surface), alphaOf(surface)]],
    ['wp_alpha_modifier_surface_v1', 0, (surface) => orphan(alphaOf, surface).setMultiplier(0)],
    [
      'wp_color_representation_manager_v1',
      1,
      (surface) => [representationOf(surface), representationOf(surface)],
    ],
    [REPRESENTATION, 1, (surface) => representationOf(surface).setAlphaMode(2)],
    [REPRESENTATION, 2, (surface) => representationOf(surface).setCoefficientsAndRange(3, FULL)],
    [REPRESENTATION, 2, (surface) => representationOf(surface).setCoefficientsAndRange(BT709, 0)],
    [REPRESENTATION, 3, committed((one) => one.setCoefficientsAndRange(BT709, FULL), rgb)],
    [REPRESENTATION, 3, committed((one) => one.setCoefficientsAndRange(IDENTITY, FULL), video)],
    [REPRESENTATION, 3, committed((one) => one.setChromaLocation(1), rgb)],
    [REPRESENTATION, 4, (surface) => orphan(representationOf, surface).setAlphaMode(0)],
    ['wl_display', 1, (surface) => representationOf(surface).setChromaLocation(7)],
    ['wl_shm_pool', 1, shm(19, 4, 3, 4, 'NV12')],
    ['wl_shm_pool', 1, shm(99, 3, 2, 3, 'NV12')],
    ['wl_shm_pool', 1, shm(99, 4, 2, 5, 'YUV420')],
    ['wl_shm_pool', 1, shm(99, 3, 2, 6, 'YUYV')],
    ['wl_shm_pool', 1, shm(99, 4, 2, 6, 'P010')],
    ['wl_shm_pool', 1, shm(99, 4, 2, 9, 'RGB565')],
  ];
  for (const [kind, code, mistake] of mistakes) {
    const app = await join();
    mistake(app.surface());
    t.match(await app.error(), { interface: kind, code });
  }
});
