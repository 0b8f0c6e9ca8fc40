// What every other test relies on: waits that fail in words, and processes that end.
import t from 'tap';
import { Signal } from '../../dist/sys/signal.js';
import { complete, sendSignal, startProcess } from './processes.js';
import { nextEvent, until, waitFor } from './wait.js';

t.test('a wait that fails says what it waited for', async (t) => {
  await t.rejects(
    waitFor('the pong', () => {}, 1),
    { message: 'Waited 0.001 s for the pong' },
  );
  await t.rejects(
    until(() => t.isMet, { deadline: 1 }),
    /for this to hold: \(\) => t\.isMet$/,
  );
  await t.rejects(complete(['sleep', '600'], { deadline: 1 }), /for the end of sleep 600/);
  await t.rejects(
    startProcess(t, ['sh', '-c', 'echo no; exit 3']).printed(/yes/),
    /\/yes\/, but this ended with 3[^]*no\n$/,
  );

  const script = `import { nextEvent } from '${new URL('wait.js', import.meta.url)}';
    await nextEvent(process, 'never');`;
  const file = `${t.testdir({ 'waits.mjs': script })}/waits.mjs`;
  const { stderr } = await complete([process.execPath, file], { env: { WAYGATE_TEST_DEADLINE: 0 } });
  t.match(stderr, "Waited 0 s for the event in: await nextEvent(process, 'never');");
});

t.test('a change during a look is not missed', async (t) => {
  const changed = new Signal();
  let looks = 0;
  t.equal(await until(async () => (++looks < 3 ? changed.emit() : looks), { on: changed }), 3);
});

t.test('a process is ended with its group, whether it runs, is stopped or has gone', async (t) => {
  const stopped = startProcess(t, ['sh', '-c', 'echo up; exec sleep 600']);
  await stopped.printed(/up/);
  stopped.kill('SIGSTOP');
  t.has(await stopped.stop(), { signal: 'SIGTERM' });
  t.has(await stopped.stop(), { signal: 'SIGTERM' }, 'again');
  t.doesNotThrow(() => sendSignal(-stopped.pid, 'SIGKILL'));

  const parent = startProcess(t, ['sh', '-c', 'sleep 600 &']);
  await nextEvent(parent, 'exit');
  t.ok(parent.running, 'its fork holds the pipes');
  t.has(await parent.stop(), { status: 0 });
});
