/** `waygate ctl`: runs one verb, or those that come on stdin, over one connection to a display's control socket. */
import { existsSync } from 'node:fs';
import type { Call } from '../../automation/api/call.js';
import { CONNECTION } from '../../automation/api/calls.js';
import { pattern } from '../../automation/api/picking.js';
import type { Params, Selector } from '../../automation/api/protocol.js';
import { optionsOf, takesPattern } from '../../automation/api/schema.js';
import { WaygateError } from '../../sys/errors.js';
import { printable } from '../../sys/foreign-text.js';
import { dispose, Slot } from '../../sys/scope.js';
import { complain } from '../complain.js';
import { print } from '../print.js';
import { ControlClient } from './client.js';
import { formatPlain } from './format.js';
import type { CtlFlags, Send, Verb } from './table.js';

const [TIMED_OUT, FAILED] = [124, 125];

/** The kiosk service has this socket, for root. */
const KIOSK_CONTROL = '/run/waygate/runtime/root-control';

const defaultControl = (): string | undefined =>
  process.env.WAYGATE_CONTROL ??
  (process.geteuid!() === 0 && existsSync(KIOSK_CONTROL) ? KIOSK_CONTROL : undefined);

const printJson = (value: unknown): unknown => print(`${printable(JSON.stringify(value))}\n`);

/** Runs verbs, and prints their results. It connects with the first call. */
export class CtlSession implements Disposable {
  /** Where the verb came from, for its error message, such as "line 3: ". */
  origin = '';
  readonly #client = new Slot<ControlClient>();

  constructor(private readonly control = defaultControl()) {}

  async #send(call: Call, target: readonly Selector[] | undefined, params: Params): Promise<unknown> {
    if (!this.#client.value) {
      this.#client.set(new ControlClient(this.control));
      // Only a connection that has introduced itself may send a large request.
      if (call.method === 'clipboard.write') await this.#send(CONNECTION.hello, [], {});
    }
    return this.#client.value!.call({ method: call.method, target, params });
  }

  /** Returns the exit status. */
  async run({ run, format = formatPlain, status }: Verb, flags: CtlFlags): Promise<number> {
    const send = (call: Call, target?: readonly Selector[], params?: Params): Promise<unknown> => {
      const options = optionsOf(call).map(
        ([name, schema]) =>
          [name, takesPattern(schema) ? pattern(flags[name] as string) : flags[name]] as const,
      );
      return this.#send(call, target, { ...Object.fromEntries(options), ...params });
    };
    try {
      const result = await run(send as Send, flags);
      if (flags.json) printJson(Buffer.isBuffer(result) ? result.toString('base64') : result);
      else if (Buffer.isBuffer(result)) print(result);
      else print(format(result as never, flags));
      return status?.(result as never) ?? 0;
    } catch (error) {
      if (!(error instanceof WaygateError)) throw error;
      const { code, message } = error;
      if (flags.json && code !== 'cli.cannot-write') printJson({ error: { code, message } });
      else complain(this.origin + message);
      return code === 'testing.timeout' ? TIMED_OUT : FAILED;
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#client);
  }
}
