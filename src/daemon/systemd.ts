/** The daemon's side of a systemd service: readiness, the watchdog and socket activation. Elsewhere it does nothing. */
import { addon } from '../sys/addon.js';
import type { Clock } from '../sys/clock.js';
import { WaygateError } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { dispose, Slot } from '../sys/scope.js';
import { adoptListener } from '../sys/socket.js';

const native = addon as {
  notify(address: string, bytes: Uint8Array): number;
  socketPath(fd: number): string;
};

const FIRST_PASSED_FD = 3;

export interface ActivatedSocket {
  readonly fd: UniqueFd;
  /** The file is systemd's: it is neither locked nor removed. */
  readonly path: string;
}

export class SystemdService implements Disposable {
  readonly listener: ActivatedSocket | undefined;
  readonly #address: string | undefined;
  /** In milliseconds; zero without a watchdog. */
  readonly #pingInterval: number;
  readonly #timer = new Slot();
  #ready = false;

  /** Takes systemd's variables out of `env`, so that no child mistakes them for its own. */
  constructor(
    env: NodeJS.ProcessEnv,
    private readonly clock: Clock,
  ) {
    const take = (name: string): string | undefined => {
      const value = env[name];
      delete env[name];
      return value;
    };
    const pid = String(process.pid);
    this.#address = take('NOTIFY_SOCKET');
    const timeout = Number(take('WATCHDOG_USEC')) / 1000;
    this.#pingInterval = (take('WATCHDOG_PID') ?? pid) === pid && timeout > 0 ? timeout / 2 : 0;
    const passed = Number(take('LISTEN_FDS'));
    take('LISTEN_FDNAMES');
    this.listener = take('LISTEN_PID') === pid && passed > 0 ? adopt(passed) : undefined;
  }

  /** Clients can connect, or a reload is over. `systemctl status` shows `status`. */
  ready(status: string): void {
    this.#ready = true;
    this.#notify(`READY=1\nSTATUS=${status.replaceAll('\n', ' ')}`);
    if (this.#pingInterval > 0) this.#ping();
  }

  /** Changes what `systemctl status` shows. While it starts or reloads, that is left to `ready`. */
  status(status: string): void {
    if (this.#ready) this.#notify(`STATUS=${status.replaceAll('\n', ' ')}`);
  }

  reloading(): void {
    this.#ready = false;
    this.#notify(`RELOADING=1\nMONOTONIC_USEC=${Math.round(this.clock.now() * 1000)}`);
  }

  /** From the event loop, so that the pings stop if that does. */
  #ping(): void {
    this.#notify('WATCHDOG=1');
    this.#timer.set(this.clock.after(this.#pingInterval, () => this.#ping()));
  }

  /** A message that is lost needs no report: systemd's own timeouts say what it missed. */
  #notify(message: string): void {
    if (this.#address) native.notify(this.#address, Buffer.from(message));
  }

  [Symbol.dispose](): void {
    this.#notify('STOPPING=1');
    dispose(this.#timer);
    dispose(this.listener?.fd);
  }
}

function adopt(count: number): ActivatedSocket {
  const path = native.socketPath(FIRST_PASSED_FD);
  if (count === 1 && path) {
    using passed = new UniqueFd(FIRST_PASSED_FD);
    // The copy is close-on-exec.
    if (adoptListener(passed)) return { fd: passed.dup(), path };
  }
  throw new WaygateError(
    'daemon.bad-activation',
    'The socket unit must pass one listening Unix socket: give it a single ListenStream= with a path, and no Accept=.',
  );
}
