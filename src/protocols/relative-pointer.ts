/** zwp_relative_pointer_v1: how far the mouse has moved, even where the pointer could not follow. */
import type { Compositor } from '../compositor/compositor.js';
import {
  ZwpRelativePointerManagerV1,
  type ZwpRelativePointerV1,
} from '../wire/generated/relative-pointer-unstable-v1.js';
import { ResourceSet } from '../wire/resource.js';

export function offerRelativePointer({ server, clock, seat: { pointer } }: Compositor): void {
  const resources = new ResourceSet<ZwpRelativePointerV1>();
  pointer.relativeMotion.on((delta, raw) => {
    const microseconds = Math.floor(clock.now() * 1000);
    const [high, low] = [Math.floor(microseconds / 2 ** 32), microseconds % 2 ** 32];
    for (const resource of resources.of(pointer.focus?.surface.client)) {
      resource.sendRelativeMotion(high, low, delta.x, delta.y, raw.x, raw.y);
      pointer.oweFrame();
    }
  });
  server.addGlobal(ZwpRelativePointerManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      getRelativePointer: (resource) => resources.add(resource),
    }),
  );
}
