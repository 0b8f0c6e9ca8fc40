// Where the gate meets the seat: key bindings, the clipboard's need for input, and questions on the screen.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { joinStrings } from '../../dist/exec/arguments.js';
import { BLUE, RED } from '../support/app.js';
import { scratch } from '../support/gate.js';
import { receive } from '../support/selections.js';
import { until } from '../support/wait.js';
import { join, launch } from '../testing/support.js';

const launchWith = (t, toml, options) =>
  launch(t, { config: scratch(t).write('waygate.toml', toml), ...options });

t.test('a [[bind]] launches its command with its grants, and its key reaches no client', async (t) => {
  const output = scratch(t).write('output', '');
  const bind = (keys, script, more = '') =>
    `[[bind]]\nkeys = "${keys}"\ncommand = ${JSON.stringify(['sh', '-c', `{ ${script}; } >>${output}`])}\n${more}\n`;
  const config = [
    bind('Print', 'grim - | head -c 4 | tail -c 3; echo', 'grant = ["screen-capture"]'),
    bind('super+shift+s', 'echo s'),
    bind('Control+!', 'echo bang'),
    bind('Alt+é', 'echo accent'),
  ];
  const display = await launchWith(t, config.join(''), { grants: ['session-lock', 'input-injection'] });
  const launched = () => readFileSync(output, 'utf8').split('\n').slice(0, -1);
  async function press(chord) {
    const before = launched().length;
    await display.keyboard.press(chord);
    return until(() => launched()[before]);
  }
  t.equal(await press('Print'), 'PNG', 'with no window');

  const app = await join(display);
  await app.open();
  await display.keyboard.press(['s', 'Super+s', 'Control+Print', 'Control+1']);
  t.same(
    [await press('Super+Shift+s'), await press('Control+Shift+1'), await press('Alt+é')],
    ['s', 'bang', 'accent'],
  );
  await display.keyboard.press('CapsLock');
  t.equal(await press('Super+Shift+s'), 's', 'whatever is locked');
  await app.roundtrip();
  const heard = () => app.keys.map(({ name }) => name).filter((name) => !/_[LR]$|Lock/.test(name));
  t.same(heard(), ['s', 's', 'Print', '1']);

  await display.spawn(['wtype', '-k', 'Print']).exited;
  const lock = app.the('ext_session_lock_manager_v1').lock();
  const surface = app.surface();
  const screen = lock.getLockSurface(surface, app.the('wl_output'));
  const [serial, width, height] = await screen.next('configure');
  screen.ackConfigure(serial);
  surface.draw(width, height, RED);
  await app.roundtrip();
  await display.keyboard.press('Print');
  await app.roundtrip();
  t.same(heard().slice(4), ['Print', 'Print'], "a client's keyboard and a locked session have no bindings");
  t.equal(launched().length, 5);
});

t.test('with needs_input, taking the focus is not enough to read a selection', async (t) => {
  const display = await launchWith(t, 'clipboard.needs_input = true');
  await display.clipboard.write('password');
  async function paste(options) {
    const program = display.spawn(['wl-paste', '--no-newline'], options);
    await program.exited;
    return program.stdout;
  }
  t.equal(await paste(), '');
  t.equal(await paste({ grants: ['clipboard'] }), 'password');

  const app = await join(display);
  const device = app.the('wl_data_device_manager').getDataDevice(app.the('wl_seat'));
  await app.open();
  const offers = [];
  for (const input of [
    () => {},
    () => display.mouse.move({ x: 5, y: 5 }),
    () => display.keyboard.press('Control+v'),
  ]) {
    await input();
    await app.roundtrip();
    offers.push(device.last('selection')[0]);
    t.equal(await receive(app, offers.at(-1)), offers.length === 3 ? 'password' : '');
  }
  t.not(offers[2], offers[0], 'an offer that has read as empty is made anew');
});

t.test('a caller can neither cover a question nor answer it', async (t) => {
  const answer = `${scratch(t).path}/answer`;
  const ask = [
    'sh',
    '-c',
    `exec foot -T question -o colors.background=0000ff sh -c 'read line; echo $line >${answer}'`,
  ];
  const config = `[[allow]]\nprogram = "/usr/bin/true"\nconfirm = ${JSON.stringify(ask)}`;
  const display = await launchWith(t, config, {
    size: '400x300',
    grants: ['layer-shell', 'input-injection'],
  });
  const caller = await join(display);
  const handle = caller.the('zwlr_exec_manager_v1').execProcess(joinStrings(['true']));
  handle.exec();
  const question = display.window({ title: 'question' });
  await question.waitFor();
  const asking = display.clients().filter(({ launch }) => launch?.trigger === 'confirm');
  t.has(asking, [{ process: 'foot', confined: false, grants: ['layer-shell'] }]);

  const cover = await caller.open({ paint: RED });
  cover.toplevel.setFullscreen(null);
  await caller.layer(3, RED, (layer) => [layer.setAnchor(15), layer.setKeyboardInteractivity(1)]);
  const { data } = await display.pixels({ region: { x: 200, y: 200, width: 1, height: 1 } });
  t.equal(Buffer.from(data).readUIntBE(0, 3), BLUE);
  await display.spawn(['wtype', 'caller', '-k', 'Return']).exited;
  await display.keyboard.type('user\n');
  t.same(await handle.next('exit'), [0]);
  t.equal(readFileSync(answer, 'utf8'), 'user\n');
  await t.resolves(display.waitForPixel({ x: 200, y: 200 }, '#ff0000'));
});
