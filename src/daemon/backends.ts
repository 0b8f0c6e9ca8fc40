/** Picks a backend. Only the one that is picked gets loaded. */
import { HeadlessScreen } from '../backend/headless.js';
import type { Mode } from '../graphics/screen.js';
import { WaygateError } from '../sys/errors.js';
import { Scope } from '../sys/scope.js';
import type { StartBackend } from './display.js';

export type BackendName = 'auto' | 'drm' | 'nested' | 'headless';

/** The settings for each screen of the headless and nested backends. */
interface ScreenOptions {
  readonly mode: Mode;
  readonly scale: number;
  /** How many there are. Only the headless backend takes this, so it makes `auto` choose that one. */
  readonly outputs?: number;
}

export function backend(name: BackendName, { mode, scale, outputs }: ScreenOptions): StartBackend {
  if (outputs && (name === 'drm' || name === 'nested'))
    throw new WaygateError(
      'daemon.not-headless',
      `--outputs makes headless outputs, so it cannot go with --backend ${name}.`,
    );
  return async (host, renderers) => {
    switch (name !== 'auto' ? name : outputs ? 'headless' : await detect()) {
      case 'drm':
        return (await import('../backend/drm/index.js')).startDrm(host, { renderers });

      case 'nested':
        return (await import('../backend/nested/index.js')).startNested(host, { renderers, mode, scale });

      case 'headless': {
        const scope = new Scope();
        for (let number = 1; number <= (outputs ?? 1); number++)
          scope.use(
            host.addScreen(scope.use(new HeadlessScreen(`HEADLESS-${number}`, mode, host.clock)), scale),
          );
        return scope;
      }
    }
  };
}

async function detect(): Promise<Exclude<BackendName, 'auto'>> {
  if (process.env.WAYLAND_DISPLAY || process.env.WAYLAND_SOCKET) return 'nested';
  const { listCards } = await import('../backend/drm/cards.js');
  return listCards().length > 0 ? 'drm' : 'headless';
}
