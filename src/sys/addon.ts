/** Loads the addon. Each module that wraps a file of native/ declares the functions that it calls. */
import { existsSync } from 'node:fs';
import { ADDON_NAME, buildAddon } from './addon-build.js';
import { packagePath, requireLate } from './package.js';

function load(path: string): unknown {
  try {
    if (existsSync(path)) return requireLate(path);
  } catch (error) {
    // One that was built against another C library does not load.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_DLOPEN_FAILED') throw error;
  }
  buildAddon(path);
  return requireLate(path);
}

export const addon: unknown = load(packagePath(`prebuilds/${ADDON_NAME}`));
