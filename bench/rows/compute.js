// The GPU toolkit's overhead on top of the driver.
import { mkdtempSync, readdirSync } from 'node:fs';
import { access } from 'node:fs/promises';
import { SCRATCH, sampler } from '../processes.js';
import { medians, nearFloor } from '../table.js';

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

    const timed = (/** @type {() => Promise<unknown>} */ step) => async () => {
      const start = performance.now();
      for (let i = 0; i < RUNS; i++) await step();
      return (performance.now() - start) / RUNS;
    };
    // C gets the very shader that the toolkit made, which is the only one in this cache.
    const peer = sampler(['compute', `${RUNS}`, `${cache}/${readdirSync(cache).join()}`]);
    // The wait for the device is on another thread, so that the loop never blocks. That hop is the floor.
    const [ours, theirs, hop] = await medians(100, [
      timed(() => program.run(input, output)),
      peer,
      timed(() => access('/')),
    ]).finally(() => gpu[Symbol.dispose]());
    if (output.some((value, index) => value !== 2 * index + 10)) throw new Error('The results are wrong.');
    return [
      nearFloor(
        'A compute program on a million floats, warm',
        ours,
        'the same calls from C',
        theirs,
        theirs + hop,
      ),
    ];
  },
};
