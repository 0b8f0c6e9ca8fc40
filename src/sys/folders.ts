/** Which folders are safe to make files in. In a folder that another user controls, any name can become a symlink. */
import { lstatSync, realpathSync, type Stats } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from './errors.js';
import { lazy } from './library.js';
import { linesOf } from './proc.js';

/** The folders that every user can reach. */
export const SHARED_FOLDERS = ['/tmp', '/dev/shm', '/var/tmp'];

const [STICKY, OVERFLOW_UID] = [0o1000, 65534];

/** In a user namespace, the files of the real root seem to belong to the overflow uid. */
const inUserNamespace = lazy(() => linesOf('self', 'uid_map').some((line) => !line.endsWith(' 4294967295')));

function exposure({ uid, gid, mode }: Stats): string | undefined {
  if (uid !== 0 && uid !== process.geteuid!() && !(uid === OVERFLOW_UID && inUserNamespace()))
    return `belongs to uid ${uid}`;
  const open = mode & 0o002 || (mode & 0o020 && gid !== process.getegid!());
  return open && !(mode & STICKY) ? 'is writable by other users, and is not sticky' : undefined;
}

/** Says how another user could swap a file that this process makes in the folder at `path`, if one could. */
export function swapRisk(path: string): string | undefined {
  try {
    for (const start of new Set([path, realpathSync.native(path)])) {
      for (let at = start; at !== '/'; at = dirname(at)) {
        const stats = lstatSync(at);
        // A symlink's own mode means nothing.
        if (stats.isSymbolicLink()) stats.mode = 0;
        const risk = exposure(stats);
        if (risk) return `${at} ${risk}`;
      }
    }
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** Where to make a file that another user must be able to reach. */
export function sharedFolder(): string {
  return SHARED_FOLDERS.find((path) => !swapRisk(path)) ?? '/run';
}
