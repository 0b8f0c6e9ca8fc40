/** wp_single_pixel_buffer_manager_v1: buffers of one colour. */
import { SolidBuffer } from '../graphics/buffer.js';
import { WpSinglePixelBufferManagerV1 } from '../wire/generated/single-pixel-buffer-v1.js';
import { bindBuffer } from '../compositor/buffer.js';
import type { Compositor } from '../compositor/compositor.js';

const FULL = 0xffffffff;

export function offerSinglePixelBuffers({ server }: Compositor): void {
  server.addGlobal(WpSinglePixelBufferManagerV1, 1, 'everyone', (resource) =>
    resource.implement({
      createU32RgbaBuffer: (buffer, r, g, b, a) =>
        bindBuffer(buffer, new SolidBuffer([r / FULL, g / FULL, b / FULL, a / FULL])),
    }),
  );
}
