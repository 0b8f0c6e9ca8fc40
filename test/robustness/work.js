// Measures cost without a clock: as calls of the daemon's functions, and as objects that stay in memory.
import { Session } from 'node:inspector';
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { BUDGET_NAMES } from '../../dist/wire/limits.js';

const DAEMON = /\/dist\/(compositor|protocols|graphics|wire|sys)\//;

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

/** Returns a function that gives the number of calls since it was last called. */
export function countCalls(t) {
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.startPreciseCoverage', { callCount: true });
  t.teardown(() => session.disconnect());
  return () => {
    let calls = 0;
    session.post('Profiler.takePreciseCoverage', (_, { result }) => {
      for (const { url, functions } of result)
        if (DAEMON.test(url)) for (const { ranges } of functions) calls += ranges[0].count;
    });
    return calls;
  };
}

/** Replaces the scheduler's clock by one that moves by `step` milliseconds each time that it is read. */
export function stepTime(t) {
  const [real, time] = [Date.now, { step: 0 }];
  let now = real();
  Date.now = () => (now += time.step);
  t.teardown(() => (Date.now = real));
  return time;
}

/** The bytes of heap that are in use once all garbage has gone. */
export async function heapInUse() {
  for (let pass = 0; pass < 3; pass++) await setImmediate(gc());
  return process.memoryUsage().heapUsed;
}

/** Each budget's name, with what all clients hold of it. Fds are left out: an unread one is charged for a while longer. */
export function holdings({ ledger }) {
  return BUDGET_NAMES.filter((name) => !['unread fds', 'file descriptors'].includes(name)).map((name) => [
    name,
    ledger.root.held(name) + ledger.leaving.held(name),
  ]);
}
