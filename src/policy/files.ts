/** What the policy needs to know of the file system: which program a name means, and who could change it. */
import { constants, lstatSync, readlinkSync, readSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';

/** Where the daemon looks for programs, and what its children get as PATH. */
export const FIXED_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

/** The kernel's own bounds. */
const [MAX_SYMLINKS, MAX_INTERPRETERS, SHEBANG_SIZE] = [40, 5, 256];

export type Trust =
  | { readonly state: 'trusted'; readonly stats: Stats }
  | { readonly state: 'missing' | 'unsafe'; readonly reason: string };

/** The view of the file system that a decision is made on. */
export interface Programs {
  /** The path that a name without a slash stands for. */
  find(name: string): string | undefined;
  /** A path without its symlinks, if it exists. */
  resolve(path: string): string | undefined;
  inspect(path: string): Trust;
}

function orNothing<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}

/** As in a shell, a file that cannot be executed is the answer only if there is no better one. */
export function findProgram(name: string, searchPath = FIXED_PATH): string | undefined {
  let fallback;
  for (const directory of searchPath.split(':')) {
    const path = `${directory || '.'}/${name}`;
    const stats = orNothing(() => statSync(path, { throwIfNoEntry: false }));
    if (!stats?.isFile()) continue;
    if (stats.mode & 0o111) return path;
    fallback ??= path;
  }
  return fallback;
}

/** Why someone other than root and `owner` could change this file, if they could. */
function exposure(path: string, stats: Stats, owner: number): string | undefined {
  if (stats.uid !== 0 && stats.uid !== owner)
    return `${path} belongs to uid ${stats.uid}, not to root or the daemon's user (chown it)`;
  const sticky = stats.isDirectory() && stats.mode & 0o1000;
  if (stats.mode & 0o022 && !sticky && !stats.isSymbolicLink())
    return `${path} is writable by ${stats.mode & 0o002 ? 'everyone' : 'its group'} (chmod go-w it)`;
  return undefined;
}

/** Follows a path as the kernel does, and checks each directory and symlink on the way, and the file itself. */
export function inspectPath(path: string, owner: number): Trust {
  const ahead = (path.startsWith('/') ? path : `${resolve()}/${path}`).split('/').filter(Boolean).reverse();
  let links = 0;
  try {
    for (let at = '/'; ; at = join(at, ahead.pop()!)) {
      const stats = lstatSync(at, { throwIfNoEntry: false });
      if (!stats) return { state: 'missing', reason: `${at} does not exist` };
      const reason = exposure(at, stats, owner);
      if (reason) return { state: 'unsafe', reason };
      if (stats.isSymbolicLink()) {
        if (++links > MAX_SYMLINKS) return { state: 'unsafe', reason: `${path} is a loop of symlinks` };
        const target = readlinkSync(at);
        ahead.push(...target.split('/').filter(Boolean).reverse());
        at = target.startsWith('/') ? '/' : dirname(at);
        if (ahead.length === 0) ahead.push('.');
      } else if (ahead.length === 0) {
        return stats.isFile()
          ? { state: 'trusted', stats }
          : { state: 'unsafe', reason: `${at} is not a regular file` };
      }
    }
  } catch (error) {
    return { state: 'unsafe', reason: `${path} cannot be checked: ${messageOf(error)}` };
  }
}

const head = Buffer.alloc(SHEBANG_SIZE);

/** The programs that a `#!` line starts: its interpreter, and what that goes on to run if it is `env`. */
function interpretersOf(path: string): string[] {
  const size = orNothing(() => {
    using file = UniqueFd.open(path, constants.O_RDONLY);
    return readSync(file.get(), head);
  });
  if (!size || head[0] !== 0x23 || head[1] !== 0x21) return [];
  const [line = ''] = head.toString('utf8', 2, size).split(/[\n\0]/);
  const [interpreter, ...words] = line.split(/[ \t]+/).filter(Boolean);
  if (!interpreter) return [];
  const name = basename(interpreter) === 'env' && words.find((word) => !/^-|=/.test(word));
  const next = name && (name.includes('/') ? name : findProgram(name));
  return next ? [interpreter, next] : [interpreter];
}

function inspectProgram(path: string, owner: number, depth = 0): Trust {
  const trust = inspectPath(path, owner);
  if (trust.state !== 'trusted' || depth === MAX_INTERPRETERS) return trust;
  for (const interpreter of interpretersOf(path)) {
    if (!interpreter.startsWith('/'))
      return { state: 'unsafe', reason: `the #! line of ${path} names a relative path` };
    const inner = inspectProgram(interpreter, owner, depth + 1);
    if (inner.state !== 'trusted') return { ...inner, reason: `its interpreter: ${inner.reason}` };
  }
  return trust;
}

/** The real file system, as a daemon that runs as `owner` sees it. */
export function systemPrograms(owner: number): Programs {
  return {
    find: (name) => findProgram(name),
    resolve: (path) => orNothing(() => realpathSync.native(path)),
    inspect: (path) => inspectProgram(path, owner),
  };
}
