/** Opens the display that the options of `run` or `serve` describe. */
import { backend, type BackendName } from '../daemon/backends.js';
import { Display, type DisplayOptions } from '../daemon/display.js';
import { systemClock } from '../sys/clock.js';
import type { DisplayFlags } from './options.js';

export function openDisplay(
  name: BackendName,
  { size, refresh, scale, layout, renderer, gpu, validate, grant }: DisplayFlags,
  daemon: Pick<DisplayOptions, 'socket' | 'config' | 'log'>,
): Promise<Display> {
  return Display.open({
    backend: backend(name, { mode: { ...size, refresh: Math.round(refresh * 1000) }, scale }),
    layout,
    renderer,
    gpu,
    validate,
    grants: grant,
    clock: systemClock,
    ...daemon,
  });
}
