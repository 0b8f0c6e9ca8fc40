/** zxdg_decoration_manager_v1: who draws a window's title bar. */
import {
  ZxdgDecorationManagerV1,
  ZxdgToplevelDecorationV1,
} from '../wire/generated/xdg-decoration-unstable-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import { Toplevel } from './xdg-shell/toplevel.js';

/** waygate draws no title bars. In a kiosk it says that it does, so that nobody else will. */
export function offerDecorations({ server, desktop }: Compositor): void {
  const { Mode, Error: code } = ZxdgToplevelDecorationV1;
  const decorations = new WeakMap<Toplevel, ZxdgToplevelDecorationV1>();
  server.addGlobal(ZxdgDecorationManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      getToplevelDecoration(resource, toplevelResource) {
        const toplevel = toplevelResource.owner(Toplevel);
        if (!toplevel) return;
        if (decorations.get(toplevel)?.alive)
          throw resource.error(code.alreadyConstructed, 'the toplevel has a decoration already');
        decorations.set(toplevel, resource);
        const answer = (): void => {
          resource.sendConfigure(desktop.layout.floats ? Mode.clientSide : Mode.serverSide);
          toplevel.reconfigure();
        };
        resource.implement({
          setMode(mode) {
            if (mode !== Mode.clientSide && mode !== Mode.serverSide)
              throw resource.error(code.invalidMode, `there is no mode ${mode}`);
            answer();
          },
          unsetMode: answer,
        });
        answer();
      },
    }),
  );
}
