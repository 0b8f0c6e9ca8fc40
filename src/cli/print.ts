/** How a command writes its result to stdout. */
import { writeSync } from 'node:fs';
import { messageOf, WaygateError } from '../sys/errors.js';

/** It blocks until all is written. A reader such as `head` may leave early, and then the rest is dropped and the result is false. */
export function print(content: string | Uint8Array): boolean {
  const bytes = Buffer.from(content);
  for (let start = 0; start < bytes.length;) {
    try {
      start += writeSync(1, bytes, start);
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      if (code === 'EPIPE') return false;
      if (code !== 'EAGAIN')
        throw new WaygateError('cli.cannot-write', `Cannot write to stdout: ${messageOf(cause)}.`, { cause });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
  return true;
}
