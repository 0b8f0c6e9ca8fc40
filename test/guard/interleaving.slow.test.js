// Raw clients on real hosts. One connection makes, uses and destroys the guard's objects and the host's, in any order.
import t from 'tap';
import { joinStrings } from '../../dist/exec/arguments.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { startSway, startWeston } from '../support/hosts.js';
import { fc, runsOr } from '../support/properties.js';
import { bystander, contentOf, startGuard, withFile } from './guard.js';

const CONFIG = `[[allow]]
program = "/usr/bin/echo"
args = "any"
[guard.globals]
zwlr_data_control_manager_v1 = "everyone"`;

/** Each method is a step. Every fd is a file with its own tag, so one that goes astray fails a check. */
class Session {
  /** Each resolves with what was found and what was due. */
  checks = [];
  scope = new Scope();
  #disposable = [];
  #handles = [];
  #offers = [];
  #tags = 0;

  constructor(client) {
    this.client = this.scope.use(client);
    this.compositor = client.bind('wl_compositor');
    this.exec = client.bind('zwlr_exec_manager_v1');
    this.shm = client.bind('wl_shm');
  }

  region() {
    const region = this.compositor.createRegion();
    region.add(0, 0, 1, 1);
    this.#disposable.push(region);
  }

  /** The host checks each object's interface, and that the buffer fits in this very pool. */
  draw() {
    const width = ++this.#tags;
    const file = this.scope.use(memoryFile(4 * width));
    const pool = this.shm.createPool(file, 4 * width);
    const buffer = pool.createBuffer(0, width, 1, 4 * width, 0);
    const surface = this.compositor.createSurface();
    surface.attach(buffer, 0, 0);
    surface.commit();
    this.#disposable.push(pool, buffer, surface);
    this.checks.push(() => [contentOf(file), '\0'.repeat(4 * width)]);
  }

  prepare() {
    const tag = `launch ${++this.#tags}`;
    const handle = this.exec.execProcess(joinStrings(['/usr/bin/echo', '-n', tag]));
    const output = this.scope.use(memoryFile(0));
    handle.fd(output, 1);
    this.#handles.push({ handle, output, tag });
  }

  launch(choice) {
    const { handle, output, tag } = take(this.#handles, choice) ?? {};
    if (!handle) return;
    handle.exec();
    const exited = handle.next('exit').then(() => this.#disposable.push(handle));
    exited.catch(() => {});
    this.checks.push(() => exited.then(() => [contentOf(output), tag]));
  }

  abandon(choice) {
    take(this.#handles, choice)?.handle.destroy();
  }

  destroy(choice) {
    take(this.#disposable, choice)?.destroy();
  }

  /** Brings delete_id events, so that later steps reuse ids. */
  roundtrip() {
    return this.client.roundtrip();
  }

  /** The host makes an offer, and passes the fd of each `receive` back to the source. */
  copy() {
    if (!this.device) {
      this.clipboard = this.client.bind('zwlr_data_control_manager_v1');
      this.device = this.clipboard.getDataDevice(this.client.bind('wl_seat'));
      this.device.listen('data_offer', (offer) => this.#offers.push(offer));
    }
    const source = this.clipboard.createDataSource();
    source.offer('text');
    source.listen('send', (type, fd) => this.checks.push(() => [contentOf(fd), type]));
    this.device.setSelection(source);
    this.#disposable.push(source);
  }

  paste() {
    const tag = `paste ${++this.#tags}`;
    withFile(tag, (fd) => this.#offers.at(-1)?.receive(tag, fd));
  }

  forgetOffer(choice) {
    take(this.#offers, choice)?.destroy();
  }
}

function take(list, choice) {
  return list.splice(choice % list.length, 1)[0];
}

const STEPS = ['region', 'draw', 'prepare', 'launch', 'abandon', 'destroy', 'destroy', 'roundtrip'];

for (const [name, startHost, steps] of [
  ['sway', startSway, [...STEPS, 'copy', 'paste', 'paste', 'forgetOffer']],
  ['weston', startWeston, STEPS],
]) {
  t.test(`ids and fds stay in step on ${name}`, async (t) => {
    const guard = await startGuard(t, await startHost(t), CONFIG);
    const witness = await bystander(t, guard);
    const scripts = fc.array(fc.tuple(fc.constantFrom(...steps), fc.nat(50)), {
      maxLength: 120,
      size: 'max',
    });
    const kinds = new Set();
    const property = fc.asyncProperty(scripts, async (script) => {
      const session = new Session(await guard.connect());
      try {
        for (const [step, choice] of script) await session[step](choice);
        await session.roundtrip();
        for (const check of session.checks) {
          const [found, due] = await check();
          if (found !== due) throw new Error(`"${found}" is where "${due}" is due`);
          kinds.add(due.match(/^[a-z]*/)[0] || 'draw');
        }
      } finally {
        dispose(session.scope);
      }
    });
    await t.resolves(fc.assert(property, { numRuns: runsOr(25) }));
    t.same(
      [...kinds].sort(),
      ['draw', 'launch', 'paste'].filter((kind) => steps.includes(kind)),
    );
    await witness.check();
  });
}

t.test('a string that is not UTF-8 goes to the host and back unchanged', async (t) => {
  const guard = await startGuard(t, await startSway(t), CONFIG);
  const client = await guard.connect();
  const clipboard = client.bind('zwlr_data_control_manager_v1');
  const device = clipboard.getDataDevice(client.bind('wl_seat'));
  const source = clipboard.createDataSource();
  const asBytes = { name: 'offer', args: [{ type: 'array' }] };
  const latin1 = Buffer.from('caf\xe9 \xff\xc0\0', 'latin1');
  client.connection.send(source.id, 0, asBytes, [latin1]);
  device.listen('data_offer', (offer) => (offer.spec = { ...offer.spec, events: [asBytes] }));
  device.setSelection(source);
  await client.roundtrip();
  t.same(device.last('selection')[0].last('offer'), [latin1]);
});

t.test('a client that floods a real host and never reads is dropped, and the others carry on', async (t) => {
  const guard = await startGuard(t, await startSway(t));
  const witness = await bystander(t, guard);
  const client = await guard.connect();
  client.connection.paused = true;
  // A paused client reads only once it has been hung up on.
  let dropped = false;
  client.onClose(() => (dropped = true));
  const [sync] = client.display.spec.requests;
  const { id } = client.display.sync();
  for (let next = id + 1; !dropped;) {
    for (let count = 0; count < 1000; count++) client.connection.send(1, 0, sync, [next++]);
    await witness.client.roundtrip();
  }
  await witness.check();
});
