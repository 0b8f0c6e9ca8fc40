// What a daemon costs while it shows a window and nothing happens.
import { setTimeout } from 'node:timers/promises';
import { residentMegabytes, sampler, wakeUps } from '../processes.js';
import { sway, waygate } from '../servers.js';
import { layers } from './frames.js';

/** V8 tidies the heap of a process that has gone quiet, a few times, and then leaves it alone. */
const [SETTLING_SECONDS, IDLE_SECONDS] = [30, 15];

/** @param {import('../servers.js').Server} server */
async function withWindow({ pid, env }) {
  await sampler(['client', ...layers(60, 1, { width: 64, height: 64 })], env)();
  return pid;
}

/** @type {import('../table.js').Rows} */
export const rows = {
  async idle() {
    const pids = [await withWindow(await waygate()), await withWindow(await sway())];
    await setTimeout(SETTLING_SECONDS * 1000);
    const before = pids.map(wakeUps);
    await setTimeout(IDLE_SECONDS * 1000);
    const [ours, theirs] = pids.map((pid, index) => wakeUps(pid) - (before[index] ?? NaN));
    const work = `Wake-ups in ${IDLE_SECONDS} idle seconds`;
    return [{ work, ours: `${ours}`, beside: `sway: ${theirs}`, target: '0', met: ours === 0 }];
  },

  async memory() {
    const ours = residentMegabytes(await withWindow(await waygate()));
    const theirs = residentMegabytes(await withWindow(await sway()));
    const [work, beside] = ['Resident, headless, with one window', `sway: ${theirs.toFixed(0)} MB`];
    return [{ work, ours: `${ours.toFixed(0)} MB`, beside, target: '70 MB', met: ours <= 70 }];
  },
};
