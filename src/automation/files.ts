/** Writing screenshots, baselines, traces and videos, with errors that name the file. */
import { accessSync, constants, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, WaygateError } from '../sys/errors.js';

function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (cause) {
    throw new WaygateError('testing.cannot-write', `Cannot write ${path}: ${messageOf(cause)}.`, { cause });
  }
}

export function makeFolderFor(path: string): void {
  writing(path, () => mkdirSync(dirname(path), { recursive: true }));
}

export function save(path: string, content: string | Uint8Array): void {
  makeFolderFor(path);
  writing(path, () => writeFileSync(path, content));
}

/** For a file that is written much later, when it would be too late to complain. */
export function checkWritable(path: string): void {
  writing(path, () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error('it is a directory');
    accessSync(stats ? path : dirname(path), constants.W_OK);
  });
}
