// Supervision, a safe reload, and what `ctl` says of them, under `waygate serve`.
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import t from 'tap';
import { RepaintSchedule } from '../../dist/backend/drm/repaint-schedule.js';
import { checkHealth } from '../../dist/daemon/health.js';
import { entryOf, statusOf } from '../../dist/sys/proc.js';
import { BARE_ENV, startWaygate, WAYGATE, waygate } from '../support/cli.js';
import { ManualClock } from '../support/clock.js';
import { scratch } from '../support/gate.js';
import { startProcess } from '../support/processes.js';
import { until } from '../support/wait.js';
import { example } from './manual.js';
import { openKiosk, terminal } from './support.js';

const SERVE = ['serve', '--backend', 'headless', '--renderer', 'pixman', '--size', '200x100'];
const runs = (pid) => !!entryOf(pid) && !statusOf(pid).get('State')?.startsWith('Z');

async function serve(t, toml, files = scratch(t)) {
  const config = files.write('waygate.toml', toml);
  const env = { XDG_RUNTIME_DIR: files.path, WAYGATE_CONTROL: `${files.path}/control` };
  const daemon = startWaygate([...SERVE, '--config', config, '--control', env.WAYGATE_CONTROL], { env });
  t.teardown(daemon.stop);
  await daemon.printed(/"listening"/);
  const events = startWaygate(['ctl', 'events'], { env });
  t.teardown(events.stop);
  const ctl = (...args) => waygate(['ctl', ...args], { env });
  const event = async (pattern) => JSON.parse((await events.printed(new RegExp(`^.*${pattern}.*$`, 'm')))[0]);
  const status = async () => JSON.parse((await ctl('status', '--json', '--patience', '60000')).stdout);
  return { daemon, files, env, ctl, event, status };
}

t.test('a sign is watched, steered and reloaded', async (t) => {
  const { files, ctl, event, status } = await serve(
    t,
    terminal('sign', 'restart = "always"') + terminal('other'),
  );
  const { pid } = await event('"window","name":"sign"');
  await event('"window","name":"other"');
  t.has(await status(), {
    ok: true,
    outputs: [{ state: 'showing', missedFrames: 0 }],
    programs: [{ pid, state: 'running', restarts: 0 }],
  });

  for (const name of ['other', 'sign']) {
    await ctl('raise', '--app-id', name);
    t.has(JSON.parse((await ctl('windows', '--json')).stdout).at(-1), { appId: name, focused: true });
  }
  await event('"name":"sign".*"focused":true');

  process.kill(pid, 'SIGSTOP');
  t.match(await ctl('status'), { status: 1, stdout: /^Unhealthy: HEADLESS-1 \w+, sign unresponsive/ });
  t.match(await ctl('status', '--prometheus'), {
    status: 1,
    stdout: /^waygate_program_up\{program="sign"\} 0$/m,
  });
  process.kill(pid, 'SIGCONT');

  files.write('waygate.toml', '[kiosk]\nbackground = "#fff"\n[[start]]\ncommand = ["fooot"]');
  t.match(await ctl('reload'), { status: 125, stderr: /line 3 cannot replace sign.*fooot cannot run/ });
  t.equal(
    (await ctl('start', 'sign', '--json')).stdout,
    `[${pid}]\n`,
    'the sign stays, and is not started twice',
  );

  await ctl('stop', 'sign');
  await event('"name":"sign","state":"closed"');
  t.has(await status(), { ok: true, programs: [{ state: 'stopped' }] });
  await ctl('start', 'sign');
  t.not((await event('"name":"sign","state":"running".*"restarts":1')).pid, pid);
  await ctl('power', 'off');
  await event('"output","name":"HEADLESS-1","state":"off"');
});

t.test("the manual's script raises the menu when the advert closes", async (t) => {
  const { env, ctl, event } = await serve(t, terminal('menu') + terminal('other') + terminal('advert'));
  for (const name of ['menu', 'other', 'advert']) await event(`"window","name":"${name}"`);
  await ctl('raise', '--app-id', 'other');
  const script = example(
    'kiosk',
    'Health',
    { waygate: `"${process.execPath}" "${WAYGATE}"`, '| grep': '| tee /dev/stderr | grep' },
    'sh',
  );
  const steering = startProcess(t, ['sh', '-c', `{ ${script} } 2>&1 | cat`], {
    env: { ...BARE_ENV, ...env },
  });
  await steering.printed(/"window","name":"advert"/);
  await ctl('stop', 'advert');
  const front = async () => JSON.parse((await ctl('windows', '--json')).stdout).at(-1).appId;
  t.ok(await until(async () => (await front()) === 'menu'));
});

t.test('programs that fail are listed and logged as warnings, and their helpers end', async (t) => {
  const files = scratch(t);
  const script = files.script('start', `sleep 1000 & echo $! >>${files.path}/helpers; exec sleep 1000`);
  const { daemon, ctl, event, status } = await serve(
    t,
    `[[start]]\ncommand = ["${script}"]\nrestart = "always"
    [[start]]\ncommand = ["false"]\nrestart = "always"
    [[start]]\ncommand = ["sh", "-c", "ulimit -c 0; kill -SEGV $$"]
    [[start]]\ncommand = ["${files.write('bare', 'true\n', 0o755)}"]`,
    files,
  );
  await daemon.printed(/"warn".*"exited".*"signal":11|"warn".*"signal":11.*"exited"/);
  await daemon.printed(/"failure":"[^"]*needs a #! line/);
  await until(async () => /waiting +false\n.*failed +sh -c/.test((await ctl('ps')).stdout));
  const { ok, programs } = await status();
  t.has(
    [ok, programs[1].lastExit, programs[2]],
    [false, { status: 1 }, { state: 'failed', lastExit: { signal: 11 } }],
  );

  process.kill(programs[0].pid, 'SIGKILL');
  await event('"name":"start","state":"running".*"restarts":1');
  t.notOk(runs(parseInt(readFileSync(`${files.path}/helpers`, 'utf8'))));
});

t.test('unresponsive_after', async (t) => {
  const clock = new ManualClock();
  const toml = `${terminal('sign', 'unresponsive_after = 8')}[[start]]\ncommand = ["sleep", "1000"]\nunresponsive_after = 100`;
  const kiosk = await openKiosk(t, toml, { clock });
  const [sign, windowless] = kiosk.display.gate.services.all;
  const [window] = await until(() => kiosk.desktop.windows.length > 0 && kiosk.desktop.windows);
  for (let round = 0; round < 8; round++) {
    clock.advance(2000);
    let answered = false;
    window.ping(() => (answered = true));
    await until(() => answered);
  }
  t.equal(sign.restarts, 0, 'a program that answers is left alone');

  process.kill(window.pid, 'SIGSTOP');
  kiosk.display.setScreenPower(false);
  clock.advance(60_000);
  t.equal(sign.restarts, 0, 'so is one that gets no frames');
  kiosk.display.setScreenPower(true);
  clock.advance(8000);
  t.equal(sign.restarts, 1);
  await until(() => sign.launch && !runs(window.pid));
  await kiosk.display.gate.revocation.stop('sign');
  t.equal(windowless.restarts, 0);
  clock.advance(100_000);
  t.equal(windowless.restarts, 1, 'one that never shows a window is restarted');
  await kiosk.display.gate.stop();
});

t.test('a screen that takes no frame, or is missing, is unhealthy', async (t) => {
  const kiosk = await openKiosk(t, '[[window]]\noutput = "C"\n[[output]]\nname = "HDMI-1"', {
    screens: { A: [9, 9] },
  });
  t.has(kiosk.logs.at(-1), { level: 'warn', output: 'HDMI-1', connected: ['A'] });
  kiosk.output('A').screen.pace = 'stepped';
  t.has(await checkHealth(kiosk.display, 1), { ok: false, summary: 'Unhealthy: A stalled, C missing' });
});

t.test('a frame counts as missed if it is shown after the blank that it was meant for', async (t) => {
  const schedule = new RepaintSchedule(16, () => undefined);
  const shownAt = (time) => schedule.shown({ start: 90, blank: 100, late: false }, time);
  t.same([100.5, 116].map(shownAt), [false, true]);
});

t.test('a daemon keeps working when its files are replaced', async (t) => {
  const { path } = scratch(t);
  const project = `${import.meta.dirname}/../..`;
  for (const part of ['bin', 'dist/bundle'])
    cpSync(`${project}/${part}`, `${path}/${part}`, {
      recursive: true,
      filter: (name) => !name.endsWith('.cache'),
    });
  for (const part of ['package.json', 'node_modules', 'prebuilds'])
    symlinkSync(`${project}/${part}`, `${path}/${part}`);
  const control = ['--control', `${path}/control`];
  const daemon = startProcess(t, [process.execPath, `${path}/bin/waygate.js`, ...SERVE, ...control], {
    env: { ...BARE_ENV, XDG_RUNTIME_DIR: path },
  });
  await daemon.printed(/"listening"/);
  for (const name of readdirSync(`${path}/dist/bundle`)) rmSync(`${path}/dist/bundle/${name}`);
  t.has(await waygate(['ctl', 'screenshot', `${path}/shot.png`, ...control]), { status: 0, stderr: '' });
});
