/** org_kde_kwin_server_decoration_manager: the only way to tell GTK 3 not to draw a title bar. */
import type { Compositor } from '../compositor/compositor.js';
import { OrgKdeKwinServerDecorationManager } from '../wire/generated/server-decoration.js';

const SERVER_SIDE = 2;

/** It is offered only in a layout whose windows have no title bars. */
export function offerServerDecoration({ server, desktop }: Compositor): void {
  if (desktop.layout.capabilities.includes('decorate')) return;
  server.addGlobal(OrgKdeKwinServerDecorationManager, 1, 'everyone', (manager) => {
    manager.implement({
      create(decoration) {
        // A window with a header bar of its own insists on it, and GTK would ask again for ever if it were refused.
        decoration.implement({ requestMode: (mode) => decoration.sendMode(mode) }).sendMode(SERVER_SIDE);
      },
    });
    manager.sendDefaultMode(SERVER_SIDE);
  });
}
