/** Opens the display that the options of `run` or `serve` describe. */
import { backend, type BackendName } from '../daemon/backends.js';
import { DisplayServer, type DisplayServerOptions } from '../daemon/display.js';
import { systemClock } from '../sys/clock.js';
import type { DisplayFlags } from './options.js';

export function openDisplay(
  name: BackendName,
  { size, refresh, scale, outputs, layout, renderer, gpu, validate, grant, x11 }: DisplayFlags,
  daemon: Pick<DisplayServerOptions, 'socket' | 'config' | 'log'>,
): Promise<DisplayServer> {
  return DisplayServer.open({
    backend: backend(name, { mode: { ...size, refresh: Math.round(refresh * 1000) }, scale, outputs }),
    layout,
    renderer,
    gpu,
    validate,
    grants: grant,
    x11,
    clock: systemClock,
    ...daemon,
  });
}
