/** Xwayland as a client of the compositor. */
import { ownIdentity } from '../../policy/accounts.js';
import { dispose } from '../../sys/scope.js';
import { peerHasReadAll } from '../../sys/socket.js';
import type { Client } from '../../wire/client.js';
import type { Server } from '../../wire/server.js';
import type { XProcess } from './process.js';

/** Disposing it hangs up. The caller keeps the process. */
export class XServer implements Disposable {
  readonly client: Client;

  constructor(
    server: Server,
    readonly process: XProcess,
  ) {
    using socket = process.socket.dup();
    this.client = server.addClient(socket, {
      credentials: { ...ownIdentity(), pid: process.child.pid },
      // It acts for every X client, so it gets no grant, not even those that all other clients have.
      sandbox: { engine: 'Xwayland' },
    });
    this.client.closed.on(() => dispose(process.socket));
  }

  /** Whether it has read every Wayland event that it was sent. */
  get caughtUp(): boolean {
    const { socket } = this.process;
    return !socket.valid || (this.client.connection.queuedBytes === 0 && peerHasReadAll(socket));
  }

  [Symbol.dispose](): void {
    dispose(this.client);
  }
}
