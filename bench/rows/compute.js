// The GPU toolkit's overhead on top of the driver.
import { mkdtempSync, readdirSync } from 'node:fs';
import { SCRATCH, sampler } from '../processes.js';
import { compare, medians } from '../table.js';

const [LENGTH, RUNS] = [1_000_000, 10];

/** @type {import('../table.js').Rows} */
export const rows = {
  async compute() {
    const { f32, openGpu } = await import('waygate/gpu');
    const cache = `${(process.env.XDG_CACHE_HOME = mkdtempSync(`${SCRATCH}/cache-`))}/waygate/shaders`;
    const gpu = await openGpu();
    const program = gpu.fn(f32, f32, (x) => x.mul(2).add(10));
    const input = Float32Array.from({ length: LENGTH }, (_, index) => index);
    const output = await program.run(input);

    async function run() {
      const start = performance.now();
      for (let i = 0; i < RUNS; i++) await program.run(input, output);
      return (performance.now() - start) / RUNS;
    }
    // C gets the very shader that the toolkit made, which is the only one in this cache.
    const peer = sampler(['compute', `${RUNS}`, `${cache}/${readdirSync(cache).join()}`]);
    const [ours, theirs] = await medians(100, [run, peer]).finally(() => gpu[Symbol.dispose]());
    if (output.some((value, index) => value !== 2 * index + 10)) throw new Error('The results are wrong.');
    return [
      compare('A compute program on a million floats, warm', ours, 'the same calls from C', theirs, 1.05),
    ];
  },
};
