/** Answers on a control socket. Keys that are held, the clipboard and added outputs outlast a connection. */
import { Socket } from 'node:net';
import type { UniqueFd } from '../../sys/fd.js';
import { dispose, Scope } from '../../sys/scope.js';
import { lookUp } from '../checks.js';
import { GATE_METHODS } from '../targets/gate.js';
import { OutputLocator } from '../targets/output.js';
import { Screens } from '../targets/screens.js';
import { dispatch } from '../targets/targets.js';
import { serve } from './connection.js';
import type { ControlHost } from './control-socket.js';
import { Driver } from './driver.js';
import type { IncomingCall } from './method.js';
import { answerVerb } from './verbs.js';

export class ControlService implements Disposable {
  readonly #scope = new Scope();
  readonly #call: (incoming: IncomingCall) => unknown;

  constructor({ display, ...host }: ControlHost) {
    if ('compositor' in display) {
      const screens = this.#scope.use(new Screens(display.compositor.outputs));
      const locator = new OutputLocator(this.#scope.use(new Driver({ ...host, display, screens })));
      this.#call = (incoming) => dispatch(locator, incoming);
    } else {
      this.#call = (incoming) =>
        lookUp(
          GATE_METHODS,
          'For a guard, the method',
          incoming.method,
        )({ driver: { ...host, display } }, incoming);
    }
  }

  /** Resolves when the connection has ended. */
  answer(fd: UniqueFd, connection: Scope): Promise<void> {
    const socket = new Socket({ fd: fd.release() });
    connection.defer(() => socket.destroy());
    return serve(socket, socket, {
      throttles: true,
      call: this.#call,
      verb: (message, signal) => answerVerb(message, (request) => this.#call({ ...request, signal })),
    });
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
