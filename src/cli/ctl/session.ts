/** `waygate ctl`: runs one verb, or those that come on stdin, over one connection to a display's control socket. */
import { writeSync } from 'node:fs';
import type { Caller } from '../../automation/server/verbs.js';
import { WaygateError } from '../../sys/errors.js';
import { whenReady, WRITABLE } from '../../sys/poller.js';
import { dispose, Slot } from '../../sys/scope.js';
import { complain } from '../complain.js';
import { ControlClient } from './client.js';
import type { CtlFlags, Verb } from './table.js';

const [TIMED_OUT, FAILED] = [124, 125];

/** A reader such as `head` may leave early, and then the rest is dropped. */
async function print(content: string | Uint8Array): Promise<void> {
  const bytes = Buffer.from(content);
  for (let start = 0; start < bytes.length;) {
    try {
      start += writeSync(1, bytes, start);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      await whenReady(1, WRITABLE);
    }
  }
}

/** Runs verbs, and prints their results. It connects with the first call. */
export class CtlSession implements Disposable {
  /** Where the verb came from, for its error message, such as "line 3: ". */
  origin = '';
  readonly #client = new Slot<ControlClient>();

  constructor(private readonly control = process.env.WAYGATE_CONTROL) {}

  readonly #call: Caller = async (method, target, params) => {
    if (!this.#client.value) {
      this.#client.set(new ControlClient(this.control));
      // Only a connection that has introduced itself may send a large request.
      if (method === 'clipboard.write') await this.#call('hello');
    }
    return this.#client.value!.call({ method, target, params });
  };

  /** Returns the exit status. */
  async run({ run, format }: Verb, flags: CtlFlags): Promise<number> {
    try {
      // Here it is in seconds.
      const result = await run(this.#call, { ...flags, timeout: flags.timeout && flags.timeout * 1000 });
      if (flags.json)
        await print(`${JSON.stringify(Buffer.isBuffer(result) ? result.toString('base64') : result)}\n`);
      else if (Buffer.isBuffer(result)) await print(result);
      else if (format) await print(format(result as never));
      return 0;
    } catch (error) {
      if (!(error instanceof WaygateError)) throw error;
      const { code, message } = error;
      if (flags.json) await print(`${JSON.stringify({ error: { code, message } })}\n`);
      else complain(this.origin + message);
      return code === 'testing.timeout' ? TIMED_OUT : FAILED;
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#client);
  }
}
