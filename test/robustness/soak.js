// Repeats the rounds of soak-rounds.js for 20 minutes, or as many as the argument says.
// It fails if memory, fds, mappings or Vulkan handles are higher at the end than they were after warming up.
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { getHeapCodeStatistics } from 'node:v8';
import { readConfig } from '../../dist/daemon/lifecycle.js';
import { liveHandles } from '../../dist/vulkan/vk/owned.js';
import { dispose } from '../../dist/sys/scope.js';
import { startDisplay } from '../support/display.js';
import { openFds } from '../support/leaks.js';
import { waitFor } from '../support/wait.js';
import { CONFIG, killXwayland, round } from './soak-rounds.js';
import { connectX } from './x11-monkey.js';

const MINUTES = Number(process.argv[2] ?? 20);
const SAMPLES = 20;
/** How far the highest sample of the last quarter may be above that of the second. */
const TOLERANCE = { residentMB: 16, heapMB: 1, fds: 0, mappings: 0, vulkanHandles: 0 };
/** In milliseconds. A round that takes longer is stuck. */
const PATIENCE = 60_000;

const directory = mkdtempSync('/tmp/waygate-test-');
writeFileSync(`${directory}/waygate.toml`, CONFIG, { mode: 0o600 });
const config = await readConfig(`${directory}/waygate.toml`);
rmSync(directory, { recursive: true });
const world = await startDisplay({
  width: 640,
  height: 480,
  refresh: 60,
  renderer: 'vulkan',
  x11: true,
  config,
});
// The first display keeps its Xwayland throughout, because a restart would free what the window manager has leaked.
const restarting = await startDisplay({ x11: true });

const mappingsOf = (name) => readFileSync('/proc/self/maps', 'utf8').split(`/memfd:${name}`).length - 1;

dispose(await connectX(world.display.environment));
const idleMappings = mappingsOf('xwayland');

async function measure() {
  // Xwayland keeps the buffers of a window for a while after it has gone.
  for (
    const end = performance.now() + 5000;
    mappingsOf('xwayland') > idleMappings && performance.now() < end;
  )
    await waitFor('a frame', (resolve) => world.outputs.first.afterNextFrame(resolve));
  await world.shot();
  for (let pass = 0; pass < 3; pass++) await setImmediate(globalThis.gc());
  const { rss, heapUsed } = process.memoryUsage();
  // V8 goes on compiling for as long as functions become hot.
  const { code_and_metadata_size: code } = getHeapCodeStatistics();
  const megabytes = (bytes) => Math.round(bytes / 1e5) / 10;
  return {
    residentMB: megabytes(rss),
    heapMB: megabytes(heapUsed - code),
    fds: openFds().length,
    mappings: mappingsOf(''),
    vulkanHandles: liveHandles(),
  };
}

const samples = [];
const start = performance.now();
for (let rounds = 0; samples.length < SAMPLES;) {
  await killXwayland(restarting);
  while (performance.now() - start < ((samples.length + 1) * MINUTES * 60_000) / SAMPLES) {
    await waitFor(`round ${rounds}`, round(world, rounds++), PATIENCE);
    const logs = [world, restarting].flatMap(({ logs }) => logs.splice(0));
    assert.deepEqual(
      logs.filter(({ level }) => level === 'error'),
      [],
    );
  }
  samples.push(await measure());
  console.log(JSON.stringify({ rounds, ...samples.at(-1) }));
}
[world, restarting].forEach(dispose);

const highest = (name, quarter) =>
  Math.max(
    ...samples.slice((quarter * SAMPLES) / 4, ((quarter + 1) * SAMPLES) / 4).map((sample) => sample[name]),
  );
const names = Object.keys(TOLERANCE);
const grown = names.filter((name) => highest(name, 3) > highest(name, 1) + TOLERANCE[name]);
for (const name of grown) console.log(`${name} grew from ${highest(name, 1)} to ${highest(name, 3)}`);
console.log(`${names.length - grown.length} passed, ${grown.length} failed`);
process.exitCode = Number(grown.length > 0);
