/** wp_alpha_modifier_v1: a factor for the alpha of a whole surface. */
import { WpAlphaModifierSurfaceV1, WpAlphaModifierV1 } from '../wire/generated/alpha-modifier-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import { requireSurface, SurfaceExtensions } from './surface-extensions.js';

const OPAQUE = 0xffffffff;

export function offerAlphaModifier({ server }: Compositor): void {
  const extensions = new SurfaceExtensions(WpAlphaModifierV1.Error.alreadyConstructed);
  server.addGlobal(WpAlphaModifierV1, 1, 'everyone', (manager) =>
    manager.implement({
      getSurface(resource, surfaceResource) {
        const surface = extensions.add(manager, resource, surfaceResource);
        resource.implement({
          setMultiplier(factor) {
            requireSurface(surface, resource, WpAlphaModifierSurfaceV1.Error.noSurface);
            surface.set({ alpha: factor / OPAQUE });
          },
        });
        resource.scope.defer(() => surface.set({ alpha: undefined }));
      },
    }),
  );
}
