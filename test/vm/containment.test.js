// Cgroups and `confine` under the shipped unit, while a sign plays.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { pattern } from './guest/pattern.js';
import { attempt, sh } from './guest.js';
import { addDropIn, SOCKET, startKiosk } from './kiosk.js';
import { PROJECT } from './machine.js';
import { shows } from './screen.js';

const CONTROL = '/run/waygate/runtime/control';
const CGROUP = '/sys/fs/cgroup/system.slice/waygate.service';
const rule = (script, more) =>
  `[[allow]]\nprogram = "/usr/bin/sh"\nargs = ["-c", ${JSON.stringify(script)}]\ncallers = ["root"]\nuser = "waygate"\n${more}\n`;

const HOG = 'sleep 600 & tail /dev/zero';
// Each process tries again after a fork that has failed.
const BOMB = 'bash -c "f() { f & f & sleep 600; }; f" 2>&-';
const BUSY = 'cat /sys/fs/cgroup$(cut -d: -f3 /proc/self/cgroup)/cpu.max';
const CONFINED = 'grim - | head -c 4 | tail -c 3; touch /var/lib/waygate/file; ls /run';
// It also drops the tag by which a launch is known without a cgroup, and ignores SIGTERM.
const ESCAPE = `trap '' TERM; env -i setsid -f prlimit --locks=unlimited sleep 777`;
const config = [
  rule(HOG, 'memory_max = "32M"'),
  rule(BOMB, 'tasks_max = 16'),
  rule(BUSY, 'cpu_quota = "50%"'),
  rule(CONFINED, 'grant = ["screen-capture"]\nconfine = {}'),
  `[[start]]\nname = "escaper"\ncommand = ["sh", "-c", ${JSON.stringify(ESCAPE)}]`,
].join('');

const kiosk = await startKiosk(t, { config, options: `--renderer=pixman --control ${CONTROL}` });
const exec = (script) => `env WAYLAND_DISPLAY=${SOCKET} waygate exec -- sh -c '${script}'`;
const ctl = (words) =>
  sh(`setpriv --reuid waygate --regid waygate --clear-groups waygate ctl --control ${CONTROL} ${words}`);
const daemon = await kiosk.property('MainPID');
const sign = await kiosk.openWindow();
let frame = 0;

async function signPlays(t) {
  await sign.draw();
  await shows(t, 'the next frame', pattern(++frame));
  t.equal(await kiosk.property('MainPID'), daemon);
}

await t.test('a child that allocates without end is killed, with the rest of its launch', async (t) => {
  t.equal((await attempt(exec(HOG))).status, 137);
  await kiosk.logged(/bound reached.*memoryMax=33554432.*bound="memory_max"/);
  t.equal((await attempt('pgrep -u waygate -f "sleep 60[0]"')).status, 1);
  await signPlays(t);
});

await t.test('a child that forks without end stays at its bound, and can be stopped', async (t) => {
  kiosk.run(exec(BOMB));
  const [, pid] = / pid=(\d+)/.exec((await kiosk.logged(/bound reached.*bound="tasks_max"/)).MESSAGE);
  const cgroup = await sh(`echo /sys/fs/cgroup$(cut -d: -f3 /proc/${pid}/cgroup)`);
  t.equal(await sh(`cat ${cgroup}/pids.peak`), '16');
  await signPlays(t);
  await ctl(`stop ${pid}`);
  t.equal((await attempt(`test -e ${cgroup}`)).status, 1, 'its cgroup could be removed');
});

await t.test('cpu_quota', async (t) => t.equal(await sh(exec(BUSY)), '50000 100000'));

await t.test('after ctl stop of a script that has forked twice, nothing of it runs', async (t) => {
  t.match(await sh('pgrep -xf "sleep 777"'), /^\d+$/);
  await ctl('stop escaper');
  t.equal((await attempt('pgrep -xf "sleep 777"')).status, 1);
  await kiosk.logged(/revoked.*control socket/);
  await sh('systemctl reload waygate');
  await kiosk.logged(/reloaded/);
  t.equal(await sh(`cd ${CGROUP}; echo */`), 'daemon/');
});

await t.test('confine is refused by the unit alone, and works with its drop-in', async (t) => {
  t.match(await attempt(exec(CONFINED)), { status: 1, output: /^bwrap: [^\n]*$/ });
  await addDropIn(readFileSync(`${PROJECT}/systemd/drop-ins/confine.conf`, 'utf8'));
  await sh('systemctl restart waygate');
  t.equal(await sh(exec(CONFINED)), 'PNGuser');
  t.equal((await attempt('test -e /var/lib/waygate/file')).status, 1);
});
