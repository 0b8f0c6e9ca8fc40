/** What the policy needs to know of the file system: which program a name means, and who could change it. */
import { constants as files, statSync } from 'node:fs';
import { constants } from 'node:os';
import { basename } from 'node:path';
import { orNothing, SystemError, WaygateError } from '../sys/errors.js';
import { type Entry, FileView } from './lookup.js';

const { S_IFMT, S_IFREG } = files;
const { ELOOP, ENOENT } = constants.errno;

/** Where the daemon looks for programs, and what its children get as PATH. */
export const FIXED_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

/** The kernel's own bound. */
const MAX_INTERPRETERS = 5;

export type Trust =
  | { readonly state: 'trusted'; readonly file: Entry }
  | { readonly state: 'unsafe'; readonly reason: string }
  /** `claimable` if others could make it, as in a sticky directory. */
  | { readonly state: 'missing'; readonly reason: string; readonly claimable?: boolean };

/** A program that has passed the check. */
export interface TrustedProgram {
  readonly path: string;
  /** The same without its symlinks. */
  readonly realPath: string;
  /** Whether executing it is free of the risk of waiting for a file system. */
  readonly prompt: boolean;
}

/** The view of the file system that a decision is made on. */
export interface Programs {
  /** The path that a name without a slash stands for. */
  find(name: string): string | undefined;
  /** A path without its symlinks, if it exists. */
  resolve(path: string): string | undefined;
  inspect(path: string): Trust;
  /** Whether all the files that it has looked at can be used without a risk of waiting. */
  readonly prompt: boolean;
}

function modeOnDisk(path: string): number {
  return orNothing(() => statSync(path, { throwIfNoEntry: false }))?.mode ?? 0;
}

/** As in a shell, a file that cannot be executed is the answer only if there is no better one. */
export function findProgram(name: string, searchPath = FIXED_PATH, modeOf = modeOnDisk): string | undefined {
  let fallback;
  for (const directory of searchPath.split(':')) {
    const path = `${directory || '.'}/${name}`;
    const mode = modeOf(path);
    if ((mode & S_IFMT) !== S_IFREG) continue;
    if (mode & 0o111) return path;
    fallback ??= path;
  }
  return fallback;
}

/** Checks each directory and symlink on the way to a file, and the file itself. */
export function inspectPath(path: string, view: FileView): Trust {
  const entry = view.follow(path.startsWith('/') ? path : `${process.cwd()}/${path}`, true);
  const { error, exposure, mode, parent } = entry;
  if (error === ENOENT)
    return {
      state: 'missing',
      reason: `${entry.path} does not exist`,
      claimable: (parent!.mode & 0o022) !== 0,
    };
  if (error === ELOOP) return { state: 'unsafe', reason: `${path} is a loop of symlinks` };
  if (error) {
    const { message } = new SystemError(`look up ${entry.path}`, -error);
    return { state: 'unsafe', reason: `${path} cannot be checked: ${message}` };
  }
  if (exposure) return { state: 'unsafe', reason: exposure };
  if ((mode & S_IFMT) !== S_IFREG) return { state: 'unsafe', reason: `${entry.path} is not a regular file` };
  return { state: 'trusted', file: entry };
}

/** Whether a file is text that does not start with `#!`. A shell runs such a script, but the kernel does not. */
export function lacksShebang(file: Entry): boolean {
  const head = new FileView(0).head(file);
  return head !== undefined && !/^#!|\0/.test(head.toString('latin1'));
}

export const NO_SHEBANG = 'a script needs a #! line at its very start, such as #!/bin/sh';

/** The words of a program's `#!` line, if it has one. */
function shebangIn(head: Buffer | undefined): string[] {
  if (head?.[0] !== 0x23 || head[1] !== 0x21) return [];
  const [line = ''] = head.toString('utf8', 2).split(/[\n\0]/);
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
    if (trust.state === 'trusted' ? trust.file.mode & 0o111 : trust.state === 'unsafe') return trust;
    if (trust.state === 'missing' && trust.claimable)
      return {
        state: 'unsafe',
        reason: `others could put a ${name} in ${directory}, where env looks for it`,
      };
  }
  return { state: 'missing', reason: `${name} is not in ${searchPath}` };
}

function inspectProgram(path: string, view: FileView, depth = 0): Trust {
  const trust = inspectPath(path, view);
  if (trust.state !== 'trusted' || depth === MAX_INTERPRETERS) return trust;
  const [interpreter, ...args] = shebangIn(view.head(trust.file));
  if (!interpreter) return trust;

  const inspect = (next: string): Trust =>
    next.startsWith('/')
      ? inspectProgram(next, view, depth + 1)
      : { state: 'unsafe', reason: `the #! line of ${path} names a relative path` };
  let inner = inspect(interpreter);
  if (inner.state === 'trusted' && basename(interpreter) === 'env')
    inner = inspectThroughEnv(args, inspect) ?? inner;
  return inner.state === 'trusted' ? trust : { ...inner, reason: `its interpreter: ${inner.reason}` };
}

/** The programs in one view of the file system. */
export class ProgramsIn implements Programs {
  constructor(private readonly view: FileView) {}

  get prompt(): boolean {
    return this.view.prompt;
  }

  find(name: string): string | undefined {
    return findProgram(name, FIXED_PATH, (path) => {
      const { error, mode } = this.view.follow(path);
      return error ? 0 : mode;
    });
  }

  resolve(path: string): string | undefined {
    const entry = this.view.follow(path);
    return entry.error ? undefined : entry.path;
  }

  inspect(path: string): Trust {
    return inspectProgram(path, this.view);
  }
}

/** Finds and checks a program that the config names. Throws if it cannot be run. */
export function trustedProgram(programs: Programs, name: string): TrustedProgram {
  const path = name.startsWith('/') ? name : programs.find(name);
  if (!path) throw new WaygateError('exec.not-found', `${name} is not in the daemon's PATH`);
  const trust = programs.inspect(path);
  if (trust.state !== 'trusted') throw new WaygateError('exec.denied', trust.reason);
  return { path, realPath: trust.file.path, prompt: programs.prompt };
}

/** The programs as they are now, for a daemon that runs as `owner`. It waits for any file system, so it is not for a path that a client can influence. */
export function systemPrograms(owner: number): Programs {
  return new ProgramsIn(new FileView(owner));
}
