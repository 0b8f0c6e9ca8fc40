import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import t from 'tap';
import { addon } from '../../dist/sys/addon.js';
import { UniqueFd } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { startGate } from '../support/gate.js';
import { openFds } from '../support/leaks.js';
import { nextEvent } from '../support/wait.js';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');
const ECHILD = 10;
t.setTimeout(240_000);

t.test('10,000 launches leave no zombie, no fd and no growth in memory', async (t) => {
  const { connect, records, server } = startGate(t, '[[allow]]\nprogram = "/usr/bin/true"\ncwd = "caller"');
  const directory = UniqueFd.open('/', 'r');
  t.teardown(() => dispose(directory));
  let successes = 0;

  async function launchMany(count) {
    for (let done = 0; done < count; done += 20) {
      const caller = await connect();
      const exits = Array.from({ length: 20 }, (_, index) => {
        const { handle, control } = caller.controlled(['true']);
        handle.environment('LANG', 'C');
        handle.fd(directory, 0);
        // A caller's directory takes the launch through a thread of its own.
        if (index % 2) control.setDirectory(directory);
        handle.exec();
        return handle.next('exit');
      });
      for (const [status] of await Promise.all(exits)) successes += status === 0;
      dispose(caller);
      records.length = 0;
    }
    while (server.clients.size > 0) await nextEvent([...server.clients][0].closed);
    gc();
    // The heap's total would also count the pages that it has reserved, and has not touched yet.
    const { rss, heapUsed } = process.memoryUsage();
    return { fds: openFds(), heapUsed, outside: rss - getHeapStatistics().total_physical_size };
  }

  const warm = await launchMany(2000);
  // The batches are of one size, so that each leaves the same amount of garbage to the allocator.
  let end;
  for (let batch = 0; batch < 4; batch++) end = await launchMany(2000);
  t.equal(successes, 10_000);
  t.equal(addon.peekZombie(), -ECHILD, 'no child is left, dead or alive');
  t.same(end.fds, warm.fds);
  t.ok(end.heapUsed - warm.heapUsed < 8000 * 100, `the heap grew by ${end.heapUsed - warm.heapUsed} bytes`);
  t.ok(end.outside - warm.outside < 8 << 20, `other memory grew by ${end.outside - warm.outside} bytes`);
});

t.test('a handle that is over holds neither its command nor its environment', async (t) => {
  const { connect, records } = startGate(t, '[[allow]]\nprogram = "/usr/bin/true"\nargs = "any"');
  const caller = await connect();
  const args = Array(2000).fill('a');
  async function heapAfter(count) {
    for (let i = 0; i < count; i++) {
      const { handle } = caller.controlled([i % 2 ? 'true' : 'false', ...args]);
      for (const letter of 'ABCDEFGHIJKLMNOPQRST') handle.environment(`LC_${letter}`, 'x'.repeat(4000));
      handle.exec();
      await handle.next('exit');
    }
    records.length = 0;
    gc();
    return process.memoryUsage().heapUsed;
  }
  const before = await heapAfter(20);
  const each = ((await heapAfter(100)) - before) / 100;
  t.ok(each < 20_000, `${each} bytes each, with the test's own client`);
});
