/** Picks a backend. Only the one that is picked gets loaded. */
import { HeadlessScreen } from '../backend/headless.js';
import type { Mode } from '../graphics/screen.js';
import { Scope } from '../sys/scope.js';
import type { StartBackend } from './display.js';

export type BackendName = 'auto' | 'drm' | 'nested' | 'headless';

/** Of the one screen of the headless and nested backends. */
interface ScreenOptions {
  readonly mode: Mode;
  readonly scale: number;
}

export function backend(name: BackendName, { mode, scale }: ScreenOptions): StartBackend {
  return async (host, renderers) => {
    switch (name === 'auto' ? await detect() : name) {
      case 'drm':
        return (await import('../backend/drm/index.js')).startDrm(host, { renderers });

      case 'nested':
        return (await import('../backend/nested/index.js')).startNested(host, { renderers, mode, scale });

      case 'headless': {
        const scope = new Scope();
        scope.use(host.addScreen(scope.use(new HeadlessScreen('HEADLESS-1', mode, host.clock)), scale));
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
