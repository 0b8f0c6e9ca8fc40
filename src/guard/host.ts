/** The compositor behind the guard, and a connection that does nothing but watch it. */
import type { Clock } from '../sys/clock.js';
import { messageOf, SystemError, WaygateError } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { connect } from '../sys/socket.js';
import { Connection } from '../wire/connection.js';
import { WlDisplay, WlRegistry } from '../wire/generated/wayland.js';
import { DISPLAY_ID, Opcode } from './core-protocol.js';

const [REGISTRY_ID, CALLBACK_ID] = [2, 3];
const ANSWER_SECONDS = 10;

export class Host implements Disposable {
  /** The interface of each global that the host has announced. */
  readonly interfaces = new Set<string>();
  /** One more has been added to `interfaces`. */
  readonly announced = new Signal<[name: string]>();
  readonly gone: Promise<unknown>;
  readonly #answered = new Signal();
  readonly #watcher: Connection;

  /** Resolves once the compositor at `path` has listed its globals. */
  static async reach(path: string, clock: Clock): Promise<Host> {
    let host: Host | undefined;
    try {
      host = new Host(path);
      await host.#greet(clock);
      return host;
    } catch (cause) {
      dispose(host);
      const message = `No compositor answers at ${path}. ${messageOf(cause)} Start one, or name its socket with --upstream.`;
      throw new WaygateError('guard.no-upstream', message, { cause });
    }
  }

  private constructor(readonly path: string) {
    using socket = connect(path);
    const ended = new Signal();
    this.gone = ended.next();
    this.#watcher = new Connection(socket, {
      message: (id, opcode) => this.#event(id, opcode),
      ended: () => {
        dispose(this);
        ended.emit();
      },
    });
  }

  async #greet(clock: Clock): Promise<void> {
    const { requests } = WlDisplay.spec;
    this.#watcher.send(DISPLAY_ID, Opcode.getRegistry, requests[Opcode.getRegistry]!, [REGISTRY_ID]);
    this.#watcher.send(DISPLAY_ID, Opcode.sync, requests[Opcode.sync]!, [CALLBACK_ID]);
    const overdue = new Signal();
    using _deadline = clock.after(ANSWER_SECONDS * 1000, () => overdue.emit());
    const problem = await Promise.race([
      this.#answered.next().then(() => undefined),
      this.gone.then(() => 'What listens there hung up, or does not speak Wayland.'),
      overdue.next().then(() => `What listens there was silent for ${ANSWER_SECONDS} seconds.`),
    ]);
    if (problem) throw new Error(problem);
  }

  #event(id: number, opcode: number): void {
    if (id === CALLBACK_ID) this.#answered.emit();
    if (id !== REGISTRY_ID || opcode !== Opcode.global) return;
    const name = this.#watcher.read(WlRegistry.spec.events[opcode]!)[1] as string;
    if (this.interfaces.has(name)) return;
    this.interfaces.add(name);
    this.announced.emit(name);
  }

  /** A new connection, or nothing while the host's queue of them is full. */
  connect(): UniqueFd | undefined {
    try {
      return connect(this.path);
    } catch (error) {
      if (error instanceof SystemError && error.errno === 'EAGAIN') return undefined;
      throw error;
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#watcher);
  }
}
