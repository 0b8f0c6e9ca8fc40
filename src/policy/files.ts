/** What the policy needs to know of the file system: which program a name means, and who could change it. */
import {
  closeSync,
  constants,
  lstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf, orNothing } from '../sys/errors.js';

/** Where the daemon looks for programs, and what its children get as PATH. */
export const FIXED_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

/** The kernel's own bounds. */
const [MAX_SYMLINKS, MAX_INTERPRETERS, SHEBANG_SIZE] = [40, 5, 256];

export type Trust =
  | { readonly state: 'trusted'; readonly stats: Stats }
  | { readonly state: 'unsafe'; readonly reason: string }
  /** `claimable` if others could make it, as in a sticky directory. */
  | { readonly state: 'missing'; readonly reason: string; readonly claimable?: boolean };

/** The view of the file system that a decision is made on. */
export interface Programs {
  /** The path that a name without a slash stands for. */
  find(name: string): string | undefined;
  /** A path without its symlinks, if it exists. */
  resolve(path: string): string | undefined;
  inspect(path: string): Trust;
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
      if (!stats)
        return {
          state: 'missing',
          reason: `${at} does not exist`,
          claimable: (statSync(dirname(at)).mode & 0o022) !== 0,
        };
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

/** Fills `head` from the start of a file, and returns how many bytes there were. */
function readHead(path: string): number | undefined {
  return orNothing(() => {
    const fd = openSync(path, constants.O_RDONLY);
    try {
      return readSync(fd, head, 0, head.length, 0);
    } finally {
      closeSync(fd);
    }
  });
}

/** Whether a file is text that does not start with `#!`. A shell runs such a script, but the kernel does not. */
export function lacksShebang(path: string): boolean {
  const size = readHead(path);
  return size !== undefined && !/^#!|\0/.test(head.toString('latin1', 0, size));
}

export const NO_SHEBANG = 'a script needs a #! line at its very start, such as #!/bin/sh';

/** The words of a program's `#!` line, if it has one. */
function shebangOf(path: string): string[] {
  const size = readHead(path);
  if (!size || head[0] !== 0x23 || head[1] !== 0x21) return [];
  const [line = ''] = head.toString('utf8', 2, size).split(/[\n\0]/);
  return line.split(/[ \t]+/).filter(Boolean);
}

/** Inspects what `env` would run with these arguments, and every place where it looks first. */
function inspectThroughEnv(args: readonly string[], inspect: (path: string) => Trust): Trust | undefined {
  const words = args.map((word) => word.replace(/^(-[iv]*S|--split-string=)/, '')).filter(Boolean);
  const at = words.findIndex(
    (word, i) => !/^-|=/.test(word) && !/^(-[uC]|--unset|--chdir)$/.test(words[i - 1] ?? ''),
  );
  const name = words[at];
  if (!name) return undefined;
  if (name.includes('/')) return inspect(name);
  const searchPath =
    words
      .slice(0, at)
      .findLast((word) => word.startsWith('PATH='))
      ?.slice(5) ?? FIXED_PATH;
  for (const directory of searchPath.split(':')) {
    const trust = inspect(`${directory || '.'}/${name}`);
    if (trust.state === 'trusted' ? trust.stats.mode & 0o111 : trust.state === 'unsafe') return trust;
    if (trust.state === 'missing' && trust.claimable)
      return {
        state: 'unsafe',
        reason: `others could put a ${name} in ${directory}, where env looks for it`,
      };
  }
  return { state: 'missing', reason: `${name} is not in ${searchPath}` };
}

function inspectProgram(path: string, owner: number, depth = 0): Trust {
  const trust = inspectPath(path, owner);
  if (trust.state !== 'trusted' || depth === MAX_INTERPRETERS) return trust;
  const [interpreter, ...args] = shebangOf(path);
  if (!interpreter) return trust;

  const inspect = (next: string): Trust =>
    next.startsWith('/')
      ? inspectProgram(next, owner, depth + 1)
      : { state: 'unsafe', reason: `the #! line of ${path} names a relative path` };
  let inner = inspect(interpreter);
  if (inner.state === 'trusted' && basename(interpreter) === 'env')
    inner = inspectThroughEnv(args, inspect) ?? inner;
  return inner.state === 'trusted' ? trust : { ...inner, reason: `its interpreter: ${inner.reason}` };
}

/** The real file system, as a daemon that runs as `owner` sees it. */
export function systemPrograms(owner: number): Programs {
  return {
    find: (name) => findProgram(name),
    resolve: (path) => orNothing(() => realpathSync.native(path)),
    inspect: (path) => inspectProgram(path, owner),
  };
}
