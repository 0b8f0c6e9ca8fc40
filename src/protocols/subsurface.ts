/** wl_subcompositor. A subsurface's position and order are part of its parent's state. */
import type { Compositor } from '../compositor/compositor.js';
import type { Scene } from '../compositor/scene.js';
import { type ParentLink, Surface } from '../compositor/surface.js';
import { ORIGIN } from '../graphics/geometry.js';
import {
  WlSubcompositor,
  WlSubsurface,
  type WlSubsurfaceRequests,
  type WlSurface,
} from '../wire/generated/wayland.js';
import { LIMITS } from '../wire/limits.js';

class Subsurface implements WlSubsurfaceRequests {
  readonly #link: ParentLink;

  constructor(
    private readonly resource: WlSubsurface,
    private readonly surface: Surface,
    private readonly parent: Surface,
    private readonly scene: Scene,
  ) {
    const link = (surface.parent = this.#link = { surface: parent, synchronized: true });
    parent.nextStack.set({ surface, position: ORIGIN, link });
    const { scope } = resource.implement(this);
    scope.use(surface.resource.destroyed.on(() => this.#unlink()));
    scope.use(parent.resource.destroyed.on(() => this.#unlink()));
    scope.defer(() => this.#unlink());
  }

  setPosition(x: number, y: number): void {
    this.parent.nextStack.set({ surface: this.surface, position: { x, y }, link: this.#link });
  }

  placeAbove(sibling: WlSurface): void {
    this.#restack(Surface.of(sibling), true);
  }

  placeBelow(sibling: WlSurface): void {
    this.#restack(Surface.of(sibling), false);
  }

  setSync(): void {
    this.#link.synchronized = true;
  }

  setDesync(): void {
    this.#link.synchronized = false;
    this.surface.flush();
  }

  #restack(sibling: Surface, above: boolean): void {
    if (!this.parent.nextStack.place(this.surface, sibling, above))
      throw this.resource.error(
        WlSubsurface.Error.badSurface,
        `${sibling.resource.toString()} is neither a sibling nor the parent`,
      );
  }

  #unlink(): void {
    if (this.surface.parent !== this.#link) return;
    this.surface.leaveParent();
    this.resource.makeInert();
    this.parent.nextStack.delete(this.surface);
    this.scene.reshape(this.parent);
  }
}

function depthOf(surface: Surface): number {
  return surface.parent ? 1 + depthOf(surface.parent.surface) : 0;
}

function heightOf(surface: Surface): number {
  return surface.nextStack.children.reduce((most, child) => Math.max(most, 1 + heightOf(child)), 0);
}

export function offerSubsurfaces({ server, scene }: Compositor): void {
  server.addGlobal(WlSubcompositor, 1, 'everyone', (subcompositor) =>
    subcompositor.implement({
      getSubsurface(resource, surfaceResource, parentResource) {
        const [surface, parent] = [Surface.of(surfaceResource), Surface.of(parentResource)];
        resource.scope.use(
          surface.assignRole('subsurface', resource, subcompositor, WlSubcompositor.Error.badSurface),
        );
        if (parent.root === surface)
          throw subcompositor.error(WlSubcompositor.Error.badParent, 'a surface cannot be its own ancestor');
        if (depthOf(parent) + 1 + heightOf(surface) > LIMITS.nesting)
          throw resource.client.limitError(`subsurfaces more than ${LIMITS.nesting} deep`);
        new Subsurface(resource, surface, parent, scene);
      },
    }),
  );
}
