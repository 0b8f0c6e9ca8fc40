/** Copies a raw screenshot out of the memory that the server shares. */
import { closeSync, openSync, read, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';

let addon: { recycledPages(size: number): ArrayBuffer | undefined } | undefined;

export async function readPixels(file: string, size: number): Promise<Uint8Array> {
  // The faults of filling new pages take many times as long as the copy. The server has built the addon.
  addon ??= createRequire(import.meta.url)(`../../prebuilds/linux-${process.arch}.node`) as NonNullable<
    typeof addon
  >;
  const data = new Uint8Array(addon.recycledPages(size) ?? new ArrayBuffer(size));
  const fd = openSync(file, 'r');
  // A second thread copies one half meanwhile.
  const half = size >> 1;
  const otherHalf = promisify(read)(fd, data, half, size - half, half);
  try {
    readSync(fd, data, 0, half, 0);
  } finally {
    await otherHalf.finally(() => closeSync(fd));
  }
  return data;
}
