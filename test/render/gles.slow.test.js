// What only OpenGL ES has: old drivers, optional extensions, fences and a lost context.
import { writeSync } from 'node:fs';
import t from 'tap';
import { XRGB8888 } from '../../dist/graphics/format.js';
import { OPTIONAL_EXTENSIONS } from '../../dist/render/gles/context.js';
import { Egl, extensionCalls } from '../../dist/render/gles/libegl.js';
import { Gl, libgles } from '../../dist/render/gles/libgles.js';
import { pipe } from '../../dist/sys/fd.js';
import { GREEN, RED } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { succeed } from '../support/processes.js';
import { bufferOf, itemOf, pixelAt, RENDERERS, renderFrame } from '../support/rendering.js';
import { differences } from './gles-agreement.js';

function agrees(t, { rgb8, rgb, ycbcr }, what) {
  t.ok(
    rgb8 <= 1 && rgb <= 1 && ycbcr <= 3,
    `${what}: ${rgb8} on 8-bit RGB, ${rgb} on other RGB, ${ycbcr} on video`,
  );
}

/** Replaces a call of the driver until the test ends, or until the result is called. */
function inject(t, calls, name, replacement) {
  const real = calls[name];
  const restore = () => void (calls[name] = real);
  calls[name] = (...args) => replacement(real, ...args);
  t.teardown(restore);
  return restore;
}

const grey = (width = 2) => {
  const item = itemOf(
    bufferOf(width, 1, XRGB8888, () => [9, 9, 9, 0]),
    { transform: 2 },
  );
  return { size: { width: 2, height: 1 }, items: [item] };
};

t.test('it agrees with pixman, whichever extension is turned off', async (t) => {
  agrees(t, await differences(RENDERERS.gles(t)), 'with all');
  for (const name of OPTIONAL_EXTENSIONS)
    agrees(t, await differences(RENDERERS.gles(t, [name])), `without ${name}`);
});

t.test('and on a driver that stops at ES 2.0', async (t) => {
  const env = { ...process.env, MESA_GLES_VERSION_OVERRIDE: '2.0' };
  const { stdout } = await succeed([process.execPath, `${import.meta.dirname}/gles-agreement.js`], { env });
  const [version, found] = JSON.parse(stdout);
  t.match(version, /^OpenGL ES 2\.0/);
  agrees(t, found, version);
});

t.test('the loop goes on while a native fence is pending', async (t) => {
  const gles = RENDERERS.gles(t);
  const [fence, signal] = pipe();
  inject(
    t,
    gles.context,
    'has',
    (real, name) => name.endsWith('native_fence_sync') || real.call(gles.context, name),
  );
  inject(t, extensionCalls(), 'createSync', (real, display) => real(display, Egl.SYNC_FENCE, null));
  inject(t, extensionCalls(), 'dupNativeFence', () => fence.release());
  let done = false;
  const frame = renderFrame(gles, grey()).finally(() => (done = true));
  await succeed(['true']);
  t.equal(done, false);
  writeSync(signal.get(), '!');
  t.same(pixelAt(await frame, 0, 0), [9, 9, 9]);
  signal.reset();
});

t.test('a buffer that is too large for the GPU is left blank', async (t) => {
  const gles = RENDERERS.gles(t);
  t.same(pixelAt(await renderFrame(gles, grey(gles.context.maxSide + 1)), 0, 0), [0, 0, 0]);
  t.same(pixelAt(await renderFrame(gles, grey()), 0, 0), [9, 9, 9]);
});

t.test('a client of a display lives through a lost context', async (t) => {
  const { display, join, shot, logs } = await openDisplay(t, { renderer: 'gles' });
  const app = await join();
  await app.window({ width: 20, height: 20, paint: RED });
  t.equal((await shot()).at(100, 50), RED);
  const first = await display.renderers.get();
  await app.window({ paint: GREEN });
  const restore = inject(t, libgles(), 'getError', () => (restore(), Gl.CONTEXT_LOST));
  t.equal((await shot()).at(100, 50), GREEN);
  t.not(await display.renderers.get(), first);
  t.match(logs, [{ level: 'warn', msg: /reset or removed/ }]);
});
