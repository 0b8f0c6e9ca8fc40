/** xdg_wm_base and xdg-decoration. The objects that they make are in ../shell. */
import {
  ZxdgDecorationManagerV1,
  ZxdgToplevelDecorationV1,
} from '../../wire/generated/xdg-decoration-unstable-v1.js';
import { XdgSurface, XdgWmBase } from '../../wire/generated/xdg-shell.js';
import type { Compositor } from '../../compositor/compositor.js';
import { Positioner } from './positioner.js';
import { Popup } from './popup.js';
import { ShellSurface } from './surface.js';
import { Toplevel } from './toplevel.js';
import { Surface } from '../../compositor/surface.js';

function implementSurface(
  resource: XdgSurface,
  surface: Surface,
  base: XdgWmBase,
  compositor: Compositor,
): void {
  const xdg = new ShellSurface(resource, surface, base);
  resource.scope.use(surface.assignRole('xdg_surface', xdg, base, XdgWmBase.Error.role));
  if (surface.hasContent)
    throw base.error(XdgWmBase.Error.invalidSurfaceState, 'the surface has a buffer already');
  resource.implement(
    {
      getToplevel: (toplevel) => xdg.assume(() => new Toplevel(toplevel, xdg, compositor)),
      getPopup(popupResource, parentResource, positioner) {
        const parent = parentResource?.owner(ShellSurface)?.role;
        if (parentResource && !parent)
          throw base.error(
            XdgWmBase.Error.invalidPopupParent,
            'the parent is neither a toplevel nor a popup',
          );
        xdg.assume(() => new Popup(popupResource, xdg, positioner, compositor));
        if (parent) popupResource.owner(Popup)?.attachTo(parent.view);
      },
      setWindowGeometry: (x, y, width, height) => xdg.setGeometry({ x, y, width, height }),
      ackConfigure: (serial) => xdg.acknowledge(serial),
      destroy() {
        if (xdg.role)
          throw resource.error(
            XdgSurface.Error.defunctRoleObject,
            'its toplevel or popup must be destroyed first',
          );
      },
    },
    xdg,
  );
}

export function offerXdgShell(compositor: Compositor): void {
  compositor.server.addGlobal(XdgWmBase, 6, 'everyone', (base) => {
    let surfaces = 0;
    base.implement({
      createPositioner: (positioner) => new Positioner(positioner),
      getXdgSurface(resource, surface) {
        surfaces++;
        resource.scope.defer(() => surfaces--);
        implementSurface(resource, Surface.of(surface), base, compositor);
      },
      pong() {},
      destroy() {
        if (surfaces > 0)
          throw base.error(XdgWmBase.Error.defunctSurfaces, 'its surfaces must be destroyed first');
      },
    });
  });
}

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
