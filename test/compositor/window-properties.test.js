// Random operations on windows, outputs and rules, with the invariants of window management checked after each.
// WAYGATE_FUZZ_RUNS makes it longer, and WAYGATE_FUZZ_SEED different.
import t from 'tap';
import { fc, SEED } from '../support/properties.js';
import { checkInvariants } from './window-invariants.js';
import { OPERATIONS, WindowScenario } from './window-scenario.js';

const RUNS = Number(process.env.WAYGATE_FUZZ_RUNS ?? 60);
t.setTimeout(240_000 + 1000 * RUNS);

/** An operation's name, and two numbers by which it picks a window, an output and so on. */
const operation = fc.tuple(
  fc.oneof(
    ...Object.entries(OPERATIONS).map(([name, [weight]]) => ({ weight, arbitrary: fc.constant(name) })),
  ),
  fc.nat(11),
  fc.nat(11),
);

for (const layout of ['kiosk', 'floating']) {
  t.test(`the invariants hold after every operation (${layout}, seed ${SEED})`, async (t) => {
    const seen = new Set();
    const property = fc.asyncProperty(fc.array(operation, { maxLength: 50, size: 'max' }), async (list) => {
      const scenario = await WindowScenario.open(layout);
      try {
        for (const [name, a, b] of list) {
          await scenario.apply(name, a, b);
          checkInvariants(scenario, seen);
        }
      } finally {
        scenario.close();
      }
    });
    await fc.assert(property, { numRuns: RUNS });
    t.same(
      [...seen].sort(),
      ['a dialog of a dialog', 'a minimized window', 'a window that waits', 'no output'],
      'the runs reached the hard cases',
    );
  });
}
