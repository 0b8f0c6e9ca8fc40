/** The variables that the daemon itself gives to a trusted program, and where that program finds its sockets. */
import { accessSync, constants } from 'node:fs';
import { basename, dirname, isAbsolute } from 'node:path';
import { type Account, accountOf, type Identity } from '../policy/accounts.js';
import { FIXED_PATH } from '../policy/files.js';
import { nameExists } from '../policy/lookup.js';
import { passes } from '../policy/variables.js';
import { succeeds } from '../sys/errors.js';
import { sharedFolder, swapRisk } from '../sys/folders.js';
import { entryOf } from '../sys/proc.js';
import { definedEntries } from './child.js';

/** Holds the daemon's pid in a launch that has no WAYLAND_SOCKET, for `ensureTrusted`. */
export const LAUNCHER_VARIABLE = 'WAYGATE_LAUNCHER';

export interface DisplaySocket {
  /** What WAYLAND_DISPLAY is for the daemon's own user. */
  readonly name: string;
  readonly path: string;
}

export class Environments {
  /** Accounts by uid. Looking up an account can be slow, so it is done once for each config. */
  readonly #accounts = new Map<number, Account | undefined>();
  readonly #runtimeDir: string;

  constructor(
    private readonly daemon: Identity,
    readonly socket: DisplaySocket,
  ) {
    this.#runtimeDir = isAbsolute(socket.name)
      ? process.env.XDG_RUNTIME_DIR || dirname(socket.path)
      : socket.path.slice(0, -socket.name.length - 1);
  }

  forgetAccounts(): void {
    this.#accounts.clear();
  }

  /** What every program of that user starts with. */
  base(uid: number): Map<string, string> {
    if (!this.#accounts.has(uid)) this.#accounts.set(uid, accountOf(uid));
    const { name = String(uid), home = '/', shell } = this.#accounts.get(uid) ?? {};
    const own = uid !== this.daemon.uid && nameExists(`/run/user/${uid}`) ? `/run/user/${uid}` : undefined;
    return (
      new Map<string, string>()
        .set('HOME', home)
        .set('USER', name)
        .set('LOGNAME', name)
        .set('SHELL', shell || '/bin/sh')
        .set('PATH', FIXED_PATH)
        .set('XDG_RUNTIME_DIR', own ?? this.#runtimeDir)
        .set('XDG_SESSION_TYPE', 'wayland')
        .set('WAYLAND_DISPLAY', own ? this.socket.path : this.socket.name)
        // Mesa's device-select layer makes a connection of its own, and would use up the trusted one.
        .set('NODEVICE_SELECT', '1')
    );
  }

  /** Where to make a socket for that user. The daemon's runtime directory is usually closed to other users. */
  socketDirectory(uid: number): string {
    const usable = uid === this.daemon.uid && isWritable(this.#runtimeDir) && !swapRisk(this.#runtimeDir);
    return usable ? this.#runtimeDir : sharedFolder();
  }

  /** Whether that user is sure to be able to open the ordinary socket. */
  reachesSocket(uid: number): boolean {
    return uid === this.daemon.uid && isWritable(this.socket.path);
  }
}

function isWritable(path: string): boolean {
  return succeeds(() => accessSync(path, constants.W_OK));
}

/** WAYLAND_DISPLAY for a socket. A plain name is preferred, because some programs make file names of it. */
export function displayName(path: string, env: ReadonlyMap<string, string>): string {
  return dirname(path) === env.get('XDG_RUNTIME_DIR') ? basename(path) : path;
}

/** The daemon's own locale and terminal variables. */
export function ownLocale(): [string, string][] {
  return definedEntries(process.env).filter((variable) => passes([], ...variable));
}

/** What this process is in a launch that has no WAYLAND_SOCKET: the program itself, or a process in its session. */
export function roleInLaunch(): 'program' | 'helper' | undefined {
  const daemon = Number(process.env[LAUNCHER_VARIABLE]);
  if (!daemon) return undefined;
  const leader = entryOf(entryOf(process.pid)?.session ?? 0);
  if (leader && leader.parent !== daemon) return undefined;
  return leader?.pid === process.pid ? 'program' : 'helper';
}
