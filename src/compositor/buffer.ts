/** Ties a wl_buffer to the image that it stands for, whichever protocol made it. */
import type { ImageBuffer } from '../graphics/buffer.js';
import type { WlBuffer } from '../wire/generated/wayland.js';

const images = new WeakMap<WlBuffer, ImageBuffer>();

/** The resource takes over `image`. */
export function bindBuffer(resource: WlBuffer, image: ImageBuffer): void {
  images.set(resource, resource.scope.use(image));
  image.released.on(() => resource.sendRelease());
}

export function imageOf(resource: WlBuffer | null): ImageBuffer | undefined {
  return resource?.alive ? images.get(resource) : undefined;
}
