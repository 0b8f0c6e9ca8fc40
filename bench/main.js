// Measures waygate beside its peers, and prints the table of docs/performance.md. Arguments name the rows to run.
import { execFileSync } from 'node:child_process';
import { cpus, loadavg, release } from 'node:os';
import { compilePrograms, endProcesses } from './processes.js';
import * as compute from './rows/compute.js';
import * as driving from './rows/driving.js';
import * as exec from './rows/exec.js';
import * as frames from './rows/frames.js';
import * as limits from './rows/limits.js';
import * as protocol from './rows/protocol.js';
import * as rest from './rows/rest.js';
import * as scaling from './rows/scaling.js';
import * as starting from './rows/starting.js';
import * as video from './rows/video.js';
import { format, HEADER } from './table.js';

const ROWS = new Map(
  [exec, starting, driving, protocol, frames, video, compute, rest, scaling, limits].flatMap(({ rows }) =>
    Object.entries(rows),
  ),
);
const PEERS = [
  'weston',
  'sway',
  'cage',
  'grim',
  'xvfb',
  'ffmpeg',
  'xwayland',
  'xwayland-run',
  'mesa-vulkan-drivers',
];

const names = process.argv.length > 2 ? process.argv.slice(2) : [...ROWS.keys()];
const unknown = names.find((name) => !ROWS.has(name));
if (unknown) {
  console.error(`There is no row "${unknown}". There are ${[...ROWS.keys()].join(', ')}.`);
  process.exit(2);
}

const versions = execFileSync('dpkg-query', [
  '-W',
  '-f',
  ', ${Package} ${source:Upstream-Version}',
  ...PEERS,
]);
console.log(`${cpus().length} x ${cpus()[0]?.model}, Linux ${release()}, load average ${loadavg()[0]}`);
console.log(`Node ${process.versions.node}${versions.toString()}\n\n${HEADER}`);

compilePrograms();
for (const name of names) {
  try {
    for (const line of (await ROWS.get(name)?.()) ?? []) console.log(format(name, line));
  } catch (error) {
    console.error(`${name} failed:`, error);
    process.exitCode = 1;
  } finally {
    await endProcesses();
  }
}
