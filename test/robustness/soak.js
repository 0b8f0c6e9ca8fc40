// Clients connect, draw, are launched and are killed, for 20 minutes or as many as the argument says.
// It fails if memory, fds, mappings or Vulkan handles are higher at the end than they were after warming up.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { readConfig } from '../../dist/daemon/lifecycle.js';
import { liveHandles } from '../../dist/vulkan/vk/owned.js';
import { dispose } from '../../dist/sys/scope.js';
import { socketPair } from '../../dist/sys/socket.js';
import { App, ARGB, BTN_LEFT } from '../support/app.js';
import { startDisplay } from '../support/display.js';
import { openFds } from '../support/leaks.js';

const MINUTES = Number(process.argv[2] ?? 20);
const SAMPLES = 20;
/** How far the highest sample of the last quarter may be above that of the second. */
const TOLERANCE = { residentMB: 16, heapMB: 1, fds: 0, mappings: 0, vulkanHandles: 0 };
const PROGRAM = '/usr/bin/weston-simple-shm';

const directory = mkdtempSync('/tmp/waygate-test-');
writeFileSync(`${directory}/waygate.toml`, `[[allow]]\nprogram = "${PROGRAM}"\n`, { mode: 0o600 });
const config = await readConfig(`${directory}/waygate.toml`);
rmSync(directory, { recursive: true });
const world = await startDisplay({ width: 640, height: 480, refresh: 60, renderer: 'vulkan', config });

async function round(number) {
  const [near, far] = socketPair();
  const gone = world.server.addClient(near).closed.next();
  const app = await App.connect(far);
  await app.devices();
  const { surface } = await app.window({
    width: 20 + (number % 200),
    height: 50,
    paint: 0x80402010,
    format: ARGB,
  });

  const handle = app.the('zwlr_exec_manager_v1').execProcess(Buffer.from(`${PROGRAM}\0`));
  handle.exec();
  const [[pid], [window]] = await Promise.all([handle.next('pid'), world.desktop.mapped.next()]);
  const ended = Promise.all([handle.next('exit'), window.surface.client.closed.next()]);
  for (let frame = 0; frame < 4; frame++) {
    surface.draw(30, 30 + frame);
    world.seat.pointer.moveTo({ x: 300 + frame, y: 240 });
    world.seat.pointer.button(BTN_LEFT, frame % 2 === 0);
    await world.outputs.first.framed.next();
    await world.shot(undefined, { cursor: true });
  }
  process.kill(pid, 'SIGKILL');
  await ended;
  // Every other client leaves by a protocol error.
  if (number % 2) surface.setBufferScale(0);
  app.close();
  await gone;
  world.logs.length = 0;
}

async function measure() {
  await world.shot();
  for (let pass = 0; pass < 3; pass++) await setImmediate(globalThis.gc());
  const { rss, heapUsed } = process.memoryUsage();
  const mappings = readFileSync('/proc/self/maps', 'utf8').split('/memfd:').length - 1;
  const megabytes = (bytes) => Math.round(bytes / 1e5) / 10;
  return {
    residentMB: megabytes(rss),
    heapMB: megabytes(heapUsed),
    fds: openFds().length,
    mappings,
    vulkanHandles: liveHandles(),
  };
}

const samples = [];
const start = performance.now();
for (let rounds = 0; samples.length < SAMPLES;) {
  while (performance.now() - start < ((samples.length + 1) * MINUTES * 60_000) / SAMPLES)
    await round(rounds++);
  samples.push(await measure());
  console.log(JSON.stringify({ rounds, ...samples.at(-1) }));
}
dispose(world);

const highest = (name, quarter) =>
  Math.max(
    ...samples.slice((quarter * SAMPLES) / 4, ((quarter + 1) * SAMPLES) / 4).map((sample) => sample[name]),
  );
const names = Object.keys(TOLERANCE);
const grown = names.filter((name) => highest(name, 3) > highest(name, 1) + TOLERANCE[name]);
for (const name of grown) console.log(`${name} grew from ${highest(name, 1)} to ${highest(name, 3)}`);
console.log(`${names.length - grown.length} passed, ${grown.length} failed`);
process.exitCode = Number(grown.length > 0);
