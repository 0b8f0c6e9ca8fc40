/** Copies a raw screenshot out of the memory that the server shares. */
import { closeSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';

let addon: { hugePages(size: number): ArrayBuffer | undefined } | undefined;

export function readPixels(file: string, size: number): Uint8Array {
  // In small pages, the faults of filling a frame take many times as long as the copy. The server has built the addon.
  addon ??= createRequire(import.meta.url)(`../../prebuilds/linux-${process.arch}.node`) as NonNullable<
    typeof addon
  >;
  const data = new Uint8Array(addon.hugePages(size) ?? new ArrayBuffer(size));
  const fd = openSync(file, 'r');
  try {
    readSync(fd, data, 0, size, 0);
  } finally {
    closeSync(fd);
  }
  return data;
}
