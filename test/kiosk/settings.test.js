// [kiosk], [keyboard] and [[touch]], each also across a reload.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { BLACK, BTN_LEFT, RED } from '../support/app.js';
import { ManualClock } from '../support/clock.js';
import { complete } from '../support/processes.js';
import { openKiosk } from './support.js';

const KEY_A = 30;
const lit = ({ outputs }) => outputs.enabled.flatMap(({ name, screen }) => (screen.state.on ? name : []));

async function withWindow(t, toml, options) {
  const clock = new ManualClock();
  const kiosk = await openKiosk(t, toml, { clock, ...options });
  const app = await kiosk.join();
  const window = await app.window({ paint: RED });
  const devices = await app.devices();
  const input = (...events) => events.forEach((event) => kiosk.host.input(event));
  const press = (type, code) => [true, false].map((pressed) => ({ type, [type]: code, pressed }));
  return {
    ...{ ...kiosk, ...devices, app, window, clock, input },
    key: () => input(...press('key', KEY_A)),
    click: () => input(...press('button', BTN_LEFT)),
    tap: (at = { x: 0.5, y: 0.5 }) => input({ type: 'touch-down', id: 0, at }, { type: 'touch-up', id: 0 }),
    move: (x) => input({ type: 'position', at: { x, y: 0.5 } }),
    /** The presses and releases that have reached the client since it was last asked. */
    async got() {
      const names = await Promise.all(Object.values(devices).map((device) => app.heard(device)));
      return names.flat().filter((name) => /^(key|button|down|up|axis)$/.test(name));
    },
  };
}

t.test('background', async (t) => {
  const kiosk = await openKiosk(t, '[kiosk]\nbackground = "#204060"');
  t.same(await kiosk.middles(), { A: 0x204060, B: 0x204060 });
  const wallpaper = await kiosk.join({ grants: ['layer-shell'] });
  await wallpaper.layer(0, RED, (layer) => layer.setAnchor(15));
  kiosk.plug('C', [50, 300]);
  kiosk.reload('[kiosk]\nbackground = "#1aF"');
  t.same(await kiosk.middles(), { A: RED, B: 0x11aaff, C: 0x11aaff });
  kiosk.reload('');
  t.same(await kiosk.middles(), { A: RED, B: BLACK, C: BLACK });
});

t.test('hide_cursor', async (t) => {
  const kiosk = await withWindow(t, '[kiosk]\nhide_cursor = 2.5');
  const shown = () => kiosk.scene.nodes.some(({ view }) => view.place === 'cursor');
  kiosk.move(0.2);
  kiosk.clock.advance(2000);
  kiosk.click();
  kiosk.clock.advance(2499);
  t.ok(shown());
  kiosk.clock.advance(1);
  t.notOk(shown());
  kiosk.move(0.3);
  t.ok(shown());

  kiosk.reload('[kiosk]\nhide_cursor = true');
  await kiosk.got();
  const surface = kiosk.app.surface();
  surface.draw(8, 8);
  kiosk.pointer.setCursor(kiosk.seat.pointer.focus.serial, surface, 0, 0);
  kiosk.click();
  t.same(
    [await kiosk.got(), shown()],
    [['button', 'button'], false],
    'clicks work, and no client can show it',
  );
  kiosk.reload('');
  kiosk.clock.advance(1e6);
  t.ok(shown());
});

t.test('blank_after', async (t) => {
  const BLANK = '[kiosk]\nblank_after = 60\n';

  t.test('the input that wakes is swallowed, and the next is not', async (t) => {
    const kiosk = await withWindow(t, BLANK);
    const scroll = () => kiosk.input({ type: 'scroll', scroll: { source: 'wheel', y: 15, y120: 120 } });
    const inputs = { key: kiosk.key, click: kiosk.click, tap: kiosk.tap, scroll };
    for (const [name, use] of Object.entries(inputs)) {
      kiosk.clock.advance(59_999);
      t.same(lit(kiosk), ['A', 'B']);
      kiosk.clock.advance(1);
      t.same(lit(kiosk), []);
      use();
      t.same([lit(kiosk), await kiosk.got()], [['A', 'B'], []], name);
      use();
      t.notSame(await kiosk.got(), []);
    }
  });

  t.test('so is that of a virtual keyboard', async (t) => {
    const kiosk = await withWindow(t, BLANK, { grants: ['input-injection'] });
    kiosk.clock.advance(60_000);
    await complete(['wtype', 'ab'], { env: kiosk.env });
    t.same(
      [lit(kiosk), await kiosk.got()],
      [
        ['A', 'B'],
        ['key', 'key'],
      ],
    );
  });

  t.test('a visible inhibitor holds it off', async (t) => {
    const kiosk = await withWindow(t, BLANK);
    const inhibitor = kiosk.app.the('zwp_idle_inhibit_manager_v1').createInhibitor(kiosk.window.surface);
    await kiosk.app.roundtrip();
    kiosk.clock.advance(1e6);
    t.same(lit(kiosk), ['A', 'B']);
    inhibitor.destroy();
    await kiosk.app.roundtrip();
    kiosk.clock.advance(60_000);
    t.same(lit(kiosk), []);
  });

  t.test('with screens that come and go, and reloads', async (t) => {
    const kiosk = await withWindow(t, `${BLANK}[[output]]\nname = "A"`);
    kiosk.clock.advance(60_000);
    kiosk.unplug('B');
    kiosk.plug('C', [50, 50]);
    kiosk.reload(`${BLANK}[[output]]\nname = "A"`);
    t.same(lit(kiosk), []);
    kiosk.reload('');
    kiosk.plug('B');
    kiosk.clock.advance(1e6);
    t.same(lit(kiosk), ['A', 'C', 'B']);
  });

  t.test('a request for power wakes it, and waking leaves off what was switched off', async (t) => {
    const kiosk = await withWindow(t, BLANK);
    kiosk.display.setScreenPower(false, 'B');
    kiosk.clock.advance(60_000);
    kiosk.key();
    t.same(lit(kiosk), ['A']);
    kiosk.clock.advance(60_000);
    kiosk.display.setScreenPower(true);
    t.same(lit(kiosk), ['A', 'B']);
    kiosk.clock.advance(60_000);
    t.same(lit(kiosk), []);
  });
});

t.test('screens that are switched off stay off, and take no input', async (t) => {
  const kiosk = await withWindow(t, '[[output]]\nname = "A"');
  kiosk.display.setScreenPower(false);
  kiosk.tap();
  kiosk.key();
  kiosk.reload('[[output]]\nname = "A"');
  t.same([lit(kiosk), await kiosk.got()], [[], []]);
  kiosk.unplug('B');
  kiosk.display.setScreenPower(true);
  kiosk.plug('B');
  kiosk.key();
  t.same(
    [lit(kiosk), await kiosk.got()],
    [
      ['A', 'B'],
      ['key', 'key'],
    ],
  );
  t.throws(() => kiosk.display.setScreenPower(false, 'C'), /There is no output "C". There are: A, B./);
});

t.test('vt_switching', async (t) => {
  const kiosk = await openKiosk(t, '[kiosk]\nvt_switching = false');
  t.ok(kiosk.host.shortcutsInhibited());
  kiosk.reload('');
  t.notOk(kiosk.host.shortcutsInhibited());
});

t.test('[keyboard]', async (t) => {
  const toml = '[keyboard]\nlayout = "de"\nvariant = "nodeadkeys"\nrepeat_rate = 0\nrepeat_delay = 200';
  const { app, keyboard, reload } = await withWindow(t, toml);
  async function told() {
    await app.roundtrip();
    const keymap = readFileSync(`/proc/self/fd/${keyboard.last('keymap')[1].get()}`, 'utf8');
    return [/\sname\[\w+\] *= *"(.*)"/.exec(keymap)[1], ...keyboard.last('repeat_info')];
  }
  t.same(await told(), ['German (no dead keys)', 0, 200]);
  reload('[keyboard]\nvariant = "dvorak"\nrepeat_rate = 40');
  t.same(await told(), ['English (Dvorak)', 40, 600]);
  reload('');
  t.same(await told(), ['English (US)', 25, 600]);
});

t.test('[[touch]]', async (t) => {
  const named = '[[touch]]\nname = "ACME"\noutput = "B"\ncalibration = [0, 1, 0, -1, 0, 1]\n';
  const kiosk = await withWindow(t, `[[touch]]\ncalibration = [0.5, 0, 0.25, 0, 1, 0]\n${named}`);
  await kiosk.app.window();
  async function landing(device) {
    kiosk.touch.take();
    kiosk.tap({ x: 0.25, y: 0.5, device });
    await kiosk.app.roundtrip();
    const down = kiosk.touch.last('down');
    return down && [down[2] === kiosk.window.surface ? 'A' : 'B', ...down.slice(4)];
  }
  t.same(await landing('ACME'), ['B', 60, 90]);
  t.same(await landing('Other'), ['A', 75, 50]);
  kiosk.move(0.25);
  t.equal(kiosk.seat.pointer.position.x, 50, 'an absolute mouse is left alone unless it is named');
  kiosk.unplug('B');
  t.equal(await landing('ACME'), undefined, 'it does not operate another screen');
  kiosk.reload('');
  kiosk.plug('B');
  t.same(await landing('ACME'), ['A', 50, 50]);
});
