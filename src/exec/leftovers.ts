/**
 * What a waygate process leaves behind when it is killed, and how the next one clears it away.
 *
 * Each process has a random instance number. It is part of its launches' tags, and of the names of the files that it
 * makes in shared folders. The process records the number in a private folder, which it keeps locked while it lives.
 */
import { constants, lstatSync, readdirSync, readlinkSync, rmSync, symlinkSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { orNothing, succeeds } from '../sys/errors.js';
import { tryLock, UniqueFd } from '../sys/fd.js';
import { SHARED_FOLDERS } from '../sys/folders.js';
import { tagOf } from '../sys/proc.js';
import { ProcessGroup } from './process-group.js';

const INSTANCE = String(1e7 + Math.floor(Math.random() * 8e7));
const TAG_DIGITS = 19;
const RECORD = 'instance';

let launches = 0;

/** A number that no other launch has, and that fits in a resource limit. */
export function newTag(): string {
  return INSTANCE + String(++launches).padStart(TAG_DIGITS - INSTANCE.length, '0');
}

/** A name for a file in a shared folder. Nobody can guess it and take it first. */
export function sharedName(kind: string): string {
  return `waygate-${kind}-${INSTANCE}-${crypto.randomUUID().slice(-12)}`;
}

function lock(folder: string): UniqueFd | undefined {
  using fd = UniqueFd.open(folder, constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW);
  return tryLock(fd) ? fd.move() : undefined;
}

/** Marks a new private folder as this process's, until the result is disposed. */
export function recordInstance(folder: string): Disposable {
  using held = lock(folder);
  // Without a lock, as on some network file systems, a record would make the folder look abandoned.
  if (held) symlinkSync(INSTANCE, join(folder, RECORD));
  return held?.move() ?? new UniqueFd();
}

/** Clears away what is left of each killed process whose private folder is in `parent`. */
export function clearLeftovers(parent: string): void {
  for (const folder of filesIn(parent, /^waygate-\w{6}$/)) {
    const instance = isOwnFolder(folder) && orNothing(() => readlinkSync(join(folder, RECORD)));
    if (!instance || !/^\d{8}$/.test(instance)) continue;
    const isTagged = (pid: number): boolean => {
      const tag = tagOf(pid);
      return tag?.length === TAG_DIGITS && tag.startsWith(instance);
    };
    using abandoned = orNothing(() => lock(folder));
    // This process may itself have been started from one of the old launches, such as a terminal.
    if (!abandoned || isTagged(process.pid)) continue;

    new ProcessGroup(({ pid }) => isTagged(pid)).killNow();
    const name = new RegExp(`^waygate-\\w+-${instance}-`);
    for (const path of [...[parent, ...SHARED_FOLDERS].flatMap((place) => filesIn(place, name)), folder])
      succeeds(() => (isOwnFolder(path) ? rmSync(path, { recursive: true }) : unlinkSync(path)));
  }
}

function filesIn(folder: string, pattern: RegExp): string[] {
  const names = orNothing(() => readdirSync(folder)) ?? [];
  return names.filter((name) => pattern.test(name)).map((name) => join(folder, name));
}

/** It is not safe to descend into a folder of another user, who could swap its parts for symlinks meanwhile. */
function isOwnFolder(path: string): boolean {
  const stats = orNothing(() => lstatSync(path));
  return stats?.isDirectory() === true && stats.uid === process.geteuid!();
}
