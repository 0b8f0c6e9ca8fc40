import { readdirSync, readlinkSync } from 'node:fs';
import { unfinishedForeignCalls } from '../../dist/sys/foreign-fd.js';

/** In milliseconds. A thread that takes longer is stuck, and its fd is then listed. */
const PATIENCE = 10_000;
const nobodyWakes = new Int32Array(new SharedArrayBuffer(4));

/** What each fd of a process refers to, sorted. This process's threads first finish closing clients' fds. */
export function openFds(pid = 'self') {
  for (let waited = 0; pid === 'self' && unfinishedForeignCalls() > 0 && waited < PATIENCE; waited++)
    Atomics.wait(nobodyWakes, 0, 0, 1);
  return readdirSync(`/proc/${pid}/fd`)
    .flatMap((fd) => {
      try {
        return [readlinkSync(`/proc/${pid}/fd/${fd}`)];
      } catch {
        return []; // the fd through which the directory was listed
      }
    })
    .filter((name) => !name.includes('/mesa_shader_cache')) // a thread of the driver writes these when it likes
    .sort();
}
