/** The socket of `waygate ctl`, and who may use it. What answers on it is loaded with the first connection. */
import { resolve } from 'node:path';
import type { DisplayServer } from '../../daemon/display.js';
import { isConfined } from '../../sys/confinement.js';
import { messageOf } from '../../sys/errors.js';
import type { Logger } from '../../sys/log.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { type Credentials, peerCredentials, send } from '../../sys/socket.js';
import { acceptFrom, claimSocket } from '../../wire/listener.js';
import type { AccessibilityBus } from '../accessibility/bus.js';
import type { ControlService } from './control.js';

const MAX_CONNECTIONS = 64;

export interface ControlHost {
  /** A guard has no screen, and answers only the calls about launches. */
  readonly display: DisplayServer | Pick<DisplayServer, 'server' | 'gate'>;
  readonly log: Logger;
  readonly accessibility?: AccessibilityBus;
  /** Callers get no answer before this has resolved. */
  readonly started?: Promise<void>;
  /** Reads the config again. */
  readonly reload: () => Promise<void>;
}

export class ControlSocket implements Disposable {
  readonly path: string;
  readonly #scope: Scope;
  readonly #connections = new Set<Scope>();

  constructor(path: string, host: ControlHost, objectionTo = objectionUnlessOwner) {
    const log = host.log.child('Control');
    using scope = new Scope();
    this.path = resolve(path);
    const { fd } = scope.use(claimSocket(this.path, undefined, 0o600));
    const service = scope.use(new Slot<ControlService>());
    scope.defer(() => this.#connections.forEach(dispose));
    scope.use(
      acceptFrom(fd, log, (socket) => {
        const peer = peerCredentials(socket);
        const busy = this.#connections.size >= MAX_CONNECTIONS;
        const reason = objectionTo(peer, host.display) ?? (busy && `${MAX_CONNECTIONS} others are connected`);
        if (reason) {
          log.warn('refused a connection', { pid: peer.pid, uid: peer.uid, reason });
          const error = { code: 'testing.refused', message: `The control socket refuses: ${reason}.` };
          return void send(socket, Buffer.from(`${JSON.stringify({ error })}\n`));
        }

        const connection = new Scope();
        this.#connections.add(connection);
        connection.defer(() => this.#connections.delete(connection));
        const owned = connection.use(socket.move());
        Promise.all([import('./control.js'), host.started])
          .then(([{ ControlService }]) => {
            if (connection.disposed) return;
            if (!service.value) service.set(new ControlService(host));
            return service.value!.answer(owned, connection);
          })
          .catch((error: unknown) => log.error(messageOf(error)))
          .finally(() => dispose(connection));
      }),
    );
    this.#scope = scope.move();
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

/** The file's mode keeps other users out already, but not root, nor a sandbox that has been shown the file. */
function objectionUnlessOwner(
  { pid, uid }: Credentials,
  { server }: ControlHost['display'],
): string | undefined {
  if (uid !== process.geteuid!()) return `it is only for the display's own user, uid ${process.geteuid!()}`;
  const declared = [...server.clients].some(({ access }) => access.sandbox && access.credentials.pid === pid);
  return declared || isConfined(pid) ? 'the caller is in a sandbox' : undefined;
}

/** For a daemon whose programs run as its own user, and must not be able to control it. */
export function objectionUnlessRoot({ uid }: Credentials): string | undefined {
  return uid === 0 ? undefined : 'it is only for root';
}
