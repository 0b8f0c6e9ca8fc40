/** Answers on a control socket. Keys that are held, the clipboard and added outputs outlast a connection. */
import { Socket } from 'node:net';
import type { UniqueFd } from '../../sys/fd.js';
import { oneOf, whole } from '../../sys/options.js';
import { dispose, Scope } from '../../sys/scope.js';
import { LIMITS } from '../../wire/limits.js';
import { check, optional } from '../checks.js';
import { serve } from './connection.js';
import type { ControlHost } from './control-socket.js';
import { DISPLAY_METHODS } from '../targets/display.js';
import { Driver } from './driver.js';
import type { IncomingCall } from './method.js';
import { OutputLocator } from '../targets/output.js';
import { decodeMessage, encodeMessage } from '../api/protocol.js';
import { Screens } from '../targets/screens.js';
import { dispatch } from '../targets/targets.js';
import { type Caller, type VerbFields, VERBS } from './verbs.js';

export class ControlService implements Disposable {
  readonly #scope = new Scope();
  readonly #display: OutputLocator;

  constructor({ display, reload, accessibility }: ControlHost) {
    const screens = this.#scope.use(new Screens(display.compositor.outputs));
    this.#display = new OutputLocator(
      this.#scope.use(new Driver({ display, screens, reload, accessibility })),
    );
  }

  /** Resolves when the connection has ended. */
  answer(fd: UniqueFd, connection: Scope): Promise<void> {
    const socket = new Socket({ fd: fd.release() });
    connection.defer(() => socket.destroy());
    return serve(socket, socket, {
      throttles: true,
      call: (incoming) => dispatch(this.#display, DISPLAY_METHODS, incoming),
      verb: (message, signal) => this.#verb(message, signal),
    });
  }

  async #verb(fields: VerbFields & { verb?: unknown }, signal: AbortSignal): Promise<unknown> {
    const verb = check('The verb', fields.verb, oneOf(Object.keys(VERBS) as (keyof typeof VERBS)[]));
    check('The depth of the popup', fields.popup, optional(whole(0, LIMITS.nesting)));
    const call: Caller = async (method, target, params) => {
      // As if it had been sent, which drops the fields that are not set.
      const request = decodeMessage(encodeMessage({ method, target, params })) as IncomingCall;
      return await dispatch(this.#display, DISPLAY_METHODS, { ...request, signal });
    };
    const result = await VERBS[verb](call, fields);
    return Buffer.isBuffer(result) ? result.toString('base64') : result;
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
