/**
 * Finds the Wayland surface of an X window. Xwayland names it in a message to the window manager: by its object id
 * until version 22.1, and since then by a serial of xwayland-shell. The message and the surface can come in either order.
 */
import { Buffered } from '../../compositor/commit.js';
import { Surface } from '../../compositor/surface.js';
import { disposable, dispose, Scope } from '../../sys/scope.js';
import type { Client } from '../../wire/client.js';
import { WlSurface } from '../../wire/generated/wayland.js';
import { XwaylandShellV1, XwaylandSurfaceV1 } from '../../wire/generated/xwayland-shell-v1.js';

export type SurfaceName = `id ${number}` | `serial ${number} ${number}`;

export class Surfaces implements Disposable {
  readonly #named = new Map<SurfaceName, Surface>();
  readonly #wanted = new Map<SurfaceName, (surface: Surface) => void>();
  readonly #scope = new Scope();

  constructor(xwayland: Client) {
    const { server } = xwayland;
    this.#scope.use(
      server.dispatched.on(({ client }, { name }, [created]) => {
        if (client === xwayland && name === 'create_surface' && created instanceof WlSurface)
          this.#name(`id ${created.id}`, Surface.of(created));
      }),
    );
    this.#scope.use(
      server.addGlobal(
        XwaylandShellV1,
        1,
        (access) => access === xwayland.access,
        (shell) =>
          shell.implement({
            getXwaylandSurface: (resource, surface) => this.#assignRole(shell, resource, Surface.of(surface)),
          }),
      ),
    );
  }

  /** Calls back once, as soon as there is such a surface. Disposing the result cancels that. */
  find(name: SurfaceName, found: (surface: Surface) => void): Disposable {
    const surface = this.#named.get(name);
    if (surface) found(surface);
    else this.#wanted.set(name, found);
    return disposable(() => this.#wanted.get(name) === found && this.#wanted.delete(name));
  }

  #name(name: SurfaceName, surface: Surface): void {
    this.#named.set(name, surface);
    surface.resource.destroyed.on(() => this.#named.delete(name));
    const found = this.#wanted.get(name);
    this.#wanted.delete(name);
    found?.(surface);
  }

  #assignRole(shell: XwaylandShellV1, resource: XwaylandSurfaceV1, surface: Surface): void {
    const { alreadyAssociated, invalidSerial } = XwaylandSurfaceV1.Error;
    resource.scope.use(
      surface.assignRole('xwayland_surface_v1', resource, shell, XwaylandShellV1.Error.role),
    );
    const serial = new Buffered<SurfaceName | undefined>(surface, 'xwayland serial', undefined);
    resource.implement({
      setSerial(low, high) {
        if (low === 0 && high === 0) throw resource.error(invalidSerial, 'a serial cannot be zero');
        if (serial.current) throw resource.error(alreadyAssociated, 'the surface has a serial already');
        serial.pending = `serial ${low} ${high}`;
      },
    });
    const applied = surface.applied.on(() => {
      if (!serial.current) return;
      dispose(applied);
      this.#name(serial.current, surface);
    });
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
