// Repeats the rounds of soak-rounds.js for 20 minutes, or as many as the argument says.
// It fails if memory, fds, mappings or Vulkan handles grow over its last half.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { getHeapCodeStatistics, setFlagsFromString } from 'node:v8';
import { liveHandles } from '../../dist/vulkan/vk/owned.js';
import { dispose } from '../../dist/sys/scope.js';
import { startDisplay } from '../support/display.js';
import { openFds } from '../support/leaks.js';
import { spawnProcess } from '../support/processes.js';
import { nextEvent, waitFor } from '../support/wait.js';
import { configOf, killXwayland, round } from './soak-rounds.js';
import { connectX } from './x11-monkey.js';

// The optimizer goes on for hours, as one function after another becomes hot, and its tables would look like a leak.
setFlagsFromString('--no-opt');

const MINUTES = Number(process.argv[2] ?? 20);
const SAMPLES = 20;
/** How far the middle sample of the last quarter may be above the highest of the third. */
const TOLERANCE = { residentMB: 16, heapMB: 0.1, fds: 0, mappings: 0, vulkanHandles: 0 };
/** In milliseconds. A round that takes longer is stuck. */
const PATIENCE = 60_000;

const world = await startDisplay({
  width: 640,
  height: 480,
  refresh: 60,
  renderer: 'vulkan',
  config: configOf(),
});
// The first display keeps its Xwayland throughout, because a restart would free what the window manager has leaked.
const restarting = await startDisplay({ x11: true });

const mappingsOf = (name) => readFileSync('/proc/self/maps', 'utf8').split(`/memfd:${name}`).length - 1;

dispose(await connectX(world.display.environment));
const gtk = spawnProcess(['gtk3-demo'], { env: { ...world.env, GDK_BACKEND: 'wayland', NO_AT_BRIDGE: '1' } });
await nextEvent(world.desktop.mapped);
world.residents = [...world.server.clients];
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
  const { code_and_metadata_size: code } = getHeapCodeStatistics();
  const megabytes = (bytes) => Math.round(bytes / 1e4) / 100;
  return {
    residentMB: megabytes(rss),
    heapMB: megabytes(heapUsed - code),
    fds: openFds().length,
    // GTK has one buffer or two, as it likes.
    mappings: mappingsOf('') - Math.min(mappingsOf('gdk-wayland'), 4),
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
await gtk.stop();
[world, restarting].forEach(dispose);

const sorted = (name, quarter) =>
  samples
    .slice((quarter * SAMPLES) / 4, ((quarter + 1) * SAMPLES) / 4)
    .map((sample) => sample[name])
    .sort((a, b) => a - b);
const [before, after] = [(name) => sorted(name, 2).at(-1), (name) => sorted(name, 3)[SAMPLES >> 3]];
const names = Object.keys(TOLERANCE);
const grown = names.filter((name) => after(name) > before(name) + TOLERANCE[name]);
for (const name of grown) console.log(`${name} grew from ${before(name)} to ${after(name)}`);
console.log(`${names.length - grown.length} passed, ${grown.length} failed`);
process.exitCode = Number(grown.length > 0);
