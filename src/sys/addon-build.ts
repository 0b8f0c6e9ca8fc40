/** Compiles native/ with the system's C compiler. */
import type * as ChildProcess from 'node:child_process';
import { accessSync, constants, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { missing, WaygateError } from './errors.js';
import { packagePath, requireLate } from './package.js';

export const ADDON_NAME = `linux-${process.arch}.node`;

function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (cause) {
    const remedy = "run `waygate devices` once as the package's owner";
    const message = `waygate's addon has to be built for this machine, and ${folder} is not writable: ${remedy}.`;
    throw new WaygateError('sys.addon-build', message, { cause });
  }
}

export function buildAddon(output: string, extraFlags: readonly string[] = [], compiler = 'cc'): void {
  const { spawnSync } = requireLate('node:child_process') as typeof ChildProcess;
  const headers = (requireLate('node-api-headers') as { include_dir: string }).include_dir;
  const sources = readdirSync(packagePath('native'))
    .filter((name) => name.endsWith('.c'))
    .map((name) => join(packagePath('native'), name));
  const flags = '-std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -O2 -Wall -Wextra -Werror'.split(' ');
  // The signal handler must outlive a worker thread that loaded the addon first.
  const linking = '-shared -fPIC -fvisibility=hidden -pthread -Wl,-z,nodelete'.split(' ');

  // Another process may be loading or building the same file.
  const partial = `${output}.${process.pid}`;
  prepareFolder(dirname(output));
  const args = [...flags, ...linking, ...extraFlags, '-I', headers, ...sources, '-o', partial];
  const cc = spawnSync(compiler, args, { encoding: 'utf8' });
  if (cc.error) throw missing(`A C compiler, to build waygate's addon for ${process.arch},`, 'gcc', cc.error);
  if (cc.status !== 0) throw new WaygateError('sys.addon-build', `The addon did not compile:\n${cc.stderr}`);
  renameSync(partial, output);
}
