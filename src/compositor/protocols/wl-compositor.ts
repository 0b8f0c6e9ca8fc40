/** wl_compositor. */
import { WlCompositor } from '../../wire/generated/wayland.js';
import type { Compositor } from '../compositor.js';
import { Surface } from '../surface.js';
import { RegionBuilder } from './region.js';

export function offerCompositor({ server, stage }: Compositor): void {
  server.addGlobal(WlCompositor, 6, 'everyone', (resource) =>
    resource.implement({
      createSurface: (surface) => new Surface(surface, stage),
      createRegion: (region) => new RegionBuilder(region),
    }),
  );
}
