/** The objects by which one protocol extends surfaces. A surface has at most one of them at a time. */
import type { WlSurface } from '../wire/generated/wayland.js';
import type { Resource } from '../wire/resource.js';
import { Surface } from '../compositor/surface.js';

export class SurfaceExtensions<Extension extends Resource> {
  readonly #bySurface = new WeakMap<Surface, Extension>();

  /** `exists` is the manager's error for a second one. */
  constructor(private readonly exists: number) {}

  of(surface: Surface): Extension | undefined {
    return this.#bySurface.get(surface);
  }

  add(manager: Resource, extension: Extension, resource: WlSurface): Surface {
    const surface = Surface.of(resource);
    if (this.of(surface)?.alive)
      throw manager.error(this.exists, `${resource.toString()} has a ${extension.spec.name} already`);
    this.#bySurface.set(surface, extension);
    return surface;
  }
}

/** Throws the extension's error `code` if its surface has been destroyed. */
export function requireSurface(surface: Surface, extension: Resource, code: number): void {
  if (!surface.resource.alive) throw extension.error(code, 'the surface has been destroyed');
}
