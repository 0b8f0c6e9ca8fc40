/** Reads a file that is about to be parsed. */
import { constants, readSync } from 'node:fs';
import { WaygateError } from './errors.js';
import { UniqueFd } from './fd.js';

/** Throws if the file is larger than `mebibytes`, whatever size it claims to have. It never waits for a pipe's writer. */
export function readUpTo(path: string, mebibytes: number): Buffer {
  using file = UniqueFd.open(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const bytes = Buffer.allocUnsafeSlow(mebibytes * 2 ** 20 + 1);
  let size = 0;
  for (let more = 1; more > 0; size += more)
    more = readSync(file.get(), bytes, size, bytes.length - size, null);
  if (size < bytes.length) return Buffer.from(bytes.subarray(0, size));
  throw new WaygateError('sys.too-large', `it is larger than the limit of ${mebibytes} MiB`);
}
