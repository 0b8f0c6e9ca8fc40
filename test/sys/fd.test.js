import { ftruncateSync, readSync, writeSync } from 'node:fs';
import t from 'tap';
import { memoryFile, pipe, sealedFile, UniqueFd } from '../../dist/sys/fd.js';
import { CLOSED, READABLE, Watch } from '../../dist/sys/poller.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { Mapping } from '../../dist/sys/shm.js';
import { receive, send, socketPair, WOULD_BLOCK } from '../../dist/sys/socket.js';
import { openFds } from '../support/leaks.js';
import { waitFor } from '../support/wait.js';

let before;
t.beforeEach(() => (before = openFds()));
t.afterEach(() => t.same(openFds(), before, 'no fd is left'));

t.test('a UniqueFd has one owner', async (t) => {
  const first = UniqueFd.open('/dev/null', 'r');
  const number = first.get();
  const second = first.move();
  t.equal(first.valid, false);
  t.throws(() => first.get(), { code: 'sys.disposed' });
  t.equal(second.get(), number);

  const copy = second.dup();
  t.not(copy.get(), number);
  second.reset(copy.release());
  dispose(second);
  dispose(second);
});

t.test('a scope disposes in reverse order, past a failure', async (t) => {
  const order = [];
  const scope = new Scope();
  scope.defer(() => order.push('first'));
  scope.defer(() => JSON.parse('{'));
  scope.defer(() => order.push('last'));
  const heir = scope.move();
  dispose(scope);
  t.same(order, []);
  t.throws(() => dispose(heir), SyntaxError);
  t.same(order, ['last', 'first']);
  t.throws(() => heir.use(memoryFile(1)), { code: 'sys.disposed' });
});

t.test('fds cross a socket, and the poller tells when', async (t) => {
  const scope = new Scope();
  const [near, far] = socketPair().map((fd) => scope.use(fd));
  const [read, write] = pipe().map((fd) => scope.use(fd));
  const [bytes, fds] = [Buffer.alloc(8), []];
  t.equal(receive(far, bytes, 0, fds), WOULD_BLOCK);

  const ready = waitFor('the watch to call back', (resolve) =>
    scope.use(new Watch(far.get(), READABLE, resolve)),
  );
  t.equal(send(near, Buffer.from('hi'), 0, 2, [write]), 2);
  t.equal((await ready) & (READABLE | CLOSED), READABLE);
  t.equal(receive(far, bytes, 0, fds), 2);
  writeSync(scope.use(fds[0]).get(), 'through');
  t.equal(bytes.toString('utf8', 0, readSync(read.get(), bytes)), 'through');

  t.throws(() => new Watch(scope.use(memoryFile(1)).get(), READABLE, () => {}), { errno: 'EPERM' });
  dispose(scope);
});

t.test('a mapping survives its file being cut short', async (t) => {
  const file = memoryFile(8192);
  const mapping = new Mapping(file, 4096);
  const stale = mapping.bytes.fill(7);
  mapping.resize(8192);
  t.equal(stale.length, 0, 'a view from before the resize is empty');
  t.same([mapping.bytes[0], mapping.broken], [7, false]);

  const untouched = new Mapping(file, 4096);
  ftruncateSync(file.get(), 0);
  t.same([mapping.bytes[5000], mapping.broken], [0, true]);
  t.notOk(untouched.broken, 'a fault breaks only the mapping that it was in');
  dispose(untouched);
  dispose(mapping);
  dispose(file);
  t.throws(() => mapping.bytes, { code: 'sys.disposed' });
});

t.test('a sealed file cannot be changed', async (t) => {
  const file = sealedFile(Buffer.from('keymap'));
  t.throws(() => ftruncateSync(file.get(), 0), { code: 'EPERM' });
  t.throws(() => new Mapping(file, 6), { errno: 'EPERM' });
  const mapping = new Mapping(file, 6, { shared: false });
  t.equal(Buffer.from(mapping.bytes).toString(), 'keymap');
  dispose(mapping);
  dispose(file);
});
