/** What a program needs around it to use a private display: a directory for the socket, and an environment. */
import { accessSync, constants, mkdtempSync, rmSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { succeeds, WaygateError } from '../sys/errors.js';
import { MAX_SOCKET_PATH } from '../sys/socket.js';

type Environment = Readonly<Record<string, string | undefined>>;

/** Room for the directory's own name and those of the sockets in it. */
const RESERVED = '/waygate-XXXXXX/wayland-0.lock'.length;

/** A new directory that only this user can enter. Disposing it removes all that is in it. */
export class PrivateDirectory implements Disposable {
  readonly path: string;

  constructor(env: Environment) {
    const parents = [usableRuntimeDir(env), env.TMPDIR, '/tmp', '/dev/shm', '/var/tmp'].filter(
      (parent) => parent !== undefined,
    );
    for (const parent of parents) {
      // Clients cannot connect to a longer path.
      if (!isAbsolute(parent) || Buffer.byteLength(parent) + RESERVED > MAX_SOCKET_PATH) continue;
      try {
        this.path = mkdtempSync(`${parent}/waygate-`);
        return;
      } catch {
        // The next one may be writable.
      }
    }
    throw new WaygateError(
      'daemon.no-directory',
      `None of ${parents.join(', ')} can hold the display's socket: set TMPDIR to a short, writable path.`,
    );
  }

  [Symbol.dispose](): void {
    rmSync(this.path, { recursive: true, force: true });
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
