/** security-context-v1: sockets whose clients a sandbox engine has marked as confined. */
import type { UniqueFd } from '../sys/fd.js';
import { ForeignFd } from '../sys/foreign-fd.js';
import type { Logger } from '../sys/log.js';
import { Watch } from '../sys/poller.js';
import { dispose, Scope } from '../sys/scope.js';
import { adoptListener } from '../sys/socket.js';
import type { Sandbox } from '../wire/access.js';
import type { Account, Holder } from '../wire/accounts.js';
import { WpSecurityContextManagerV1, WpSecurityContextV1 } from '../wire/generated/security-context-v1.js';
import { acceptFrom } from '../wire/listener.js';
import type { Server } from '../wire/server.js';

/** A listener outlives the client that made it, so it has an account of its own, beside that client's. */
export const MAX_CONTEXTS_PER_USER = 256;
/** Its listener, the spare fd for turning connections away, and its `close_fd`. */
const FDS_OF_A_CONTEXT = 3;

export class SecurityContexts implements Disposable {
  readonly #global: Disposable;
  readonly #listeners = new Set<Scope>();

  constructor(
    private readonly server: Server,
    private readonly log: Logger,
  ) {
    // Hiding the global from sandboxed clients is what forbids nesting.
    this.#global = server.addGlobal(
      WpSecurityContextManagerV1,
      1,
      ({ sandbox }) => !sandbox,
      (manager) => manager.implement({ createListener: (...args) => this.#create(manager, ...args) }),
    );
  }

  #create(
    manager: WpSecurityContextManagerV1,
    context: WpSecurityContextV1,
    listenFd: UniqueFd,
    closeFd: UniqueFd,
  ): void {
    if (!adoptListener(listenFd))
      throw manager.error(
        WpSecurityContextManagerV1.Error.invalidListenFd,
        'listen_fd is not a listening Unix stream socket',
      );
    const pending = context.scope.use(new Scope());
    const listener = pending.use(listenFd.move());
    const closer = pending.use(closeFd.move());
    const sandbox: { -readonly [Key in keyof Sandbox]: string } = {};

    const { alreadyUsed, alreadySet } = WpSecurityContextV1.Error;
    const checkUnused = (): void => {
      if (pending.disposed) throw context.error(alreadyUsed, 'the context has been committed');
    };
    const setter = (key: keyof Sandbox) => (value: string) => {
      checkUnused();
      if (key in sandbox) throw context.error(alreadySet, `${key} is already set`);
      sandbox[key] = value;
    };
    context.implement({
      setSandboxEngine: setter('engine'),
      setAppId: setter('appId'),
      setInstanceId: setter('instanceId'),
      commit: () => {
        checkUnused();
        this.#listen(context, listener, closer, sandbox);
        dispose(pending);
      },
    });
  }

  #listen(context: WpSecurityContextV1, listener: UniqueFd, closer: UniqueFd, sandbox: Sandbox): void {
    const { client } = context;
    if (client.payers.user.held('security contexts') >= MAX_CONTEXTS_PER_USER)
      throw client.limitError(`more than ${MAX_CONTEXTS_PER_USER} security contexts for one user`);

    using scope = new Scope();
    const hangUp = scope.use(new ForeignFd(closer.release()));
    try {
      scope.use(new Watch(hangUp.get(), 0, () => dispose(kept)));
    } catch {
      throw context.error(WpSecurityContextV1.Error.invalidMetadata, 'close_fd can never signal a hang-up');
    }
    const admit = (socket: UniqueFd): void => void this.server.addClient(socket, { sandbox });
    using uncharged = new ForeignFd(listener.release());
    scope.use(acceptFrom(uncharged, this.log, admit, { shared: true }));
    const kept = scope.move();
    this.#listeners.add(kept);
    kept.defer(() => this.#listeners.delete(kept));
    this.#charge(kept, client.payers.process);
  }

  #charge(listener: Scope, payer: Account): void {
    const holder: Holder = {
      evict: (reason) => {
        this.log.warn('stopped listening', { reason });
        dispose(listener);
      },
      [Symbol.dispose]: () => dispose(listener),
    };
    const account = payer.child(holder);
    listener.defer(() => account.moveTo(undefined));
    account.add('security contexts', 1);
    account.add('file descriptors', FDS_OF_A_CONTEXT);
  }

  [Symbol.dispose](): void {
    dispose(this.#global);
    for (const listener of this.#listeners) dispose(listener);
  }
}
