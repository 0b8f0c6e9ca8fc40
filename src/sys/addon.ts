/** Loads the addon. Each module that wraps a file of native/ declares the functions that it calls. */
import { existsSync } from 'node:fs';
import { ADDON_NAME, buildAddon } from './addon-build.js';
import { packagePath, requireLate } from './package.js';

const path = packagePath(`prebuilds/${ADDON_NAME}`);
if (!existsSync(path)) buildAddon(path);

export const addon: unknown = requireLate(path);
