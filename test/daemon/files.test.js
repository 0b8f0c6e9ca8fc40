// What the daemon leaves in /tmp, and what it does when /tmp is hostile or full. Most tests have a /tmp of their own.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import t from 'tap';
import { entryOf } from '../../dist/sys/proc.js';
import { BARE_ENV, startWaygate, WAYGATE, waygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { complete, sendSignal } from '../support/processes.js';
import { needsRoot } from '../support/root.js';
import { until } from '../support/wait.js';

const PROJECT = dirname(dirname(WAYGATE));

/** Runs a script with an empty /tmp of 64 KiB. In it, `waygate` is the command and `left` lists the files in /tmp. */
async function withOwnTmp(script) {
  const mounts = `--dev-bind / / --ro-bind ${PROJECT} /mnt --perms 1777 --size 65536 --tmpfs /tmp`.split(' ');
  const functions = `waygate() { "$0" /mnt/bin/waygate.js "$@" 2>&1; }
    left() { find /tmp -mindepth 1 ! -name .X11-unix ! -name filler; }`;
  const argv = ['bwrap', ...mounts, '--unshare-net', '--chdir', '/', 'sh', '-c', `${functions}\n${script}`];
  const { stdout, stderr } = await complete([...argv, process.execPath], { env: BARE_ENV });
  return stdout + stderr;
}

t.test('the next daemon ends what a killed one has left running, and removes its files', async (t) => {
  const files = scratch(t);
  const env = { XDG_RUNTIME_DIR: scratch(t).path };
  const script = `env -i setsid -f sh -c 'echo $$ >>$0; exec sleep 600' $0; echo $$ >>$0; exec sleep 600`;
  const config = files.write(
    'waygate.toml',
    `kiosk = { session_bus = true, x11 = true }
     [[start]]
     command = ${JSON.stringify(['sh', '-c', script, files.write('pids', '')])}
     grant = ["clipboard"]
     share_grants = true`,
  );
  const pids = () => readFileSync(`${files.path}/pids`, 'utf8').match(/\d+/g)?.map(Number) ?? [];
  // dbus-daemon keeps a folder of its own there.
  const names = () => readdirSync(env.XDG_RUNTIME_DIR).filter((name) => name !== 'dbus-1');
  async function serve(count) {
    const daemon = startWaygate(['serve', '--backend=headless', '--config', config], { env });
    t.teardown(daemon.stop);
    const [, bus] = await daemon.printed(/"pid":(\d+).*session bus started/);
    await until(() => pids().length === count);
    return { daemon, programs: [Number(bus), ...pids().slice(-2)], names: names() };
  }

  const old = await serve(2);
  t.teardown(() => old.programs.filter(entryOf).forEach((pid) => sendSignal(pid, 'SIGKILL')));
  await waygate(['run', 'true'], { env });
  t.equal(old.programs.filter(entryOf).length, 3, 'a daemon that lives is left alone');
  old.daemon.kill('SIGKILL');
  await until(() => old.daemon.signalCode);
  t.equal(old.programs.filter(entryOf).length, 3);

  const heir = await serve(4);
  t.same(old.programs.filter(entryOf), []);
  t.same(
    old.names.filter((name) => heir.names.includes(name)),
    ['wayland-0', 'wayland-0.lock'],
  );
  await heir.daemon.stop();
  t.same([heir.programs.filter(entryOf), names()], [[], []]);
});

t.test('xvfb-run on a full disk names the cause, and leaves nothing', async (t) => {
  const script = 'cat /dev/zero >/tmp/filler 2>&-; waygate xvfb-run -a true; echo $?; left';
  t.match(await withOwnTmp(script), /^waygate: .*no space left on device.*\n1\n$/);
  // With one page free, the lock file fits and the cookie does not.
  t.match(
    await withOwnTmp(script.replace('waygate', 'truncate -s 60K /tmp/filler; waygate')),
    /^waygate: Cannot write .*Xauthority.*no space left on device.*\n1\n$/,
  );
});

t.test('xvfb-run with too few fds names the cause, and leaves nothing', async (t) => {
  const limits = [20, 22, 24, 25, 26, 27, 28, 29, 30, 32];
  const output = await withOwnTmp(
    `for n in ${limits.join(' ')}; do (ulimit -n $n; waygate xvfb-run -a true); left; done`,
  );
  t.match(
    output.trim().split('\n'),
    limits.map(() => /^waygate: .*too many open files/),
  );
  t.equal(output.trim().split('\n').length, limits.length);
});

t.test("no file is made in another user's folder", needsRoot(), async (t) => {
  const run = (setUp, options = '') =>
    withOwnTmp(
      `${setUp}; waygate run ${options} sh -c 'find /tmp/ -mindepth 2 -type s ! -path "/tmp/waygate-*"; echo ran'`,
    );
  const refused = (why) =>
    new RegExp(`^.*No X socket is made in /tmp/.X11-unix, because .*${why}.*\\nran\\n$`);
  t.match(await run('install -d -m 1777 -o nobody /tmp/.X11-unix', '--x11'), refused('belongs to uid 65534'));
  t.match(await run('mkdir -m 777 /tmp/.X11-unix', '--x11'), refused('not sticky'));
  t.match(
    await run('mkdir /tmp/a; ln -s a /tmp/.X11-unix; chown -h nobody /tmp/.X11-unix', '--x11'),
    refused('belongs to uid 65534'),
  );
  t.equal(await run('install -d -m 777 -o nobody /tmp/theirs; export TMPDIR=/tmp/theirs'), 'ran\n');
  t.match(
    await withOwnTmp('install -d -m 1777 -o nobody /tmp/.X11-unix; waygate xvfb-run -a xdpyinfo'),
    /No X socket[^]*dimensions:/,
    'programs still connect',
  );
});

t.test('a socket that is swapped for a link does not change the mode of its target', async (t) => {
  const files = scratch(t);
  const [secret, socket] = [files.write('secret', '', 0o600), `${files.path}/socket`];
  const program = `(await import('${PROJECT}/dist/sys/socket.js')).listen('${socket}', 0o777)`;
  // strace holds the process at the end of bind(), until this script has made the swap and lets it continue.
  const script = `strace -fqq -o /dev/null --trace=bind --inject=bind:signal=STOP sh -c 'echo $$ >$0.pid; exec "$@"' "$@" &
    until [ -S ${socket} ]; do :; done
    ln -sf ${secret} ${socket}
    while kill -CONT $(cat ${socket}.pid) 2>&-; do :; done
    stat -c %a ${secret}`;
  const result = await complete([
    'sh',
    '-c',
    script,
    'sh',
    socket,
    process.execPath,
    '--input-type=module',
    '-e',
    program,
  ]);
  t.match(result, { stdout: /^600\n$/, stderr: /Cannot listen on .*EPERM/ });
  t.notOk(existsSync(socket));
});
