/** Tells surfaces the scale to draw at: wl_surface's whole number, and wp_fractional_scale_v1's exact one. */
import {
  WpFractionalScaleManagerV1,
  type WpFractionalScaleV1,
} from '../wire/generated/fractional-scale-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import type { Surface } from '../compositor/surface.js';
import { SurfaceExtensions } from './surface-extensions.js';

export function offerFractionalScale({ server, outputs, pacing }: Compositor): void {
  const told = new WeakMap<Surface, number>();
  const extensions = new SurfaceExtensions<WpFractionalScaleV1>(
    WpFractionalScaleManagerV1.Error.fractionalScaleExists,
  );

  function tell(surface: Surface, scale: number): void {
    told.set(surface, scale);
    surface.resource.sendPreferredBufferScale(Math.ceil(scale));
    extensions.of(surface)?.sendPreferredScale(Math.round(scale * 120));
  }

  pacing.moved.on((surface) => {
    const scale = Math.max(0, ...pacing.outputsOf(surface).map((output) => output.scale));
    if (scale > 0 && scale !== told.get(surface)) tell(surface, scale);
  });

  server.addGlobal(WpFractionalScaleManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      getFractionalScale(resource, surfaceResource) {
        const surface = extensions.add(manager, resource, surfaceResource);
        // A good guess now saves the client from drawing its first frame twice.
        tell(surface, told.get(surface) ?? outputs.first?.scale ?? 1);
      },
    }),
  );
}
