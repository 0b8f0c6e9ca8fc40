// Random clients against a host that takes every request, and answers each with a random event.
// WAYGATE_FUZZ_RUNS makes it longer, and WAYGATE_FUZZ_SEED different.
import assert from 'node:assert/strict';
import t from 'tap';
import { AUDIENCES } from '../../dist/guard/audiences.js';
import { memoryFile, UniqueFd } from '../../dist/sys/fd.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { send } from '../../dist/sys/socket.js';
import { words } from '../../dist/wire/codec.js';
import { fc, runsOr } from '../support/properties.js';
import { nextEvent } from '../support/wait.js';
import { bystander, classOf, contentOf, scriptedHost, startGuard, withFile } from './guard.js';

const RUNS = runsOr(50);
t.setTimeout(240_000 + 500 * RUNS);

const HIDDEN = 'zwlr_screencopy_manager_v1';
const EDGES = [0, 1, 2, 4096, 2 ** 31 - 1, 2 ** 31, 0xfeffffff, 0xff000000, 2 ** 32 - 1];
const word = fc.oneof(fc.nat(2 ** 16), fc.constantFrom(...EDGES), fc.integer({ min: 0, max: 2 ** 32 - 1 }));

/** One side of a run: the objects that it can use, and the messages that it has sent and received. */
class Side {
  objects = [];
  sent = [];
  received = [];
  scope = new Scope();

  constructor(dice) {
    let at = 0;
    this.roll = () => dice[at++ % dice.length];
  }

  pick(list) {
    return list[this.roll() % list.length];
  }

  /** Arguments for a message but for its new objects, or nothing if it needs an object that is not there. */
  invent(message) {
    const args = message.args.filter(({ type }) => type !== 'new_id').map((arg) => this.#value(arg));
    return args.includes(undefined) ? undefined : args;
  }

  #value({ type, interface: kind, nullable }) {
    const number = this.roll();
    if (nullable && number % 3 === 0) return null;
    if (type === 'object') return this.pick(this.objects.filter(({ spec }) => spec.name === kind));
    if (type === 'fd') return this.scope.use(withFile(`file ${number}`, (fd) => fd.move()));
    if (type === 'string') return 'é'.repeat(number % 300) + number;
    if (type === 'array') return Buffer.alloc(number % 1001, number);
    return { uint: number, int: number | 0, fixed: (number | 0) / 256 }[type];
  }
}

/** A message as text that is the same on both sides: an object that the client made goes by its place in the run. */
function spell(target, name, args) {
  const text = (value) => {
    if (value instanceof UniqueFd) return contentOf(value);
    return value?.spec ? `${value.spec.name}/${value.place}` : JSON.stringify(value);
  };
  return `${text(target)}.${name}(${args.map(text).join(', ')})`;
}

const host = scriptedHost(t);
const hiddenBinds = [];
/** The host's side of each client's run. */
const sides = new WeakMap();

function register(side, object) {
  object.place = side.places = (side.places ?? 0) + 1;
  side.objects.push(object);
}

function answer(target, request, args) {
  const side = sides.get(target.client);
  if (!side) return;
  const isNew = (_, index) => request.args[index].type === 'new_id';
  const given = args.filter((...each) => !isNew(...each));
  side.received.push(spell(target, request.name, given));
  for (const made of args.filter(isNew)) register(side, made);

  // An object that the host ended by itself would make the client's next request on it an error.
  const event = side.pick(target.spec.events.filter((one) => !one.destructor && one.since <= target.version));
  const values = event && side.invent(event);
  if (request.destructor) side.objects = side.objects.filter((object) => object !== target);
  if (!values) return;
  const all = event.args.map((arg) => {
    if (arg.type !== 'new_id') return values.shift();
    const made = target.client.create(target.childClass(arg.interface), target.version);
    side.objects.push(made);
    return made;
  });
  const plain = (_, index) => event.args[index].type !== 'object';
  side.sent.push(spell(target, event.name, all.filter(plain)));
  target.post(target.spec.events.indexOf(event), all);
}

for (const name of AUDIENCES.keys()) {
  const kind = classOf(name, answer);
  host.server.addGlobal(kind, kind.spec.version, 'everyone', (bound) => {
    if (name === HIDDEN) hiddenBinds.push(bound);
    if (sides.has(bound.client)) register(sides.get(bound.client), bound);
  });
}
const shown = [...AUDIENCES.keys()].filter((name) => name !== HIDDEN);
const guard = await startGuard(
  t,
  host,
  `[[allow]]\nprogram = "/usr/bin/true"\n[guard.globals]\n${shown.map((name) => `${name} = "everyone"`).join('\n')}`,
);
const witness = await bystander(t, guard);

/** Makes random requests that fit their signatures on the objects of `globals`, and returns the two sides. */
async function play(client, dice, globals) {
  const [ours, theirs] = [new Side(dice), new Side(dice.toReversed())];
  sides.set(host.newestPeer, theirs);
  function follow(object) {
    for (const event of object.spec.events) {
      object.listen(event.name, (...args) => {
        const plain = args.filter((_, index) => event.args[index].type !== 'object');
        ours.received.push(spell(object, event.name, plain));
        for (const made of args.filter((_, index) => event.args[index].type === 'new_id'))
          ours.objects.push(follow(made));
      });
    }
    return object;
  }

  for (const kind of ['wl_compositor', 'wl_seat']) register(ours, follow(client.bind(kind)));
  for (let step = 0; step < dice.length; step++) {
    if (step % 16 === 0) register(ours, follow(client.bind(ours.pick(globals))));
    if (ours.roll() % 8 === 0 && (await client.error())) break;
    const target = ours.pick(ours.objects.filter(({ spec }) => spec.requests.length > 0));
    const request = ours.pick(target?.spec.requests.filter(({ since }) => since <= target.version) ?? []);
    const args = request && ours.invent(request);
    if (!args) continue;
    ours.sent.push(spell(target, request.name, args));
    const made = client.request(target, target.spec.requests.indexOf(request), args);
    if (made) register(ours, follow(made));
    if (request.destructor) ours.objects = ours.objects.filter((object) => object !== target);
  }
  return [ours, theirs];
}

function fuzz(name, input, run) {
  t.test(name, async (t) => {
    const property = fc.asyncProperty(input, async (value) => {
      const scope = new Scope();
      const client = scope.use(await guard.connect());
      const gone = nextEvent(host.newestPeer.closed);
      try {
        await run(client, value, scope);
      } finally {
        dispose(client);
        await gone;
        dispose(scope);
      }
    });
    await t.resolves(fc.assert(property, { numRuns: RUNS, endOnFailure: true }));
    t.same(hiddenBinds, []);
    // Strings are the host's to check.
    const faults = host.complaints.filter(({ reason }) => !/NUL|is null/.test(reason));
    t.same(faults, [], 'the host saw no bad id and missed no fd');
    await witness.check();
  });
}

const dice = fc.array(word, { minLength: 20, maxLength: 200, size: 'max' });

fuzz(
  "any requests to the host's objects, and any events from them, arrive as sent",
  dice,
  async (client, dice, scope) => {
    const [ours, theirs] = await play(client, dice, shown);
    for (const side of [ours, theirs]) scope.use(side.scope);
    await client.roundtrip();
    assert.deepEqual(theirs.received, ours.sent);
    // Events for objects that the client had destroyed are left out.
    let at = 0;
    for (const event of ours.received) assert.ok((at = theirs.sent.indexOf(event, at) + 1) > 0, event);
  },
);

fuzz("any requests, with the guard's own objects among the host's", dice, async (client, dice, scope) => {
  const own = client.interfaces.filter((name) => !shown.includes(name));
  for (const side of await play(client, dice, [...own, 'wl_shm'])) scope.use(side.scope);
  await client.error();
});

const message = fc
  .tuple(fc.oneof(fc.nat(12), word), fc.nat(6), fc.array(fc.oneof(fc.nat(70), word), { maxLength: 6 }))
  .map(([id, opcode, body]) => words([id, ((8 + 4 * body.length) << 16) | opcode, ...body]));
const writes = fc.array(fc.tuple(fc.oneof(message, message, fc.uint8Array({ minLength: 1 })), fc.nat(3)));

fuzz('any bytes, with any fds', writes, async (client, writes, scope) => {
  for (const kind of ['wl_shm', 'zwlr_exec_manager_v1', 'wl_data_device_manager', 'xdg_wm_base'])
    client.bind(kind);
  client.bind('wl_compositor').createSurface();
  await client.roundtrip();
  // The client could not make sense of the replies.
  client.connection.paused = true;
  const [socket, file] = [UniqueFd.dup(client.fd), scope.use(memoryFile(0))];
  for (const [bytes, fds] of writes) send(socket, bytes, 0, bytes.length, Array(fds).fill(file));
  dispose(socket);
});
