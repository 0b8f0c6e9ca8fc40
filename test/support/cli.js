// Runs the real command line.
import { fileURLToPath } from 'node:url';
import { complete, spawnProcess } from './processes.js';

export const WAYGATE = fileURLToPath(new URL('../../bin/waygate.js', import.meta.url));

/** Only what any machine has: no display, and no runtime directory. */
export const BARE_ENV = Object.fromEntries(
  // The last two are set under AddressSanitizer.
  ['PATH', 'HOME', 'LD_PRELOAD', 'ASAN_OPTIONS'].map((name) => [name, process.env[name]]),
);

/** Starts waygate as `spawnProcess` does, with `env` added to the bare environment. */
export function startWaygate(args, { env, ...options } = {}) {
  return spawnProcess([process.execPath, WAYGATE, ...args], { env: { ...BARE_ENV, ...env }, ...options });
}

/** Runs waygate to its end. */
export function waygate(args, { env, ...options } = {}) {
  return complete([process.execPath, WAYGATE, ...args], { env: { ...BARE_ENV, ...env }, ...options });
}
