import { VulkanRenderer } from '../../dist/render/vulkan/renderer.js';
import { PixmanRenderer } from '../../dist/render/pixman/renderer.js';
import { toRgba } from '../../dist/render/rgba.js';
import { MemoryBuffer } from '../../dist/graphics/buffer.js';
import { rectOf, transformSize } from '../../dist/graphics/geometry.js';
import { Picture } from '../../dist/graphics/picture.js';
import { Region } from '../../dist/graphics/region.js';
import { createLogger } from '../../dist/sys/log.js';
import { openContext } from './gpu.js';
import { GlContext, OPTIONAL_EXTENSIONS } from '../../dist/render/gles/context.js';
import { GlesRenderer } from '../../dist/render/gles/renderer.js';
import { dispose } from '../../dist/sys/scope.js';

const log = createLogger('silent');

function openGles(t, without) {
  const renderer = new GlesRenderer(new GlContext(undefined, without), log);
  t.teardown(() => dispose(renderer));
  return renderer;
}

/** Each makes a renderer that ends with `t`. */
export const RENDERERS = {
  pixman: () => new PixmanRenderer(),
  vulkan: (t) => new VulkanRenderer(openContext(t), log),
  'vulkan as on a discrete GPU': (t) => new VulkanRenderer(openContext(t, { staged: true }), log),
  gles: openGles,
  'gles with no optional extension': (t) => openGles(t, OPTIONAL_EXTENSIONS),
};

export function setPixel({ format, stride, access }, x, y, [red, green, blue, alpha]) {
  const pixel = format.order === 'bgra' ? [blue, green, red, alpha] : [red, green, blue, alpha];
  access((bytes) => bytes.set(pixel, y * stride + x * 4));
}

/** `colorAt(x, y)` gives red, green, blue and alpha. The rows are padded, and start at an odd address. */
export function bufferOf(width, height, format, colorAt) {
  const stride = width * 4 + 12;
  const bytes = new Uint8Array(3 + stride * height).fill(0xab).subarray(3);
  const buffer = new MemoryBuffer({ width, height }, format, stride, (use) => use(bytes));
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) setPixel(buffer, x, y, colorAt(x, y));
  return buffer;
}

/** Unless told otherwise, the whole buffer at its own size. */
export function itemOf(shown, { source, transform = 0, ...place } = {}) {
  const picture = shown instanceof Picture ? shown : new Picture(shown);
  source ??= rectOf(picture.buffer.size);
  const target = { x: 0, y: 0, ...transformSize(source, transform), ...place };
  return {
    picture,
    source,
    transform,
    target,
    opaque: picture.buffer.opaque ? Region.of(target) : Region.EMPTY,
  };
}

/** Draws a whole frame, and returns it as RGBA. */
export async function renderFrame(renderer, list) {
  const target = renderer.createOffscreen(list.size);
  try {
    await target.render(list, Region.of(rectOf(list.size)));
    return toRgba(target.pixels);
  } finally {
    target[Symbol.dispose]();
  }
}

export function pixelAt({ width, data }, x, y) {
  return [...data.subarray((y * width + x) * 4, (y * width + x) * 4 + 3)];
}

export function largestDifference(a, b) {
  return a.data.reduce((most, value, i) => Math.max(most, Math.abs(value - b.data[i])), 0);
}
