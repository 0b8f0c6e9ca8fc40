// Any mix of focus changes, locks, unmapping, grabs and devices. What each client is told is checked after every step.
// WAYGATE_FUZZ_RUNS makes it longer, and WAYGATE_FUZZ_SEED different.
import t from 'tap';
import { fc, SEED, runsOr } from '../support/properties.js';
import { Scenario, STEPS } from './seat-scenario.js';

const RUNS = runsOr(30);
t.setTimeout(240_000 + 1000 * RUNS);

/** A step's name, and three numbers by which it picks a client, a device, a key and so on. */
const step = fc.tuple(
  fc.oneof(...Object.entries(STEPS).map(([name, { weight }]) => ({ weight, arbitrary: fc.constant(name) }))),
  ...Array(3).fill(fc.constantFrom(0, 1, 2, 3, 4, 5)),
);

for (const layout of ['kiosk', 'floating']) {
  t.test(`presses pair up, and nothing leaks (${layout}, seed ${SEED})`, async (t) => {
    const seen = new Set();
    const property = fc.asyncProperty(fc.array(step, { maxLength: 60, size: 'max' }), async (steps) => {
      const scenario = await Scenario.open(layout, seen);
      try {
        for (const [name, ...numbers] of steps) await scenario.take(name, numbers);
        await scenario.finish();
      } finally {
        scenario.close();
      }
    });
    await fc.assert(property, { numRuns: RUNS });
    t.same(
      [...seen].sort(),
      [
        'a button',
        'a drop or a leave',
        'a gesture',
        'a key',
        'a key for a grab',
        'a key for the locker',
        'a paste',
        'a refused paste',
        'a touch',
        'surrounding text',
        'text',
      ],
      'the runs reached all that is checked',
    );
  });
}
