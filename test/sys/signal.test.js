import t from 'tap';
import { dispose } from '../../dist/sys/scope.js';
import { Signal } from '../../dist/sys/signal.js';

t.test('an emit calls those who listened when it began and still do', async (t) => {
  const signal = new Signal();
  const calls = [];
  const first = signal.on((turn) => {
    calls.push(`first ${turn}`);
    [first, second].forEach(dispose);
    signal.on((turn) => calls.push(`late ${turn}`));
  });
  const second = signal.on((turn) => calls.push(`second ${turn}`));
  const third = signal.on((turn) => calls.push(`third ${turn}`));

  signal.emit(1);
  signal.emit(2);
  dispose(third);
  signal.emit(3);
  t.same(calls, ['first 1', 'third 1', 'third 2', 'late 2', 'late 3']);
});
