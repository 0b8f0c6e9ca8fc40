import t from 'tap';
import { systemClock } from '../../dist/sys/clock.js';
import { dispose } from '../../dist/sys/scope.js';
import { Signal } from '../../dist/sys/signal.js';
import { succeed } from '../support/processes.js';
import { until } from '../support/wait.js';

t.test('timers fire once and never early, unless they are cancelled', async (t) => {
  const [fired, changed] = [[], new Signal()];
  function set(delay, then) {
    const due = systemClock.now() + delay;
    return systemClock.after(delay, () => {
      fired.push({ delay, late: systemClock.now() - due });
      then?.();
      changed.emit();
    });
  }
  set(1, () => dispose(cancelled[2]));
  const cancelled = [0.1, 2, 3, Infinity].map((delay) => set(delay));
  [2, 0.5, 4].forEach((delay) => set(delay, delay === 4 ? () => set(0.2) : undefined));
  cancelled.toSpliced(2, 1).forEach(dispose);
  await until(() => fired.some(({ delay }) => delay === 0.2), { on: changed });
  t.same(fired.map(({ delay }) => delay).sort(), [0.2, 0.5, 1, 2, 4]);
  t.same(
    fired.filter(({ late }) => late < 0),
    [],
  );
});

t.test('a timer keeps the process running until it fires or is cancelled', async (t) => {
  const script = `
    import { systemClock } from '${import.meta.resolve('../../dist/sys/clock.js')}';
    const never = systemClock.after(Infinity, () => console.log('never'));
    systemClock.after(1, () => (console.log('fired'), never[Symbol.dispose]()));`;
  const { stdout } = await succeed([process.execPath, '--input-type=module', '--eval', script]);
  t.equal(stdout, 'fired\n');
});
