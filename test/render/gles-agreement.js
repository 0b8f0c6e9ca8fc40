// Compares OpenGL ES with pixman where nothing is scaled. As a program, it prints the driver's version and the result.
import { PIXEL_FORMATS, RGBA8_FORMATS, XRGB8888 } from '../../dist/graphics/format.js';
import { Gl } from '../../dist/render/gles/libgles.js';
import { itemOf, largestDifference, RENDERERS, renderFrame } from '../support/rendering.js';
import { packedRgbBuffer, ycbcrBuffer } from './formats.js';

/** Premultiplied noise. */
function noise(x, y) {
  const [alpha, ...rest] = [1, 2, 3, 4].map((n) => Math.imul(x * 977 + y * 7919 + n, 0x9e3779b1 * n) >>> 24);
  return [...rest.map((value) => Math.floor((value * alpha) / 255)), alpha];
}

/** The largest difference in any channel, for 8-bit RGB, for other RGB, and for video. */
export async function differences(gles) {
  const [pixman, found] = [RENDERERS.pixman(), { rgb8: 0, rgb: 0, ycbcr: 0 }];
  const below = itemOf(packedRgbBuffer(24, 24, XRGB8888, (x, y) => noise(y, x)));
  for (const format of PIXEL_FORMATS) {
    const buffer =
      format.model === 'rgb'
        ? packedRgbBuffer(21, 15, format, noise)
        : ycbcrBuffer(21, 15, format, (component, x, y) => noise(x, y)[component]);
    for (const shape of [{}, { transform: 5, x: 2, source: { x: 1, y: 3, width: 18, height: 11 } }]) {
      const list = { size: below.target, items: [below, itemOf(buffer, shape)] };
      const difference = largestDifference(await renderFrame(gles, list), await renderFrame(pixman, list));
      const kind = RGBA8_FORMATS.includes(format) ? 'rgb8' : format.model;
      found[kind] = Math.max(found[kind], difference);
    }
  }
  return found;
}

if (process.argv[1] === import.meta.filename) {
  const gles = RENDERERS.gles({ teardown() {} });
  console.log(JSON.stringify([gles.context.enter().getString(Gl.VERSION), await differences(gles)]));
}
