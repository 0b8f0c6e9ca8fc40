/** zxdg_decoration_manager_v1: who draws a window's title bar. */
import { Slot } from '../sys/scope.js';
import {
  ZxdgDecorationManagerV1,
  ZxdgToplevelDecorationV1,
} from '../wire/generated/xdg-decoration-unstable-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import { Toplevel } from './xdg-shell/toplevel.js';

const { Mode, Error: Code } = ZxdgToplevelDecorationV1;

function serveDecoration(resource: ZxdgToplevelDecorationV1, toplevel: Toplevel, mode: number): void {
  const postponed = resource.scope.use(new Slot());

  function answer(): void {
    postponed.set(undefined);
    resource.sendConfigure(mode);
    toplevel.reconfigure();
  }

  /**
   * Qt, which states no preference, takes its title bar out of the window's size if the first configure asks for one,
   * and adds it on the outside otherwise. So the title bar starts the second configure, which ends when the window maps.
   */
  function answerAfterFirstConfigure(): void {
    resource.sendConfigure(Mode.serverSide);
    postponed.set(
      toplevel.configured.on(() => {
        postponed.set(undefined);
        resource.sendConfigure(mode);
      }),
    );
  }

  resource.implement({
    setMode(wanted) {
      if (wanted !== Mode.clientSide && wanted !== Mode.serverSide)
        throw resource.error(Code.invalidMode, `there is no mode ${wanted}`);
      answer();
    },
    unsetMode: () =>
      mode === Mode.clientSide && !toplevel.initialized ? answerAfterFirstConfigure() : answer(),
  });
  resource.scope.use(
    toplevel.destroying.on(() => {
      throw resource.error(Code.orphaned, 'the decoration must be destroyed before its toplevel');
    }),
  );
  answer();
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
        serveDecoration(resource, toplevel, desktop.layout.floats ? Mode.clientSide : Mode.serverSide);
      },
    }),
  );
}
