// The Debian packages, and a sign from apt that nobody has to visit.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import t from 'tap';
import { example } from '../kiosk/manual.js';
import { succeed } from '../support/processes.js';
import { attempt, PATIENCE, Program, sh } from './guest.js';
import { PROJECT } from './machine.js';
import { dumpWhen, pixelAt, save } from './screen.js';

const [RED, GREEN, BLUE] = [0xff0000, 0x00ff00, 0x0000ff];
const { version } = JSON.parse(readFileSync(`${PROJECT}/package.json`, 'utf8'));
const deb = (architecture) => `${PROJECT}/build/waygate_${version}_${architecture}.deb`;
/** The guest has all the dependencies, and would take minutes to read Debian's lists. */
const APT =
  'mkdir -p /tmp/lists/partial; DEBIAN_FRONTEND=noninteractive apt -y -o Dir::State::Lists=/tmp/lists';
const CONFIG = '/etc/waygate/waygate.toml';

const panel = (appId, color, script = '') =>
  JSON.stringify([
    'foot',
    '-a',
    appId,
    '-o',
    `colors.background=${color}`,
    'sh',
    '-c',
    `${script}exec sleep infinity`,
  ]);
/** The ticker leaves an ssh-agent behind, which is undumpable, so the service's /proc hides it. */
const SIGN = example('kiosk', 'A video with a ticker', {
  '["mpv", "--loop", "--no-osc", "/srv/sign.mp4"]': panel(
    'mpv',
    'ff0000',
    'test ! -e ~/again || printf "\\033]11;#00ff00\\007"; ',
  ),
  '["foot", "--app-id=ticker", "/srv/ticker.sh"]': panel('ticker', '0000ff', 'ssh-agent >/dev/null; '),
  '[0, 0, 1920, 980]': '[0, 0, 640, 400]',
  '[0, 980, 1920, 100]': '[0, 400, 640, 80]',
});

const scratch = mkdtempSync(`${tmpdir()}/waygate-package-`);
t.teardown(() => rmSync(scratch, { recursive: true }));
await succeed([process.execPath, `${PROJECT}/scripts/package-deb.js`]);

await t.test('a sign from apt', async (t) => {
  await sh(`cat >/tmp/waygate_${version}_amd64.deb`, readFileSync(deb('amd64')));
  await succeed(['dpkg-deb', '-R', deb('amd64'), `${scratch}/next`]);
  const control = `${scratch}/next/DEBIAN/control`;
  writeFileSync(control, readFileSync(control, 'utf8').replace(/^Version: .*/m, '$&+1'));
  await succeed(['dpkg-deb', '--root-owner-group', '-Znone', '-b', `${scratch}/next`, `${scratch}/next.deb`]);
  await sh('cat >/tmp/next.deb', readFileSync(`${scratch}/next.deb`));

  // Other tests have installed the units by hand.
  await sh(`rm -rf /usr/local/lib/systemd /etc/sysusers.d/waygate.conf /etc/waygate; userdel waygate || true
    cd /tmp; ${APT} install ./waygate_*.deb`);
  t.teardown(() => attempt('dpkg --purge waygate'));
  const journal = new Program('journalctl -f -n 0 -o cat');
  t.teardown(() => journal.stop());
  t.teardown(() => t.passing() || t.comment(journal.records.join('\n')));
  const logged = (pattern) =>
    journal.next(Object.assign((line) => pattern.test(line), { toString: () => `${pattern}` }));
  const property = (name) => sh(`systemctl show --value -p ${name} waygate`);
  const status = async () =>
    JSON.parse((await attempt('/usr/bin/waygate ctl status --json --patience 20000')).output);
  async function showsSign(what, top) {
    const zones = (dump) => [pixelAt(dump, 320, 390), pixelAt(dump, 320, 410)];
    const dump = await dumpWhen((dump) => String(zones(dump)) === String([top, BLUE]), undefined, PATIENCE);
    save(dump, `${t.name} ${what}`);
    t.same(zones(dump), [top, BLUE], what);
  }

  await sh(
    `cat >${CONFIG}; echo WAYGATE_OPTIONS=--renderer=pixman >/etc/default/waygate; systemctl enable --now waygate`,
    SIGN,
  );
  await showsSign('two zones', RED);
  const daemon = await property('MainPID');
  t.equal(await sh(`readlink /proc/${daemon}/exe`), '/usr/bin/node', "on Debian's Node");
  t.match(await property('StatusText'), /Healthy: Virtual-1 showing.*, video running, ticker running/);
  t.match(await sh('cat /proc/devices'), / alsa$/m, 'the group of sound devices is known before any card is');
  const { ok, programs } = await status();
  t.ok(ok);
  t.match(
    await attempt(
      'runuser -u waygate -- /usr/bin/waygate ctl --control /run/waygate/runtime/root-control status',
    ),
    { status: 125, output: /only for root/ },
  );

  // From its next start on, the video is green.
  await sh(`touch /var/lib/waygate/again; kill -STOP ${programs[0].pid}`);
  await showsSign('after a freeze', GREEN);

  const agent = await sh('pgrep -u waygate ssh-agent');
  journal.skip();
  await sh(`kill -SEGV ${programs[1].pid}`);
  await logged(/started .*ticker/);
  await showsSign('after a crash', GREEN);
  t.not((await attempt(`grep 'State:.*S' /proc/${agent}/status`)).status, 0, 'its hidden helper has ended');
  t.match(await sh('journalctl -u waygate -p warning -o cat'), /exited .*signal=11/);

  for (const [broken, reason] of [
    ['[[strat]]', /strat/],
    [SIGN.replace('"foot"', '"fooot"'), /fooot cannot run/],
  ]) {
    t.not((await attempt(`cat >${CONFIG}; systemctl reload waygate`, broken)).status, 0, 'the reload fails');
    t.match(await property('StatusText'), reason);
  }
  await showsSign('after a broken reload', GREEN);
  await sh(`cat >${CONFIG}; systemctl reload waygate`, SIGN);

  await sh(`rm /var/lib/waygate/again; ${APT} install /tmp/next.deb`);
  await showsSign('after an upgrade', RED);
  t.not(await property('MainPID'), daemon);
  t.equal(await sh(`cat ${CONFIG}`), SIGN.trim());

  await sh(`${APT} purge waygate`);
  const left =
    "find /etc /usr/bin /usr/lib /usr/share /var/lib /run/waygate* -maxdepth 4 -name '*waygate*' 2>/dev/null";
  t.equal(
    (await attempt(`${left} || true; getent passwd waygate || getent group waygate || pgrep foot`)).output,
    '',
  );
});

await t.test('lintian finds no error in either package', async (t) => {
  const lint = (architecture) =>
    succeed(['lintian', '--allow-root', '--fail-on', 'error', deb(architecture)]);
  for (const { stdout } of await Promise.all(['amd64', 'arm64'].map(lint))) t.notMatch(stdout, /^E:/m);
});
