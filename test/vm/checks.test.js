// Runs the scripts in guest/ that need a real kernel but nothing of the host. Each passes by exiting with 0.
import { readdirSync } from 'node:fs';
import t from 'tap';
import { attempt } from './guest.js';

for (const name of readdirSync(`${import.meta.dirname}/guest`).filter((name) => name.endsWith('.check.js'))) {
  await t.test(name, async (t) => {
    const { status, output } = await attempt(`node test/vm/guest/${name}`);
    t.equal(status, 0, 'passes', { output });
  });
}
