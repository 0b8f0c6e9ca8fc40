/** xdg_wm_base, which makes the other objects of this folder. */
import { XdgSurface, XdgWmBase } from '../../wire/generated/xdg-shell.js';
import type { Compositor } from '../../compositor/compositor.js';
import { Pings } from './pings.js';
import { Positioner } from './positioner.js';
import { Popup } from './popup.js';
import { XdgShellSurface } from './surface.js';
import { Toplevel } from './toplevel.js';
import { Surface } from '../../compositor/surface.js';

function implementSurface(
  resource: XdgSurface,
  surface: Surface,
  base: XdgWmBase,
  pings: Pings,
  compositor: Compositor,
): void {
  const xdg = new XdgShellSurface(resource, surface, base, (answered) => pings.send(answered));
  resource.scope.use(surface.assignRole('xdg_surface', xdg, base, XdgWmBase.Error.role));
  surface.shell = xdg;
  resource.scope.defer(() => (surface.shell = undefined));
  if (surface.hasContent)
    throw base.error(XdgWmBase.Error.invalidSurfaceState, 'the surface has a buffer already');
  resource.implement(
    {
      getToplevel: (toplevel) => xdg.assume('xdg_toplevel', () => new Toplevel(toplevel, xdg, compositor)),
      getPopup(popupResource, parentResource, positioner) {
        const parent = parentResource?.owner(XdgShellSurface)?.role;
        if (parentResource && !parent)
          throw base.error(
            XdgWmBase.Error.invalidPopupParent,
            'the parent is neither a toplevel nor a popup',
          );
        xdg.assume('xdg_popup', () => new Popup(popupResource, xdg, positioner, compositor));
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
    const pings = new Pings(base);
    let surfaces = 0;
    base.implement({
      createPositioner: (positioner) => new Positioner(positioner),
      getXdgSurface(resource, surface) {
        surfaces++;
        resource.scope.defer(() => surfaces--);
        implementSurface(resource, Surface.of(surface), base, pings, compositor);
      },
      pong: (serial) => pings.answer(serial),
      destroy() {
        if (surfaces > 0)
          throw base.error(XdgWmBase.Error.defunctSurfaces, 'its surfaces must be destroyed first');
      },
    });
  });
}
