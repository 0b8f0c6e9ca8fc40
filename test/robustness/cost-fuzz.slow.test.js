// Random requests among large, deep and wide structures, with a check of what they cost another client and the heap.
// WAYGATE_FUZZ_RUNS makes it longer, and WAYGATE_FUZZ_SEED different.
import t from 'tap';
import { dispose, Slot } from '../../dist/sys/scope.js';
import { socketPair } from '../../dist/sys/socket.js';
import { GRANTS } from '../../dist/wire/access.js';
import { App } from '../support/app.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';
import { scratch } from '../support/gate.js';
import { runsOr, SEED } from '../support/properties.js';
import { restore } from './bystander.js';
import { Dice } from './dice.js';
import { disturb } from './disturb.js';
import { Experience, Monkey } from './monkey.js';
import { STRUCTURES } from './structures.js';
import { countCalls, heapInUse, holdings, stepTime } from './work.js';

const RUNS = runsOr(80) / 10;
const LARGEST = 1000;
/** A step that is quadratic in a structure of a few hundred parts takes more calls than this allows. */
const allowance = (objects) => 50_000 + 150 * objects;
t.setTimeout(240_000 + 20_000 * RUNS);

t.test(`no step costs much more than its client holds, and nothing stays (seed ${SEED})`, async (t) => {
  const clock = new ManualClock();
  const world = await openDisplay(t, { clock, layout: 'floating' });
  const { server } = world;
  const [dice, experience, screens] = [new Dice(SEED), new Experience(), new Slot()];
  const habitat = { dice, experience, directory: scratch(t).path, clock };
  const [bystander, time, calls] = [await world.join(), stepTime(t), countCalls(t)];
  const soon = () => ({ time: clock.now() + 10, arrive: () => clock.advance(11) });
  const [before, gone, excesses] = [holdings(server), [], []];

  /** Makes round trips until `work` is done, and notes each that has had to wait for too much. */
  async function watch(what, objects, work) {
    let done = false;
    const outcome = work().finally(() => (done = true));
    for (calls(); !done; clock.advance(5)) {
      await bystander.roundtrip();
      const count = calls();
      if (count > allowance(objects)) excesses.push(`${what}: ${count} calls for ${objects} objects`);
    }
    await outcome;
  }

  async function run() {
    const [near, far] = socketPair();
    const peer = server.addClient(near, { grants: GRANTS.filter((grant) => grant !== 'session-lock') });
    const monkey = new Monkey(await App.connect(far), habitat);
    const [name, [limit, build]] = dice.pick(Object.entries(STRUCTURES));
    gone.push(new WeakRef(peer));
    time.step = 0;
    await monkey.settleIn();
    const blow = await build(monkey.app, 1 + dice.below(Math.min(limit / 8, LARGEST) | 0), soon);
    const objects = peer.account.held('objects');
    // A slice now ends after a few steps, so a round trip shows what single steps cost.
    time.step = 1;
    await watch(name, objects, async () => {
      // It may wait for a frame that never comes, or name an object that the monkey has destroyed.
      Promise.resolve(blow()).catch(() => {});
      for (let step = 0; step < 40 && !(await monkey.step()); step++)
        if (dice.below(3) === 0) await disturb(world, dice, screens);
    });
    // Teardown takes a step for each object, and only the first few slices are worth counting.
    dispose(monkey.app);
    await watch(`${name}, leaving`, objects, async () => {
      for (let turn = 0; turn < 20; turn++) await bystander.roundtrip();
    });
    time.step = 0;
    while (server.clients.size > 1) await bystander.roundtrip();
    restore(world);
  }

  const heaps = [];
  for (let half = 0; half < 2; half++) {
    for (let count = 0; count < RUNS / 2; count++) await run();
    // A canvas remembers the last picture that it was asked for.
    for (const output of world.outputs.enabled) await world.shot(output);
    heaps.push(await heapInUse());
  }
  dispose(screens);
  t.same(excesses, []);
  const kept = gone.filter((client) => client.deref()).length;
  // A few parts, such as the input method, remember the last client that used them.
  t.ok(kept <= 4, `${kept} of ${gone.length} clients are still in memory`);
  t.ok(heaps[1] - heaps[0] < 4e6, `the heap has grown by ${heaps[1] - heaps[0]} bytes in the second half`);
  t.same(holdings(server), before);
});
