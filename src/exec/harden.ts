/** Shuts the ways in which a process of the daemon's own user could get inside it. */
import type * as Inspector from 'node:inspector';
import { addon } from '../sys/addon.js';
import { check, WaygateError } from '../sys/errors.js';
import { requireLate } from '../sys/package.js';

const native = addon as { forbidDumps(): number };

/** It lasts for the life of the process. Call it before anything else. */
export function hardenDaemon(): void {
  // Without a listener, SIGUSR1 opens Node's debugger.
  process.on('SIGUSR1', () => {});
  check(native.forbidDumps(), 'make the daemon undumpable');
  if (process.features.inspector && (requireLate('node:inspector') as typeof Inspector).url())
    throw new WaygateError(
      'exec.inspector-open',
      "Node's inspector is open, and would let any local user run code in the daemon: remove --inspect from the command line and NODE_OPTIONS.",
    );
}
