/** The session buses of `session_bus = true`. A bus serves one user, and starts with that user's first program. */
import type { Identity } from '../policy/accounts.js';
import type { Logger } from '../sys/log.js';
import { dispose } from '../sys/scope.js';
import { type Environments, ownLocale } from './environment.js';
import { sharedName } from './leftovers.js';
import { SessionBus } from './session-bus.js';

export class Buses implements Disposable {
  /** Each user's bus, by uid, from the moment that it is asked for until it ends. */
  readonly #starts = new Map<number, Promise<SessionBus>>();
  readonly #running = new Map<number, SessionBus>();

  constructor(
    private readonly environments: Environments,
    private readonly daemon: Identity,
    private readonly log: Logger,
  ) {}

  addressOf(uid: number): string | undefined {
    return this.#running.get(uid)?.address;
  }

  /** Resolves once that user has a bus. */
  async require(user: Identity): Promise<void> {
    if (!this.#starts.has(user.uid)) this.#starts.set(user.uid, this.#start(user));
    await this.#starts.get(user.uid);
  }

  async #start(user: Identity): Promise<SessionBus> {
    const { uid } = user;
    const starting = SessionBus.start({
      directory: this.environments.socketDirectory(uid),
      name: sharedName('bus'),
      env: Object.fromEntries([...this.environments.base(uid), ...ownLocale()]),
      confine: { user: uid === this.daemon.uid ? undefined : user, noNewPrivs: true },
    });
    const bus = await starting.catch((error: unknown) => {
      this.#starts.delete(uid);
      throw error;
    });
    const { address } = bus;
    const { child } = bus.launch;
    this.#running.set(uid, bus);
    this.log.info('session bus started', { pid: child.pid, uid, address });
    void child.exited.then(({ status }) => {
      this.#starts.delete(uid);
      this.#running.delete(uid);
      this.log[status === 0 ? 'info' : 'warn']('session bus exited', { pid: child.pid, uid, status });
    });
    return bus;
  }

  /** Ends every bus, also one that is still starting. */
  async stop(): Promise<void> {
    await Promise.allSettled([...this.#starts.values()].map(async (start) => (await start).stop()));
  }

  [Symbol.dispose](): void {
    this.#running.forEach(dispose);
    for (const start of this.#starts.values()) start.then(dispose, () => {});
  }
}
