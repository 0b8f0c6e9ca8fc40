// An app's window on other compositors.
import t from 'tap';
import { openApp } from '../../dist/client/index.js';
import { f32, vec4 } from '../../dist/gpu/index.js';
import { dispose } from '../../dist/sys/scope.js';
import { watchVulkan } from '../support/gpu.js';
import { awaitPicture, startSway, startWeston } from '../support/hosts.js';
import { waitFor } from '../support/wait.js';

/** Red and green in stripes of one pixel, which any scaling would blur. */
async function showStripes(t, host, options) {
  const app = await openApp({ display: host.socket, appId: 'stripes', paused: true, ...options });
  t.teardown(() => dispose(app));
  const stripes = app.gpu.renderPipeline({
    fragment(_varyings, _bindings, { coord }) {
      const odd = coord.x.floor().mod(2);
      return vec4(f32(1).sub(odd), odd, 0, 1);
    },
  });
  const drawable = stripes.drawable({});
  return { app, running: app.run((frame) => frame.draw([drawable])) };
}

function stripedPixels({ width, height, at }) {
  let count = 0;
  for (let y = 0; y < height; y++)
    for (let x = 0; x + 1 < width; x++) count += at(x, y) === 0xff0000 && at(x + 1, y) === 0xff00 ? 2 : 0;
  return count;
}

const covers = (t, host, width, height) =>
  t.resolves(
    awaitPicture(host, (picture) => stripedPixels(picture) === width * height),
    `${width}x${height}`,
  );

t.test('sway', async (t) => {
  watchVulkan(t);
  const sway = await startSway(t, { width: 320, height: 240 });
  await sway.plugKeyboard();
  const { app, running } = await showStripes(t, sway);
  await covers(t, sway, 320, 240);
  await sway.swaymsg('[app_id=stripes] floating enable, resize set 100 80, move position 0 0');
  await covers(t, sway, 100, 80);
  await sway.swaymsg('output * scale 2');
  await covers(t, sway, 200, 160);

  let typed = '';
  const entered = waitFor('the Return key', (resolve) =>
    app.on('key', ({ key }) => key === 'Return' && resolve()),
  );
  app.on('key', ({ text, repeat }) => repeat || (typed += text));
  await sway.run('wtype', 'Grüße €\n');
  await entered;
  t.equal(typed, 'Grüße €');

  await sway.swaymsg('[app_id=stripes] kill');
  await t.resolves(running);
});

t.test('weston', async (t) => {
  watchVulkan(t);
  const weston = await startWeston(t, { width: 320, height: 240, scale: 2 });
  const floating = await showStripes(t, weston, { width: 100, height: 60 });
  await covers(t, weston, 200, 120);
  dispose(floating.app);

  const { running } = await showStripes(t, weston, { fullscreen: true });
  await covers(t, weston, 640, 480);
  await Promise.all([t.rejects(running, { code: 'client.disconnected' }), weston.stop()]);
});
