/** The seat, from seatd or logind: it opens devices for a process without rights, and takes them back on a VT switch. */
import { SystemError, WaygateError } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';
import { CLOSED, READABLE, Watch } from '../../sys/poller.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { Callbacks, lastError, type NativePointer } from '../../sys/bind.js';
import { libseat } from './ffi/libseat.js';

/** In milliseconds. */
const GRANT_TIMEOUT = 10_000;

/** Disposing it hands it back. */
export interface SeatDevice extends Disposable {
  readonly fd: UniqueFd;
}

export class Session implements Disposable {
  /** `active` changed. Listeners must have let go of the devices by the time that they return. */
  readonly changed = new Signal();
  /** The seat's manager has gone. */
  readonly failed = new Signal<[error: Error]>();
  readonly #seat: NativePointer;
  readonly #watch: Watch;
  readonly #scope: Scope;
  /** libseat's callbacks only take notes, because an exception cannot cross C. */
  readonly #switches: boolean[] = [];
  #active = false;

  constructor() {
    const { close, fd } = libseat();
    using scope = new Scope();
    const listener = scope.use(
      new Callbacks(
        ['void', ['void *', 'void *'], () => void this.#switches.push(true)],
        ['void', ['void *', 'void *'], () => void this.#switches.push(false)],
      ),
    );
    const seat = openSeat(listener.pointer);
    scope.defer(() => close(seat));
    this.#seat = seat;
    this.#watch = scope.use(new Watch(fd(seat), READABLE, (events) => this.#dispatch(events)));
    // The seat is granted a moment later, if its terminal is the one that is showing.
    this.#dispatch(READABLE, GRANT_TIMEOUT);
    if (!this.#active) throw noSeat();
    this.#scope = scope.move();
  }

  /** For example `seat0`. */
  get name(): string {
    return libseat().name(this.#seat);
  }

  /** Whether the devices are ours just now. */
  get active(): boolean {
    return this.#active;
  }

  open(path: string): SeatDevice {
    const out = new Int32Array(1);
    const id = libseat().openDevice(this.#seat, path, out);
    if (id < 0) throw new SystemError(`open ${path}`, lastError());
    const fd = new UniqueFd(out[0]);
    const close = (): void => {
      if (fd.valid) libseat().closeDevice(this.#seat, id);
      fd.reset();
    };
    return { fd, [Symbol.dispose]: close };
  }

  switchTo(terminal: number): void {
    libseat().switchSession(this.#seat, terminal);
  }

  #dispatch(events: number, timeout = 0): void {
    // libseat takes a hang-up for a socket with nothing to read.
    if (events & CLOSED || libseat().dispatch(this.#seat, timeout) < 0) {
      dispose(this.#watch);
      return this.failed.emit(
        new WaygateError('backend.seat-lost', 'The connection to seatd or logind was lost.'),
      );
    }
    while (this.#switches.length > 0) {
      this.#active = this.#switches.shift()!;
      this.changed.emit();
      if (!this.#active) libseat().disable(this.#seat);
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

function openSeat(listener: NativePointer): NativePointer {
  const chosen = process.env.LIBSEAT_BACKEND;
  // Left to itself, libseat falls back on its built-in seatd for anyone, and only for root does that ever grant a seat.
  const backends = chosen ? [chosen] : ['seatd', 'logind', ...(process.geteuid?.() === 0 ? ['builtin'] : [])];
  for (const backend of backends) {
    process.env.LIBSEAT_BACKEND = backend;
    const seat = libseat().open(listener, null);
    if (!chosen) delete process.env.LIBSEAT_BACKEND;
    if (seat) return seat;
  }
  throw noSeat();
}

function noSeat(): WaygateError {
  return new WaygateError(
    'backend.no-seat',
    'No seat is free to use the screen from: log in on a text console, or install the seatd package ' +
      'and join the group that may use it (video, on Debian and Ubuntu).',
  );
}
