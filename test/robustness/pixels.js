// Scenes at the limit of pixels, for the benchmark. They are built as the structures are, and the blow composes them.
import { ARGB8888, packedPlanes, PIXEL_FORMATS, rowBytes, XRGB8888 } from '../../dist/graphics/format.js';
import { shmCode } from '../../dist/protocols/shm.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { MAX_SIDE } from '../../dist/sys/size.js';
import { BUDGETS } from '../../dist/wire/limits.js';

const SCREEN = { width: 1920, height: 1080 };
const [NV12, ARGB2101010] = ['NV12', 'ARGB2101010'].map((name) =>
  PIXEL_FORMATS.find((it) => it.name === name),
);
/** The window that the layers lie on takes a little. */
const LIMIT = BUDGETS['pixels on surfaces'] - 4 * MAX_SIDE;

/** The client never touches its memory, so each page costs the daemon a fault. */
function sparseBuffer(app, size, format) {
  const stride = rowBytes(size.width, format.planes[0]);
  const bytes = packedPlanes(size, format, stride).at(-1).end;
  const file = memoryFile(bytes);
  const pool = app.the('wl_shm').createPool(file, bytes);
  file.reset();
  return pool.createBuffer(0, size.width, size.height, stride, shmCode(format));
}

/** Builds translucent layers that all show one buffer, with `pixels` between them. `arrange` places each. */
function layers(shapeFor, format, arrange) {
  return async (app, pixels) => {
    const { count, ...size } = shapeFor(pixels);
    const { surface: window } = await app.window({ width: 1, height: 1 });
    const buffer = sparseBuffer(app, size, format);
    for (let index = 0; index < count; index++) {
      const surface = app.surface();
      const link = app.the('wl_subcompositor').getSubsurface(surface, window);
      link.setDesync();
      link.setPosition(-SCREEN.width / 2, -SCREEN.height / 2);
      app
        .the('wp_alpha_modifier_v1')
        .getSurface(surface)
        .setMultiplier(2 ** 31);
      arrange?.(app, surface);
      surface.draw(buffer);
      if (index % 100 === 99) await app.roundtrip();
    }
    window.commit();
    return () => capture(app);
  };
}

/** Resolves when the screen has been composed and copied. */
async function capture(app) {
  const frame = app.the('zwlr_screencopy_manager_v1').captureOutput(0, app.the('wl_output'));
  const [, width, height] = await frame.next('buffer');
  frame.copy(sparseBuffer(app, { width, height }, XRGB8888));
  await frame.next('ready');
}

const sized = (size) => (pixels) => ({ ...size, count: Math.floor(pixels / (size.width * size.height)) });
const halves = (pixels) => ({ width: MAX_SIDE, height: Math.floor(pixels / MAX_SIDE / 2), count: 2 });

function turnAndFit(app, surface) {
  surface.setBufferTransform(1);
  app.the('wp_viewporter').getViewport(surface).setDestination(SCREEN.width, SCREEN.height);
}

const SCENES = {
  'in 1080p layers of video': layers(sized(SCREEN), NV12),
  'in layers of 363x363': layers(sized({ width: 363, height: 363 }), ARGB8888),
  'in two 10-bit buffers, turned and scaled': layers(halves, ARGB2101010, turnAndFit),
};

/** Each is a structure, and the options of the display that composes it. */
export const PIXELS = Object.fromEntries(
  Object.entries(SCENES).flatMap(([name, build]) =>
    ['pixman', 'vulkan', 'gles'].map((renderer) => [
      `pixels ${name}, on ${renderer}`,
      [LIMIT, build, { renderer }],
    ]),
  ),
);
