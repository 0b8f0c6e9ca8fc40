// What the test window shows. No two corners are alike, and only a small square changes between frames.

/** Where the square is. */
export const square = (frame) => ({ x: 8 + ((frame * 24) % 160), y: 40, size: 32 });

/** 0xRRGGBB. */
export function pattern(frame) {
  const { x: left, y: top, size } = square(frame);
  return (x, y) =>
    x >= left && x < left + size && y >= top && y < top + size
      ? 0xffff00 | (frame & 255)
      : ((x & 255) << 16) | ((y & 255) << 8) | ((x >> 8) << 6) | ((y >> 8) << 3);
}
