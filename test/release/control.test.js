// The control socket, spoken as the release's `waygate ctl` speaks it: one line each way, and the server hangs up.
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { PNG } from 'pngjs';
import t from 'tap';
import { startWaygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { showGradient, SIZE } from './picture.js';

const folder = scratch(t);
const [socket, control] = [`${folder.path}/display`, `${folder.path}/control`];
const config = folder.write('waygate.toml', '[[start]]\ncommand = ["sleep", "600"]\ngrant = ["clipboard"]');
const flags = ['--size', SIZE, '--socket', socket, '--control', control, '--config', config];
const daemon = startWaygate(['serve', '--backend', 'headless', '--ready-fd', '1', ...flags]);
t.teardown(daemon.stop);
await daemon.printed(/display\n/);
const { app, window } = await showGradient({ WAYLAND_DISPLAY: socket });
t.teardown(() => app.close());
const { keyboard, pointer } = await app.devices();

async function ask(request) {
  const connection = connect(control);
  connection.write(`${typeof request === 'string' ? request : JSON.stringify(request)}\n`);
  return JSON.parse(await text(connection));
}

const INFO = {
  ...{ appId: 'gradient', title: 'A gradient', pid: process.pid, output: 'HEADLESS-1' },
  ...{ x: 0, y: 0, width: 64, height: 48, focused: true, maximized: true, fullscreen: false },
};

await t.test('windows, wait, ps and reload', async (t) => {
  t.hasStrict(await ask({ verb: 'windows' }), { result: [INFO] });
  for (const query of [
    { appId: 'gradient' },
    { title: '/^a GRAD/i' },
    { pid: process.pid },
    { window: true },
  ])
    t.hasStrict(await ask({ verb: 'wait', ...query }), { result: INFO });
  for (const condition of [
    { gone: true, appId: 'other' },
    { gone: true, window: true, popup: 1 },
    { still: true, output: 'HEADLESS-1' },
    { at: { x: 2, y: 3 }, color: '#080f80' },
  ])
    t.hasStrict(await ask({ verb: 'wait', ...condition }), { result: null });
  t.match(await ask({ verb: 'ps' }), {
    result: [{ pid: Number, uid: process.getuid(), argv: [/sleep$/, '600'], grants: ['clipboard'] }],
  });
  t.hasStrict(await ask({ verb: 'reload' }), { result: null });
});

await t.test('screenshot', async (t) => {
  const region = { x: 2, y: 3, width: 5, height: 4 };
  for (const target of [{ output: 'HEADLESS-1' }, { appId: 'gradient', cursor: true }]) {
    const { result } = await ask({ verb: 'screenshot', region, ...target });
    const { width, height, data } = PNG.sync.read(Buffer.from(result, 'base64'));
    t.same([width, height, data.toString('hex', 0, 4)], [5, 4, '080f80ff']);
  }
});

await t.test('type, key and click', async (t) => {
  t.hasStrict(await ask({ verb: 'type', text: 'a' }), { result: null });
  t.hasStrict(await ask({ verb: 'key', chords: ['Control+c', 'Enter'], window: true }), { result: null });
  t.hasStrict(await ask({ verb: 'click', at: { x: 7, y: 9 }, button: 'right', count: 2 }), { result: null });
  await app.roundtrip();
  const presses = (events) => events.flatMap(([, , code, state]) => (state === 1 ? code : []));
  t.same(presses(keyboard.all('key')), [30, 29, 46, 28]);
  t.same(presses(pointer.all('button')), [0x111, 0x111]);
  const [, surface, x, y] = pointer.last('enter');
  t.same([surface.id, Math.floor(x), Math.floor(y)], [window.surface.id, 7, 9]);
});

await t.test('errors', async (t) => {
  for (const [request, code] of [
    [{ verb: 'wait', appId: 'other', timeout: 1 }, 'testing.timeout'],
    [{ verb: 'dance' }, 'testing.invalid-argument'],
    ['not JSON', 'testing.bad-request'],
  ])
    t.match(await ask(request), { error: { code, message: String } });
});
