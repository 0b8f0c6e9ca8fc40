/** The compositor behind the guard, and a connection that does nothing but watch it. */
import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Clock } from '../sys/clock.js';
import { messageOf, SystemError, WaygateError } from '../sys/errors.js';
import { pipe, type UniqueFd } from '../sys/fd.js';
import { dispose, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { connect, listen } from '../sys/socket.js';
import type { Access, Sandbox } from '../wire/access.js';
import type { WireValue } from '../wire/codec.js';
import { Connection } from '../wire/connection.js';
import { WpSecurityContextManagerV1, WpSecurityContextV1 } from '../wire/generated/security-context-v1.js';
import { WlDisplay, WlRegistry } from '../wire/generated/wayland.js';
import type { InterfaceSpec } from '../wire/spec.js';
import { DISPLAY_ID, Opcode } from './core-protocol.js';

const [REGISTRY_ID, CALLBACK_ID, MANAGER_ID, CONTEXT_ID] = [2, 3, 4, 5];
const ANSWER_SECONDS = 10;

/** The path of the compositor's socket that has this name. It must not be `ownPath`. */
export function upstreamPath(name: string | undefined, ownPath?: string): string {
  function refuse(problem: string): never {
    throw new WaygateError('guard.no-upstream', problem);
  }
  if (!name) refuse('WAYLAND_DISPLAY is not set: name the compositor to guard with --upstream.');
  const directory = isAbsolute(name) ? '/' : process.env.XDG_RUNTIME_DIR;
  if (!directory)
    refuse(
      `XDG_RUNTIME_DIR is not set: set it, or give ${ownPath ? '--upstream' : 'WAYLAND_DISPLAY'} an absolute path.`,
    );
  const path = join(directory, name);
  if (ownPath && existsSync(path) && realpathSync(path) === realpathSync(ownPath))
    refuse(`${name} is the guard's own socket: name a running compositor's with --upstream.`);
  return path;
}

export class Host implements Disposable {
  /** The interface of each global that the host has announced. */
  readonly interfaces = new Set<string>();
  /** One more has been added to `interfaces`. */
  readonly announced = new Signal<[name: string]>();
  readonly gone: Promise<unknown>;
  readonly #answered = new Signal();
  readonly #watcher: Connection;
  /** The host listens on `#contextPath` for as long as this end of a pipe is open. */
  readonly #contextLifeline = new Slot();
  #contextPath: string | undefined;
  /** The name of the host's security-context global. */
  #contextManager: number | undefined;

  /** Resolves once the compositor at `path` has listed its globals. */
  static async reach(path: string, clock: Clock, setting = '--upstream'): Promise<Host> {
    let host: Host | undefined;
    try {
      host = new Host(path);
      await host.#greet(clock);
      return host;
    } catch (cause) {
      dispose(host);
      const message = `No compositor answers at ${path}. ${messageOf(cause)} Start one, or name its socket with ${setting}.`;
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
    const [number, name] = this.#watcher.read(WlRegistry.spec.events[opcode]!) as [number, string];
    if (name === WpSecurityContextManagerV1.spec.name) this.#contextManager = number;
    if (this.interfaces.has(name)) return;
    this.interfaces.add(name);
    this.announced.emit(name);
  }

  /** Tells a host that has security-context about a sandbox. The host then listens for that sandbox at `path`. */
  declare({ engine, appId, instanceId }: Required<Sandbox>, path: string): void {
    if (this.#contextManager === undefined) return;
    const send = (id: number, { requests }: InterfaceSpec, name: string, ...args: WireValue[]): void => {
      const opcode = requests.findIndex((request) => request.name === name);
      this.#watcher.send(id, opcode, requests[opcode]!, args);
    };
    const [manager, context] = [WpSecurityContextManagerV1.spec, WpSecurityContextV1.spec];
    using listener = listen(path);
    const ends = pipe();
    using hangUp = ends[0];
    this.#contextLifeline.set(ends[1]);
    send(REGISTRY_ID, WlRegistry.spec, 'bind', this.#contextManager, manager.name, 1, MANAGER_ID);
    send(MANAGER_ID, manager, 'create_listener', CONTEXT_ID, listener, hangUp);
    send(CONTEXT_ID, context, 'set_sandbox_engine', engine);
    send(CONTEXT_ID, context, 'set_app_id', appId);
    send(CONTEXT_ID, context, 'set_instance_id', instanceId);
    send(CONTEXT_ID, context, 'commit');
    this.#contextPath = path;
  }

  /** A new connection for a client, or nothing while the host's queue of them is full. */
  connect({ sandbox, grants }: Access): UniqueFd | undefined {
    // A host hides its privileged globals from a security context, so a grant would be of no use there.
    const declared = sandbox && grants.size === 0 ? this.#contextPath : undefined;
    try {
      return connect(declared ?? this.path);
    } catch (error) {
      if (error instanceof SystemError && error.errno === 'EAGAIN') return undefined;
      throw error;
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#contextLifeline);
    dispose(this.#watcher);
  }
}
