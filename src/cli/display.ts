/** Turns the options of `run` or `serve` into those of a display. */
import { backend, type BackendName } from '../daemon/backends.js';
import type { DisplayServerOptions } from '../daemon/display.js';
import { systemClock } from '../sys/clock.js';
import type { Logger } from '../sys/log.js';
import type { DisplayFlags } from './options.js';

export function displayOptions(
  name: BackendName,
  flags: DisplayFlags,
  log: Logger,
): Omit<DisplayServerOptions, 'socket' | 'config'> {
  const { size, refresh, scale, outputs, layout, renderer, gpu, validate, grant, x11 } = flags;
  const start = backend(name, { mode: { ...size, refresh: Math.round(refresh * 1000) }, scale, outputs });
  return { backend: start, layout, renderer, gpu, validate, grants: grant, x11, clock: systemClock, log };
}
