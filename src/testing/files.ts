/** Where screenshots, baselines, traces and videos are written. */
import { accessSync, constants, existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, WaygateError } from '../sys/errors.js';

function writing(path: string, action: () => void): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    action();
  } catch (cause) {
    throw new WaygateError('testing.cannot-write', `Cannot write ${path}: ${messageOf(cause)}.`, { cause });
  }
}

export function save(path: string, content: string | Uint8Array): void {
  writing(path, () => writeFileSync(path, content));
}

/** For a file that is written much later, when it would be too late to complain. */
export function prepare(path: string): void {
  writing(path, () => {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error('it is a directory');
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
  });
}
