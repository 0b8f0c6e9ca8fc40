import { readdirSync, readlinkSync } from 'node:fs';

/** What each fd of a process refers to, sorted. */
export function openFds(pid = 'self') {
  return readdirSync(`/proc/${pid}/fd`)
    .flatMap((fd) => {
      try {
        return [readlinkSync(`/proc/${pid}/fd/${fd}`)];
      } catch {
        return []; // the fd through which the directory was listed
      }
    })
    .sort();
}
