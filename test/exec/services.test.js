import { existsSync, readFileSync } from 'node:fs';
import t from 'tap';
import { GRACE } from '../../dist/exec/process-group.js';
import { BACKOFF } from '../../dist/exec/services.js';
import { entryOf } from '../../dist/sys/proc.js';
import { ManualClock } from '../support/clock.js';
import { scratch, startGate } from '../support/gate.js';
import { needsRoot } from '../support/root.js';
import { nextEvent, until } from '../support/wait.js';

const service = (command, more = '') => `[[start]]\ncommand = ${JSON.stringify(command)}\n${more}\n`;
const GRANTED = 'grant = ["clipboard"]';

t.test('a service gets its grants, user, directory and variables', needsRoot(), async (t) => {
  const output = scratch(t).write('output', '', 0o666);
  const command = ['sh', '-c', '{ id -un; pwd; echo $GREETING; wayland-info; } >$0', output];
  const terms = 'grant = ["clipboard"]\nuser = "nobody"\ncwd = "/usr"\nenv = { GREETING = "hello" }';
  const { line } = startGate(t, service(command, terms));
  t.has(await line('exited'), { status: 0, uid: 65534, line: 1 });
  t.match(readFileSync(output, 'utf8'), /^nobody\n\/usr\nhello\ninterface: 'wl_shm'/);
});

t.test('restart', async (t) => {
  const cases = [
    ['true', 'always', 1],
    ['false', 'on-failure', 1],
    ['true', 'on-failure', 0],
    ['false', 'never', 0],
  ];
  for (const [program, restart, restarts] of cases) {
    const clock = new ManualClock();
    const { line, lines } = startGate(t, service([program], `restart = "${restart}"`), { clock });
    await line('exited');
    clock.advance(BACKOFF.first);
    t.equal(lines('started').length, 1 + restarts, `${program}, ${restart}`);
  }
});

t.test('the delay doubles up to a bound, and a steady run resets it', async (t) => {
  const clock = new ManualClock();
  const { line, lines, stop } = startGate(t, service(['false'], 'restart = "always"'), { clock });
  const delays = [];
  for (let run = 1; run <= 9; run++) {
    const { delayMs } = await line('will restart', run);
    delays.push(delayMs);
    clock.advance(delayMs - 1);
    t.equal(lines('started').length, run);
    clock.advance(1);
  }
  t.same(delays, [250, 500, 1000, 2000, 4000, 8000, 16000, 30000, 30000]);
  clock.advance(BACKOFF.steady);
  t.has(await line('will restart', 10), { delayMs: 250 });
  await stop();
  t.equal(clock.pending, 0);
});

t.test('a program that cannot be trusted is not started', async (t) => {
  const program = scratch(t).write('tool', '#!/bin/sh', 0o777);
  const { lines } = startGate(t, service([program]) + service(['no-such-program']));
  t.match(lines('not started'), [{ reason: /writable by everyone/ }, { reason: /not in the daemon's PATH/ }]);
  t.same(lines('started'), []);
});

t.test('a reload keeps what is unchanged, and replaces the rest in order', async (t) => {
  const sleeper = (seconds) => service(['sleep', seconds], 'restart = "always"');
  const { gate, reload, line, records } = startGate(t, sleeper('600') + sleeper('601'));
  const [, kept] = gate.children;
  reload(sleeper('601') + sleeper('602'));
  await line('started', 3);
  t.same(
    records.map(({ msg, argv }) => `${msg} ${argv[1]}`),
    ['started 600', 'started 601', 'exited 600', 'started 602'],
  );
  t.same(gate.children[0], kept);
});

t.test('stop kills what ignores SIGTERM', async (t) => {
  const clock = new ManualClock();
  const { gate, server, lines } = startGate(
    t,
    service(['sh', '-c', 'trap "" TERM; exec 3>&-; sleep 600'], GRANTED),
    { clock },
  );
  await nextEvent([...server.clients][0].closed);
  const stopped = gate.stop();
  clock.advance(GRACE);
  await stopped;
  t.has(lines('exited'), [{ status: 137 }]);
});

t.test('a service that has gone takes its session and its connection with it', async (t) => {
  const clock = new ManualClock();
  const files = scratch(t);
  // One stays in the session and ignores SIGTERM. The other gets away, and waits on the connection.
  const script = `setsid -f cat <&3; (trap "" TERM; exec sleep 600) & echo $! >$0; wait`;
  const { reload, line, server } = startGate(t, service(['sh', '-c', script, `${files.path}/pid`], GRANTED), {
    clock,
  });
  const closed = nextEvent([...server.clients][0].closed);
  const read = (path) => (existsSync(path) ? readFileSync(path, 'utf8').trim() : '');
  await until(() => read(`/proc/${read(`${files.path}/pid`)}/comm`) === 'sleep');
  const stubborn = Number(read(`${files.path}/pid`));

  reload('');
  await line('exited');
  t.ok(entryOf(stubborn));
  clock.advance(GRACE);
  await closed;
  // A process that is killed closes its fds before it has gone.
  await t.resolves(until(() => !entryOf(stubborn)));
});

t.test('a service is restarted by its name, whether it runs or not', async (t) => {
  const config = service(['sleep', '600'], 'restart = "always"') + service(['true'], 'name = "once"');
  const { gate, line, lines } = startGate(t, config, { clock: new ManualClock() });
  await line('exited');
  const [old] = gate.children;
  const [first, second] = await Promise.all([gate.restart('sleep'), gate.restart('sleep')]);
  t.same([first, gate.children.map(({ pid }) => pid)], [second, second], 'two requests at once start one');
  t.has(await line('exited', 2), { pid: old.pid, signal: 15 });
  t.same(lines('will restart'), []);
  t.same(await gate.restart('once'), [(await line('exited', 3)).pid]);
  await t.rejects(gate.restart('true'), /No \[\[start\]\] is named "true". There are: sleep, once./);
});

t.test('session_bus', async (t) => {
  const BUS = '[kiosk]\nsession_bus = true\n';
  const asking = (output, more) => {
    const script = 'dbus-send --print-reply --dest=org.freedesktop.DBus / org.freedesktop.DBus.GetId >$0';
    return service(['sh', '-c', script, output], more);
  };
  const outputs = (t) => ['a', 'b'].map((name) => scratch(t).write(name, '', 0o666));
  const idOf = (output) => /string "(\w+)"/.exec(readFileSync(output, 'utf8'))[1];

  t.test('a reload gives the programs one bus, and takes it away', async (t) => {
    const [a, b] = outputs(t);
    const { reload, line, lines } = startGate(t, asking(a));
    t.has(await line('exited'), { status: 1 });
    reload(BUS + asking(a) + asking(b));
    await line('exited', 3);
    t.equal(idOf(a), idOf(b));
    reload(asking(a));
    t.has(await line('exited', 4), { status: 1 });
    t.has(lines('session bus exited'), [{ pid: lines('session bus started')[0].pid, status: 0 }]);
  });

  t.test('a bus that has died is started again with the next program', async (t) => {
    const [a] = outputs(t);
    const { gate, line } = startGate(t, BUS + asking(a));
    await line('exited');
    const before = idOf(a);
    process.kill((await line('session bus started')).pid);
    await line('session bus exited');
    await gate.restart('sh');
    await line('exited', 2);
    t.not(idOf(a), before);
  });

  t.test('each user has a bus', needsRoot(), async (t) => {
    const [a, b] = outputs(t);
    const { line, lines, stop } = startGate(t, BUS + asking(a) + asking(b, 'user = "nobody"'));
    await line('exited', 2);
    t.not(idOf(a), idOf(b));
    await stop();
    t.equal(lines('session bus exited').length, 2);
  });
});
