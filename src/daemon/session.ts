/** What a program needs around it to use a private display: a directory for the socket, and an environment. */
import {
  accessSync,
  chmodSync,
  constants,
  lstatSync,
  mkdtempSync,
  readdirSync,
  rmdirSync,
  statSync,
  unlinkSync,
} from 'node:fs';
import { isAbsolute } from 'node:path';
import { clearLeftovers, recordInstance } from '../exec/leftovers.js';
import { messageOf, orNothing, succeeds, WaygateError } from '../sys/errors.js';
import { SHARED_FOLDERS, swapRisk } from '../sys/folders.js';
import { dispose, Scope } from '../sys/scope.js';
import { MAX_SOCKET_PATH } from '../sys/socket.js';

type Environment = Readonly<Record<string, string | undefined>>;

/** Room for the directory's own name and those of the sockets in it. */
const RESERVED = '/waygate-XXXXXX/wayland-0.lock'.length;

/** The folders in which this process has looked for leftovers. */
const cleared = new Set<string>();

/** Unlike `rmSync`, it also empties folders that a program has made read-only. What cannot be removed stays. */
function removeFolder(path: Buffer): void {
  succeeds(() => chmodSync(path, 0o700));
  for (const name of orNothing(() => readdirSync(path, 'buffer')) ?? []) {
    const entry = Buffer.concat([path, Buffer.from('/'), name]);
    if (orNothing(() => lstatSync(entry))?.isDirectory()) removeFolder(entry);
    else succeeds(() => unlinkSync(entry));
  }
  succeeds(() => rmdirSync(path));
}

/**
 * A new directory that only this user can enter. Disposing it removes all that is in it. If the process is killed
 * instead, the next one to make such a directory removes it, and ends the programs that this process had launched.
 */
export class PrivateDirectory implements Disposable {
  readonly path: string;
  readonly #scope: Scope;

  constructor(env: Environment) {
    const parents = [usableRuntimeDir(env), env.TMPDIR, ...SHARED_FOLDERS].filter(
      (parent) => parent !== undefined,
    );
    let failure: unknown;
    for (const parent of parents) {
      // Clients cannot connect to a longer path.
      if (!isAbsolute(parent) || Buffer.byteLength(parent) + RESERVED > MAX_SOCKET_PATH || swapRisk(parent))
        continue;
      if (!cleared.has(parent)) clearLeftovers(parent);
      cleared.add(parent);
      try {
        using scope = new Scope();
        const path = (this.path = mkdtempSync(`${parent}/waygate-`));
        scope.defer(() => removeFolder(Buffer.from(path)));
        scope.use(recordInstance(path));
        this.#scope = scope.move();
        return;
      } catch (error) {
        failure = error; // The next one may be writable.
      }
    }
    throw new WaygateError(
      'daemon.no-directory',
      `None of ${parents.join(', ')} can hold the display's socket: set TMPDIR to a short, writable path in which no other user can rename files.${failure ? ` The last error was: ${messageOf(failure)}` : ''}`,
    );
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

/** CI jobs and sudo often leave XDG_RUNTIME_DIR unset, gone, or another user's. */
export function usableRuntimeDir({ XDG_RUNTIME_DIR: path = '' }: Environment): string | undefined {
  const stats =
    isAbsolute(path) && succeeds(() => accessSync(path, constants.W_OK | constants.X_OK)) && statSync(path);
  return stats && stats.isDirectory() && stats.uid === process.geteuid!() ? path : undefined;
}

/** `env`, with every toolkit pointed at `display` and away from any other. */
export function displayEnvironment(
  env: Environment,
  display: string,
  runtimeDir: string | undefined,
): Environment {
  return {
    ...env,
    WAYLAND_DISPLAY: display,
    XDG_RUNTIME_DIR: runtimeDir,
    XDG_SESSION_TYPE: 'wayland',
    GDK_BACKEND: 'wayland',
    QT_QPA_PLATFORM: 'wayland',
    SDL_VIDEODRIVER: 'wayland',
    SDL_VIDEO_DRIVER: 'wayland',
    ELECTRON_OZONE_PLATFORM_HINT: 'wayland',
    MOZ_ENABLE_WAYLAND: '1',
    DISPLAY: undefined,
    WAYLAND_SOCKET: undefined,
  };
}
