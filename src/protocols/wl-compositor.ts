/** wl_compositor. */
import { WlCompositor } from '../wire/generated/wayland.js';
import type { Compositor } from '../compositor/compositor.js';
import { Surface } from '../compositor/surface.js';
import { RegionBuilder } from '../compositor/region.js';

export function offerCompositor({ server, scene }: Compositor): void {
  server.addGlobal(WlCompositor, 6, 'everyone', (resource) =>
    resource.implement({
      createSurface: (surface) => new Surface(surface, scene),
      createRegion: (region) => new RegionBuilder(region),
    }),
  );
}
