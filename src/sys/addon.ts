/** Loads the addon. Each module that wraps a file of native/ declares the functions that it calls. */
import { existsSync } from 'node:fs';
import { ADDON_NAME, buildAddon } from './addon-build.js';
import { packagePath } from './package.js';

/** Without `require`, whose search would be a noticeable part of a short command. */
function open(path: string): unknown {
  const module = { exports: {} };
  process.dlopen(module, path);
  return module.exports;
}

function load(path: string): unknown {
  try {
    if (existsSync(path)) return open(path);
  } catch (error) {
    // One that was built against another C library does not load.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_DLOPEN_FAILED') throw error;
  }
  buildAddon(path);
  return open(path);
}

export const addon: unknown = load(packagePath(`prebuilds/${ADDON_NAME}`));
