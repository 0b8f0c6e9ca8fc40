// What systemd itself never hands over. test/vm has the real thing.
import t from 'tap';
import { SystemdService } from '../../dist/daemon/systemd.js';
import { dispose } from '../../dist/sys/scope.js';
import { ManualClock } from '../support/clock.js';

const [ours, other] = [String(process.pid), String(process.ppid)];

t.test("another process's sockets and watchdog are left alone, and no child hears of them", async (t) => {
  const env = { LISTEN_PID: other, LISTEN_FDS: '1', LISTEN_FDNAMES: 'a', HOME: '/' };
  Object.assign(env, { WATCHDOG_PID: other, WATCHDOG_USEC: '1000000', NOTIFY_SOCKET: `${t.testdir()}/none` });
  const clock = new ManualClock();
  const service = new SystemdService(env, clock);
  service.ready('up');
  t.same([service.listener, clock.pending, env], [undefined, 0, { HOME: '/' }]);
});

t.test('one watchdog timer runs, from the first readiness to the end', async (t) => {
  const clock = new ManualClock();
  const service = new SystemdService({ WATCHDOG_PID: ours, WATCHDOG_USEC: '1000000' }, clock);
  t.equal(clock.pending, 0);
  service.ready('up');
  service.reloading();
  service.ready('up');
  clock.advance(5000);
  t.equal(clock.pending, 1);
  dispose(service);
  t.equal(clock.pending, 0);
});

t.test('a socket unit that passes the wrong thing is told what to pass', async (t) => {
  for (const count of ['1', '2']) {
    const start = () => new SystemdService({ LISTEN_PID: ours, LISTEN_FDS: count }, new ManualClock());
    t.throws(start, { code: 'daemon.bad-activation', message: /single ListenStream=/ });
  }
});
