// WAYGATE_FUZZ_RUNS makes it longer, and WAYGATE_FUZZ_SEED different.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import t from 'tap';
import { loadConfig } from '../../dist/policy/config.js';
import { unwrap } from '../../dist/sys/errors.js';
import { dispose } from '../../dist/sys/scope.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';
import { scratch } from '../support/gate.js';
import { SEED } from '../support/properties.js';
import { addBystander } from './bystander.js';
import { Dice, RUNS } from './dice.js';
import { Experience, Monkey } from './monkey.js';
import { SharedLaunch, sharingRule, tryToJoin } from './shared-launch.js';

const RULES = [
  ['screen-capture', 'window-list'],
  ['clipboard', 'layer-shell'],
];
/** What each kind of helper must get. A hasty one exits as soon as it has connected, perhaps before it is admitted. */
const OUTCOMES = {
  child: ['granted'],
  detached: ['granted'],
  orphan: ['granted'],
  confined: ['ordinary'],
  escaped: ['refused'],
  hasty: ['granted', 'ordinary', 'refused'],
};
t.setTimeout(240_000 + 1000 * RUNS);

t.test(`launches that share their grants begin, connect and end in any order (seed ${SEED})`, async (t) => {
  const files = scratch(t);
  const configOf = (rules) =>
    unwrap(loadConfig(files.write('waygate.toml', rules.map(sharingRule).join(''))));
  const world = await openDisplay(t, { clock: new ManualClock(), config: configOf(RULES) });
  const { display } = world;
  const check = await addBystander(t, world);
  const dice = new Dice(SEED);
  const habitat = {
    dice: new Dice(SEED + 1),
    experience: new Experience(),
    directory: files.path,
    clock: world.clock,
  };
  const [launches, seen] = [[], new Set()];
  let monkey;

  const globalsOf = (app) => String(app.interfaces.toSorted());
  const offers = new Map();
  for (const grants of [[], ...RULES]) offers.set(String(grants), globalsOf(await world.join({ grants })));

  function outcomeOf(app, { grants }) {
    if (!app) return 'refused';
    const globals = globalsOf(app);
    return { [offers.get('')]: 'ordinary', [offers.get(String(grants))]: 'granted' }[globals] ?? globals;
  }

  async function start() {
    const caller = await world.join();
    return Object.assign(await SharedLaunch.start(caller, dice.pick(RULES)), { caller });
  }

  /** The connection goes on as the monkey, which can so outlast its launch. */
  async function connect(launch) {
    const kind = dice.pick(Object.keys(OUTCOMES));
    const app = await launch.join(kind);
    const outcome = outcomeOf(app, launch);
    assert.ok(OUTCOMES[kind].includes(outcome), `a helper of the kind "${kind}" got: ${outcome}`);
    seen.add(kind);
    if (!app || kind === 'hasty') return dispose(app);
    dispose(monkey?.app);
    await (monkey = new Monkey(app, habitat)).settleIn();
  }

  async function intrude({ path }) {
    if (path) assert.ok(!(await tryToJoin(path)), 'an outsider was let in');
  }

  /** Ends it while a helper is connecting. */
  async function end(launch) {
    const kind = dice.pick(['child', 'confined', 'escaped']);
    const joined = launch.join(kind);
    const exited = launch.handle.next('exit');
    const killed = dice.below(2) === 0;
    if (killed) process.kill(launch.pid, 'SIGKILL');
    const app = await joined;
    const outcome = outcomeOf(app, launch);
    assert.ok([...OUTCOMES[kind], 'refused'].includes(outcome), `a late "${kind}" got: ${outcome}`);
    [app, launch].forEach(dispose);
    await exited;
    dispose(launch.caller);
    assert.ok(!launch.path || !existsSync(launch.path), 'the socket has outlasted its launch');
  }

  for (let step = 0; step < RUNS; step++) {
    const index = dice.below(3);
    const launch = (launches[index] ??= await start());
    await dice.pick([
      ...Array(5).fill(connect),
      intrude,
      () => display.reload(configOf(dice.pick([RULES, RULES.toReversed()]))),
      () => end(launch).then(() => delete launches[index]),
    ])(launch);
    for (let count = 0; monkey && count < 8; count++) if (await monkey.step()) monkey = undefined;
  }
  for (const launch of launches.filter(Boolean)) await end(launch);
  dispose(monkey?.app);
  t.same([...seen].sort(), Object.keys(OUTCOMES).sort(), 'each kind of helper got what it should');
  t.same(display.gate.children, []);
  await check();
});
