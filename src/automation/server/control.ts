/** Answers on a control socket. Keys that are held, the clipboard and added outputs outlast a connection. */
import { Socket } from 'node:net';
import type { UniqueFd } from '../../sys/fd.js';
import { dispose, Scope } from '../../sys/scope.js';
import { OutputLocator } from '../targets/output.js';
import { Screens } from '../targets/screens.js';
import { dispatch } from '../targets/targets.js';
import { serve } from './connection.js';
import type { ControlHost } from './control-socket.js';
import { Driver } from './driver.js';
import { answerVerb } from './verbs.js';

export class ControlService implements Disposable {
  readonly #scope = new Scope();
  readonly #display: OutputLocator;

  constructor(host: ControlHost) {
    const screens = this.#scope.use(new Screens(host.display.compositor.outputs));
    this.#display = new OutputLocator(this.#scope.use(new Driver({ ...host, screens })));
  }

  /** Resolves when the connection has ended. */
  answer(fd: UniqueFd, connection: Scope): Promise<void> {
    const socket = new Socket({ fd: fd.release() });
    connection.defer(() => socket.destroy());
    return serve(socket, socket, {
      throttles: true,
      call: (incoming) => dispatch(this.#display, incoming),
      verb: (message, signal) =>
        answerVerb(message, (request) => dispatch(this.#display, { ...request, signal })),
    });
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
