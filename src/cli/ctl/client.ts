/** A connection to a control socket. It uses no streams, which take longer to load than a command takes to run. */
import {
  type AutomationReply,
  type AutomationRequest,
  decodeMessage,
  encodeMessage,
  LineSplitter,
} from '../../automation/api/protocol.js';
import { messageOf, WaygateError } from '../../sys/errors.js';
import type { UniqueFd } from '../../sys/fd.js';
import { READABLE, whenReady, WRITABLE } from '../../sys/poller.js';
import { dispose } from '../../sys/scope.js';
import { connect, receive, send, WOULD_BLOCK } from '../../sys/socket.js';

export class ControlClient implements Disposable {
  readonly #socket: UniqueFd;
  readonly #lines = new LineSplitter();
  readonly #inbox = Buffer.allocUnsafeSlow(1 << 16);

  constructor(path: string | undefined) {
    const remedy =
      'Use ctl under `waygate run`, or give both it and `waygate serve` the same --control PATH.';
    if (!path) throw new WaygateError('cli.no-control', `WAYGATE_CONTROL is not set. ${remedy}`);
    try {
      this.#socket = connect(path);
    } catch (cause) {
      throw new WaygateError('cli.no-control', `${messageOf(cause)} ${remedy}`, { cause });
    }
  }

  /** One call at a time. */
  async call(request: AutomationRequest): Promise<unknown> {
    await this.#write(Buffer.from(encodeMessage(request)));
    const { result, error } = decodeMessage(await this.#readLine()) as AutomationReply;
    if (error) throw new WaygateError(error.code, error.message);
    return result;
  }

  /** A failure is passed over: a refusal can come before the request has gone, and is still there to be read. */
  async #write(bytes: Buffer): Promise<void> {
    for (let start = 0; start < bytes.length;) {
      const sent = send(this.#socket, bytes, start);
      if (sent === WOULD_BLOCK) await whenReady(this.#socket.get(), WRITABLE);
      else if (sent < 0) return;
      else start += sent;
    }
  }

  async #readLine(): Promise<string> {
    for (;;) {
      await whenReady(this.#socket.get(), READABLE);
      const size = receive(this.#socket, this.#inbox, 0, []);
      if (size === WOULD_BLOCK) continue;
      if (size <= 0) throw new WaygateError('cli.no-answer', 'The display hung up before it had answered.');
      const [line] = this.#lines.push(this.#inbox.subarray(0, size));
      if (line !== undefined) return line;
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#socket);
  }
}
