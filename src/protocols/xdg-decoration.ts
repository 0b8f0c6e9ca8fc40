/** zxdg_decoration_manager_v1: who draws a window's title bar. */
import {
  ZxdgDecorationManagerV1,
  ZxdgToplevelDecorationV1,
} from '../wire/generated/xdg-decoration-unstable-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import { Toplevel } from './xdg-shell/toplevel.js';

const { Mode, Error: Code } = ZxdgToplevelDecorationV1;

function serveDecoration(resource: ZxdgToplevelDecorationV1, toplevel: Toplevel, mode: number): void {
  function answer(chosen: number): void {
    resource.sendConfigure(chosen);
    toplevel.reconfigure();
  }

  resource.implement({
    setMode(wanted) {
      if (wanted !== Mode.clientSide && wanted !== Mode.serverSide)
        throw resource.error(Code.invalidMode, `there is no mode ${wanted}`);
      answer(mode);
    },
    // Qt states no preference, and would take a title bar out of the size that its program has asked for.
    unsetMode: () => answer(Mode.serverSide),
  });
  resource.scope.use(
    toplevel.destroying.on(() => {
      throw resource.error(Code.orphaned, 'the decoration must be destroyed before its toplevel');
    }),
  );
  answer(mode);
}

/** waygate draws no title bars. In a kiosk it says that it does, so that nobody else will. */
export function offerDecorations({ server, desktop }: Compositor): void {
  const decorations = new WeakMap<Toplevel, ZxdgToplevelDecorationV1>();
  server.addGlobal(ZxdgDecorationManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      getToplevelDecoration(resource, toplevelResource) {
        const toplevel = toplevelResource.owner(Toplevel);
        if (!toplevel) return;
        if (decorations.get(toplevel)?.alive)
          throw resource.error(Code.alreadyConstructed, 'the toplevel has a decoration already');
        if (toplevel.surface.hasContent)
          throw resource.error(Code.unconfiguredBuffer, 'the toplevel has a buffer already');
        decorations.set(toplevel, resource);
        serveDecoration(
          resource,
          toplevel,
          desktop.allows(toplevel, 'decorate') ? Mode.clientSide : Mode.serverSide,
        );
      },
    }),
  );
}
