/** xdg-foreign v2: a client lends out a handle of its window, so that another client's dialog can have it as its parent. */
import type { Compositor } from '../compositor/compositor.js';
import { Surface } from '../compositor/surface.js';
import { Signal } from '../sys/signal.js';
import type { WlSurface } from '../wire/generated/wayland.js';
import { ZxdgExporterV2, ZxdgImportedV2, ZxdgImporterV2 } from '../wire/generated/xdg-foreign-unstable-v2.js';
import type { Resource } from '../wire/resource.js';
import { Toplevel } from './xdg-shell/toplevel.js';

interface Export {
  readonly toplevel: Toplevel;
  readonly revoked: Signal;
}

function toplevelOf(surface: WlSurface, blamed: Resource, code: number): Toplevel {
  const toplevel = Toplevel.of(Surface.of(surface));
  if (!toplevel) throw blamed.error(code, `${surface.toString()} is not an xdg_toplevel`);
  return toplevel;
}

function serveImport(resource: ZxdgImportedV2, { toplevel: parent, revoked }: Export): void {
  const { invalidSurface } = ZxdgImportedV2.Error;
  const ended = new Signal();
  resource.scope.defer(() => ended.emit());
  resource.scope.use(
    revoked.on(() => {
      ended.emit();
      resource.makeInert();
      resource.sendDestroyed();
    }),
  );
  resource.implement({
    setParentOf: (surface) => toplevelOf(surface, resource, invalidSurface).setForeignParent(parent, ended),
  });
}

export function offerForeign({ server }: Compositor): void {
  const exports = new Map<string, Export>();

  server.addGlobal(ZxdgExporterV2, 1, 'everyone', (exporter) =>
    exporter.implement({
      exportToplevel(resource, surface) {
        const toplevel = toplevelOf(surface, exporter, ZxdgExporterV2.Error.invalidSurface);
        // Whoever has the handle can put a window in front of this one, so it must not be guessable.
        const [handle, revoked] = [crypto.randomUUID(), new Signal()];
        const revoke = (): unknown => exports.delete(handle) && revoked.emit();
        resource.scope.defer(revoke);
        for (const { destroyed } of [toplevel.resource, surface]) resource.scope.use(destroyed.on(revoke));
        exports.set(handle, { toplevel, revoked });
        resource.sendHandle(handle);
      },
    }),
  );
  server.addGlobal(ZxdgImporterV2, 1, 'everyone', (importer) =>
    importer.implement({
      importToplevel(resource, handle) {
        const exported = exports.get(handle);
        if (exported) serveImport(resource, exported);
        else resource.sendDestroyed();
      },
    }),
  );
}
