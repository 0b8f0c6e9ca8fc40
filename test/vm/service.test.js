// The units as they are shipped, under a real systemd.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { pattern } from './guest/pattern.js';
import { attempt, sh } from './guest.js';
import { addDropIn, SOCKET, startKiosk } from './kiosk.js';
import { PROJECT } from './machine.js';
import { shows } from './screen.js';

const manual = readFileSync(`${PROJECT}/docs/kiosk.md`, 'utf8');
const sample = readFileSync(`${PROJECT}/systemd/waygate.toml`, 'utf8');
const INFO = `WAYLAND_DISPLAY=${SOCKET} wayland-info`;

const kiosk = await startKiosk(t, { config: sample, unit: 'waygate.socket' });

await t.test('the units are sound, and as hard as the manual says', async (t) => {
  t.equal(await sh('systemd-analyze verify waygate.service waygate.socket'), '');
  t.equal(await sh('XDG_RUNTIME_DIR=/tmp systemd-analyze --user verify waygate.service waygate.socket'), '');
  const [, score] = /Overall exposure level for \S+ ([\d.]+ \w+)/.exec(
    await sh('systemd-analyze security waygate'),
  );
  t.match(manual, `**${score}**`);
});

await t.test('the installer keeps a configuration, and says what it needs', async (t) => {
  const file = '/etc/waygate/waygate.toml';
  t.equal(await sh(`echo '# mine' >>${file}; systemd/install >/dev/null; tail -1 ${file}`), '# mine');
  t.match(await attempt('setpriv --reuid nobody systemd/install'), { status: 1, output: /with sudo/ });
});

await t.test('the first client starts it, and it is not root', async (t) => {
  t.equal(await kiosk.property('ActiveState'), 'inactive');
  t.match(await sh(INFO), /name: Virtual-1/);
  const status = await sh(`cat /proc/${await kiosk.property('MainPID')}/status`);
  t.match(status, new RegExp(`^Uid:(\\s+${await sh('id -u waygate')}){4}$`, 'm'));
  t.match(status, /^CapPrm:\s+0+$/m);
  t.equal((await kiosk.logged(/Virtual-1 is connected/)).PRIORITY, '6');
  t.not(
    (await attempt(`setpriv --reuid nobody --regid nogroup --clear-groups env ${INFO}`)).status,
    0,
    'others stay out',
  );
  t.same(await kiosk.complaints(), []);
});

await t.test('a reload takes a new configuration, and survives a broken one', async (t) => {
  const pid = await kiosk.property('MainPID');
  const [, rule] = /^(#\[\[allow.*?)\n\n/ms.exec(sample);
  await kiosk.reload(rule.replace(/^#/gm, ''));
  await kiosk.logged(/reloaded/i);
  await t.rejects(kiosk.reload('[[alow]]\n'));
  t.equal((await kiosk.logged(/alow/)).PRIORITY, '3', 'the reason is an error in the journal');
  t.equal(await sh(`WAYLAND_DISPLAY=${SOCKET} waygate exec -- grim - | head -c 4 | tail -c 3`), 'PNG');
  t.same([await kiosk.property('MainPID'), await kiosk.property('ActiveState')], [pid, 'active']);
});

await t.test('a daemon that is killed comes back, and so does its program', async (t) => {
  const script = `(echo next; sleep infinity) | node /opt/waygate/test/vm/guest/window.js ${SOCKET} shm`;
  // The other tests restart it too, and are quicker if it does not look for a GPU each time.
  await sh('echo WAYGATE_OPTIONS=--renderer=pixman >/etc/default/waygate');
  await sh('cat >/etc/waygate/waygate.toml', `[[start]]\ncommand = ["/usr/bin/sh", "-c", "${script}"]\n`);
  await sh('systemctl kill --kill-whom=main --signal=KILL waygate');
  await kiosk.logged(/Failed with result 'signal'/);
  await kiosk.logged(/^Output .*text="\[\\"feedback/);
  await shows(t, 'the program', pattern(0));
  t.equal(await kiosk.property('NRestarts'), '1');
});

await t.test('a daemon that is stopped trips the watchdog', async (t) => {
  t.notMatch(kiosk.journal.records.map(({ MESSAGE }) => MESSAGE).join(), /Watchdog timeout/, 'not before');
  await sh(': >/etc/waygate/waygate.toml; systemctl kill --kill-whom=main --signal=STOP waygate');
  await kiosk.logged(/Failed with result 'watchdog'/);
  t.match(await sh(INFO), /name: Virtual-1/);
  t.equal(await kiosk.property('NRestarts'), '2');
});

await t.test('it comes back after seatd has', async (t) => {
  await sh('systemctl restart seatd');
  await kiosk.logged(/connection to seatd or logind was lost/);
  t.match(await sh(INFO), /name: Virtual-1/);
});

await t.test("the manual's drop-ins let a program be another user, and make a sandbox", async (t) => {
  const rule = '[[allow]]\nprogram = "/usr/bin/sh"\nargs = "any"\ncallers = ["root"]\nuser = "nobody"\n';
  await addDropIn(manual.match(/(?<=```ini\n)[^`]+/g).join(''));
  await sh('cat >/etc/waygate/waygate.toml; systemctl restart waygate', rule);
  const script = 'id -un; grep CapPrm /proc/self/status; unshare -Ur --root=/ id -u';
  t.match(
    await sh(`WAYLAND_DISPLAY=${SOCKET} waygate exec -- sh -c '${script}'`),
    /^nobody\nCapPrm:\s0+\n0$/,
  );
});

await t.test('it stops cleanly, and leaves the socket to systemd', async (t) => {
  await sh(`systemctl stop waygate.service; test -S ${SOCKET}`);
  t.same([await kiosk.property('Result'), await kiosk.property('ExecMainStatus')], ['success', '0']);
});

await t.test('without a seat it says what to do', async (t) => {
  const { status, output } = await attempt(
    'setpriv --reuid nobody --regid nogroup --clear-groups waygate serve --backend drm --renderer pixman --socket /tmp/no-seat',
  );
  t.not(status, 0);
  t.match(output, /install the seatd package/);
  t.notMatch(output, /\bat .*\.js/);
});

await t.test("a user's socket starts a headless display", async (t) => {
  const uid = await sh('id tester >/dev/null 2>&1 || useradd -m tester; id -u tester');
  t.teardown(() => sh(`systemctl stop user@${uid}`));
  const user = `setpriv --reuid tester --regid tester --init-groups env XDG_RUNTIME_DIR=/run/user/${uid}`;
  await sh(
    'mkdir -p ~tester/.config/waygate; cat >~tester/.config/waygate/environment',
    'WAYGATE_OPTIONS=--renderer pixman --size 320x200',
  );
  await sh(`systemctl start user@${uid}; ${user} systemctl --user start waygate.socket`);
  t.match(await sh(`${user} WAYLAND_DISPLAY=waygate-0 wayland-info`), /width: 320 px, height: 200 px/);
  t.equal(await sh(`${user} systemctl --user is-active waygate`), 'active');
  t.not((await attempt(`${user} systemctl --user reload waygate`)).status, 0, 'it has no config to reload');
});
