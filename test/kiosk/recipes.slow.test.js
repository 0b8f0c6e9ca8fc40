// The configs of docs/kiosk.md under `waygate serve`. Only names of outputs and files, ports and times are changed.
import { execFileSync } from 'node:child_process';
import { createServer } from 'node:net';
import t from 'tap';
import { BLUE, GREEN, RED, WHITE } from '../support/app.js';
import { waygate } from '../support/cli.js';
import { awaitPicture } from '../support/hosts.js';
import { nextEvent } from '../support/wait.js';
import { startDaemon } from './daemon.js';
import { example } from './manual.js';
import { viewer } from './vnc.js';

const SERVE = ['serve', '--backend', 'headless', '--renderer', 'pixman', '--size', '640x480'];
const recipe = (heading, changes, language) => example('kiosk', heading, changes, language);
const near = (pixel, color) =>
  [0, 8, 16].every((bit) => Math.abs(((pixel >> bit) & 255) - ((color >> bit) & 255)) < 48);

async function serve(t, outputs = 1) {
  const daemon = await startDaemon(t, [...SERVE, '--outputs', String(outputs), '--control', 'control'], {
    TZ: 'UTC',
  });
  const { path } = daemon.files;
  return {
    ...daemon,
    ctl: (...args) => waygate(['ctl', ...args], { env: { WAYGATE_CONTROL: `${path}/control` } }),
    /** The programs get a home of their own. */
    configure: (toml) => daemon.configure(toml.replaceAll('[[start]]\n', `$&env.HOME = "${path}"\n`)),
    film(color) {
      const source = ['-f', 'lavfi', '-i', `color=${color}:size=64x48:rate=2:duration=2`];
      execFileSync('ffmpeg', ['-v', 'error', ...source, `${path}/${color}.mp4`]);
      return `${path}/${color}.mp4`;
    },
  };
}

t.setTimeout(230_000);
t.test('a browser with an on-screen keyboard', { timeout: 120_000 }, async (t) => {
  const { files, configure, shows, plugDevices, ctl, sh } = await serve(t);
  const heading = 'A browser with an on-screen keyboard';
  const page = files.write(
    'page.html',
    `<body style="background: #0f0"><input autofocus oninput="document.body.style.background = '#00f'">
    <a href="${files.write('other.html', '<body style="background: #f00">')}" style="position: fixed; inset: 60px 320px 0 0"></a>`,
  );
  const offline = ['--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND', '--disable-gpu'];
  const flags = [...offline, ...(process.getuid() === 0 ? ['--no-sandbox'] : []), page];
  // The browser reads its policy only from /etc.
  const policy = files.write(
    'policy.json',
    recipe(heading, { 'https://example.org/': `file://${page}` }, 'json'),
  );
  const mounts = `--dev-bind / / --tmpfs /etc/chromium --ro-bind ${policy} /etc/chromium/policies/managed/kiosk.json`;
  const mouse = await plugDevices();
  await configure(
    recipe(heading, {
      '"chromium"': `"${files.script('browser', `exec bwrap ${mounts} chromium "$@"`)}"`,
      '"https://example.org/"': JSON.stringify(flags).slice(1, -1),
    }),
  );
  await shows(({ at }) => at(600, 270) === GREEN && at(600, 290) !== GREEN);
  await sh('wtype -M ctrl ntwo -m ctrl -k F1 -k F11 -k F12 -M shift -k Escape');
  await mouse.click(225, 345);
  t.not(
    (await shows(({ at }) => at(600, 270) === BLUE)).at(600, 290),
    BLUE,
    'after the shortcuts, a key types on the page',
  );

  for (const verb of ['keydown Shift', 'click 100 150', 'keyup Shift']) await ctl(...verb.split(' '));
  await shows(({ at }) => at(600, 270) === WHITE);
  t.has(
    JSON.parse((await ctl('windows', '--json')).stdout),
    { length: 1, 0: { fullscreen: true } },
    'a link is blocked in the same window',
  );
});

t.test('a video sign', async (t) => {
  const { configure, shows, film } = await serve(t);
  await configure(recipe('A video sign', { '/srv/sign.mp4': film('red'), 'HDMI-A-1': 'HEADLESS-1' }));
  t.has(await shows(({ at, width }) => width === 480 && near(at(240, 320), RED)), {
    width: 480,
    height: 640,
  });
});

t.test('a video with a ticker', async (t) => {
  const { configure, shows, film, files } = await serve(t);
  const ticker = files.script('ticker', String.raw`printf '\033]11;#0000ff\007'; exec sleep infinity`);
  const zones = { '0, 1920, 980': '0, 640, 400', '980, 1920, 100': '400, 640, 80' };
  await configure(
    recipe('A video with a ticker', { ...zones, '/srv/sign.mp4': film('red'), '/srv/ticker.sh': ticker }),
  );
  t.ok(await shows(({ at }) => near(at(320, 390), RED) && at(320, 410) === BLUE));
});

t.test('two screens, and ctl restart', async (t) => {
  const { configure, shows, film, ctl } = await serve(t, 3);
  const outputs = { 'HDMI-A-1': 'HEADLESS-2', 'HDMI-A-2': 'HEADLESS-1', 'DP-1': 'HEADLESS-3' };
  await configure(
    recipe('Two screens', { ...outputs, '/srv/menu.mp4': film('red'), '/srv/offers.mp4': film('blue') }),
  );
  async function check() {
    for (const [index, color] of [BLUE, RED, RED].entries())
      t.ok(await shows(({ at }) => near(at(320, 240), color), `HEADLESS-${index + 1}`));
  }
  const pids = async () => {
    const running = JSON.parse((await ctl('ps', '--json')).stdout);
    return ['red', 'blue'].map((name) => running.find(({ argv }) => argv.at(-1).includes(name)).pid);
  };
  await check();
  const [menu, offers] = await pids();
  t.has(await ctl('restart', 'menu'), { status: 0 });
  await check();
  t.same(
    (await pids()).map((pid) => pid === menu || pid === offers),
    [false, true],
  );
  t.match(await ctl('restart', 'mpv'), { stderr: /There are: menu, offers/ });
});

t.test('remote view', async (t) => {
  const probe = createServer().listen(0, '127.0.0.1');
  await nextEvent(probe, 'listening');
  const { port } = probe.address();
  await nextEvent(probe.close(), 'close');
  const { configure } = await serve(t);
  await configure(`${recipe('Remote view with wayvnc', { 5900: port })}[kiosk]\nbackground = "#00f"`);
  t.ok(await awaitPicture(await viewer(t, port, '127.0.0.1'), ({ at }) => at(320, 240) === BLUE));
});

t.test('night-time blanking, and opening hours', async (t) => {
  const daemon = await serve(t);
  const { client } = await daemon.plugDevices();
  const power = client.the('zwlr_output_power_manager_v1').getOutputPower(client.the('wl_output'));
  const modes = () =>
    power
      .all('mode')
      .flat()
      .filter((mode, at, all) => mode !== all[at - 1]);
  await client.roundtrip();
  await daemon.configure(recipe('Night-time blanking', { 600: '0.2' }));
  while (modes().length < 2) await power.next('mode');
  await daemon.configure(recipe('Night-time blanking'));
  for (const state of ['off', 'on']) t.has(await daemon.ctl('power', state), { status: 0 });
  const inHours = (hours) => `${new Date(Date.now() + hours * 3_600_000).getUTCHours()}:00`;
  await daemon.configure(
    recipe('Opening hours', { '"22:00", "07:00"': `"${inHours(-1)}", "${inHours(2)}"` }),
  );
  await client.roundtrip();
  t.same(modes(), [1, 0, 1, 0, 1, 0]);
  t.match(await daemon.ctl('power', 'off', '--output', 'DP-9'), { stderr: /HEADLESS-1/ });
});

t.test('swayidle with helpers', async (t) => {
  const { configure, connect, sh } = await serve(t, 2);
  const { registry } = await connect();
  const removed = registry.next('global_remove');
  await configure(recipe('Start scripts and helpers', { '"60"': '"1"', 'HDMI-A-2': 'HEADLESS-2' }));
  await removed;
  const [[, name]] = await Promise.all([registry.next('global'), sh('wtype a')]);
  t.equal(name, 'wl_output');
});
