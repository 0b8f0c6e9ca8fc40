/** Reads a file that is about to be parsed. */
import { constants, readSync } from 'node:fs';
import { WaygateError } from './errors.js';
import { UniqueFd } from './fd.js';

const CHUNK = 1 << 18;

/** Throws if the file is larger than `mebibytes`, whatever size it claims to have. It never waits for a pipe's writer. */
export function readUpTo(path: string, mebibytes: number): Buffer {
  using file = UniqueFd.open(path, constants.O_RDONLY | constants.O_NONBLOCK);
  // A buffer as large as the limit would set off a full garbage collection.
  const chunk = Buffer.allocUnsafeSlow(CHUNK);
  const parts: Buffer[] = [];
  for (let size = 0; size <= mebibytes * 2 ** 20; size += parts.at(-1)!.length) {
    const more = readSync(file.get(), chunk);
    if (more === 0) return Buffer.concat(parts);
    parts.push(Buffer.from(chunk.subarray(0, more)));
  }
  throw new WaygateError('sys.too-large', `it is larger than the limit of ${mebibytes} MiB`);
}
