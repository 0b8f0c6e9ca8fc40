// The browser recipe, under the units as they are shipped, on the guest's real screen.
import t from 'tap';
import { example } from '../kiosk/manual.js';
import { PATIENCE, sh } from './guest.js';
import { startKiosk } from './kiosk.js';
import { click, moveTo, plug, press, unplug } from './qemu.js';
import { dumpWhen, pixelAt, save } from './screen.js';

const [GREEN, BLUE] = [0x00ff00, 0x0000ff];
const PAGE = `<body style="background: #0f0"><h1>Type here</h1>
  <input autofocus style="font-size: 40px" oninput="document.body.style.background = '#00f'">`;

/** Chromium gives up on a helper that takes 15 s to start, and draws its hidden toolbars at great cost. */
const FOR_A_SLOW_MACHINE = [
  '--ipc-connection-timeout=600',
  '--disable-gpu',
  '--disable-features=InitialWebUI,WebUIReloadButton,WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI',
];

async function seen(t, what, fits) {
  const dump = await dumpWhen(fits, undefined, PATIENCE);
  save(dump, `${t.name} ${what}`);
  t.ok(fits(dump), what);
}

await t.test('the browser recipe', async (t) => {
  await sh('cat >/srv/page.html', PAGE);
  await sh(
    'cat >/etc/chromium.d/slow',
    `export CHROMIUM_FLAGS="$CHROMIUM_FLAGS ${FOR_A_SLOW_MACHINE.join(' ')}"`,
  );
  const config = example('kiosk', 'A browser with an on-screen keyboard', {
    'https://example.org/': 'file:///srv/page.html',
    // The guest is so slow that the browser would be restarted in the middle of the test.
    'idle = 120': 'idle = 3600',
    'after = 300': 'after = 3600',
  });
  const kiosk = await startKiosk(t, {
    config,
    dropIn: await sh('cat systemd/drop-ins/browser.conf'),
    options: '--renderer pixman --control /run/waygate/runtime/control',
  });
  for (const device of ['usb-tablet', 'usb-kbd']) {
    await plug(device);
    t.teardown(() => unplug(device));
    await kiosk.logged(/Input device added/);
  }
  const above = (color) => (dump) => pixelAt(dump, 600, 270) === color && pixelAt(dump, 600, 290) !== color;
  await seen(t, 'the page is above the keyboard', above(GREEN));

  await press('ctrl', 'alt', 'f3');
  await moveTo(0.35, 0.72);
  await click();
  await seen(t, 'a touch on the keyboard types', above(BLUE));
  t.equal(await sh('fgconsole'), '7', 'Ctrl+Alt+F3 did nothing');

  const renderer = await sh('cat /proc/$(pgrep -n -f "type=[r]enderer")/status');
  t.match(renderer, /^NSpid:\s+\d+\s+\d+/m, "the page is in the browser's own sandbox");
  t.equal(await kiosk.count(/will restart/), 0, 'nothing has crashed');

  await kiosk.reload(
    `${config}[[touch]]\nname = "QEMU QEMU USB Tablet"\ncalibration = [0, 0, 0.5, 0, 0, 0.25]`,
  );
  await kiosk.logged(/reloaded/);
  const window = await kiosk.openWindow();
  await click();
  t.same((await window.event('down')).slice(-2), [320, 120], '[[touch]] knows the device by its name');
  await window.close();

  const ctl = 'runuser -u waygate -- env WAYGATE_CONTROL=/run/waygate/runtime/control waygate ctl';
  const active = () => sh("grep -c 'active=1' /sys/kernel/debug/dri/0/state || true");
  await sh(`${ctl} power off`);
  t.equal(await active(), '0', 'ctl turns the screen off');
  await sh(`${ctl} power on`);
  await seen(t, 'and on again', above(BLUE));
});
