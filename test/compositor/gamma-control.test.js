import t from 'tap';
import { HeadlessScreen } from '../../dist/backend/headless.js';
import { memoryFile, pipe, sealedFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { Signal } from '../../dist/sys/signal.js';
import { openDisplay } from '../support/display.js';
import { startProcess } from '../support/processes.js';
import { nextEvent } from '../support/wait.js';

const RAMPS = Uint16Array.from({ length: 3 * 256 }, (_, index) => 80 * index);

/** A display whose gamma table keeps what it was given in `table.ramps`. */
async function open(t) {
  const world = await openDisplay(t, { grants: ['output-control'] });
  const table = Object.assign(world.outputs.first.screen.gamma, {
    changed: new Signal(),
    set(ramps) {
      table.changed.emit((table.ramps = ramps));
      return true;
    },
  });
  return { ...world, table };
}

function controlOf(app, output = app.the('wl_output')) {
  return app.the('zwlr_gamma_control_manager_v1').getGammaControl(output);
}

async function setGamma(control, file = sealedFile(new Uint8Array(RAMPS.buffer))) {
  control.setGamma(file);
  dispose(file);
  return control.client.error();
}

t.test('one client at a time has the table, which is restored after it', async (t) => {
  const { join, table } = await open(t);
  const [first, second] = [await join(), await join()];
  const control = controlOf(first);
  await setGamma(control);
  t.same(control.take(), [['gamma_size', 256]]);
  t.strictSame(table.ramps, RAMPS);

  const refused = controlOf(second);
  t.equal(await setGamma(refused, memoryFile(RAMPS.byteLength)), undefined);
  t.same(refused.take(), [['failed']]);
  refused.destroy();
  await second.roundtrip();
  t.strictSame(table.ramps, RAMPS, 'a control that has failed changes nothing');

  control.destroy();
  await first.roundtrip();
  t.equal(table.ramps, undefined, 'restored by destroy');
  await setGamma(controlOf(second));
  t.strictSame(table.ramps, RAMPS, 'and free for the next client');
  second.close();
  t.same(await nextEvent(table.changed), [undefined], 'restored when that one disconnects');
});

t.test('a control fails with its output, or when the screen refuses', async (t) => {
  const { join, outputs, table, clock } = await open(t);
  const app = await join();
  const refusing = controlOf(app);
  table.set = () => false;
  await setGamma(refusing);
  t.same(await app.heard(refusing), ['gamma_size', 'failed']);

  const disabled = controlOf(app);
  await app.roundtrip();
  outputs.configure(outputs.first, { enabled: false });
  t.same(await app.heard(disabled), ['gamma_size', 'failed']);
  t.same(await app.heard(controlOf(app)), ['failed'], 'an output that is gone');

  const screen = new HeadlessScreen('PLAIN-1', { width: 8, height: 8, refresh: 60_000 }, clock);
  outputs.plug(Object.assign(screen, { gamma: undefined }));
  await app.roundtrip();
  t.same(await app.heard(controlOf(app, app.bind('wl_output'))), ['failed'], 'a screen with no table');
});

t.test('anything but three whole ramps is invalid_gamma', async (t) => {
  const { join, table } = await open(t);
  const [reader, writer] = pipe();
  for (const file of [memoryFile(0), memoryFile(1535), memoryFile(1538), reader]) {
    const error = await setGamma(controlOf(await join()), file);
    t.match(error, { interface: 'zwlr_gamma_control_v1', code: 1, message: /take 1536 bytes/ });
    t.equal(table.ramps, undefined);
  }
  dispose(writer);
});

t.test('wlsunset makes the screen warmer', async (t) => {
  const { env, table } = await open(t);
  const changed = nextEvent(table.changed);
  const wlsunset = startProcess(t, 'wlsunset -t 3000 -T 3001 -S 06:00 -s 18:00'.split(' '), { env });
  const [ramps] = await changed;
  const [red, green, blue] = [255, 511, 767].map((white) => ramps[white]);
  t.ok(red > green && green > blue, `white is ${red}, ${green}, ${blue}`);
  wlsunset.kill();
  t.same(await nextEvent(table.changed), [undefined]);
});
