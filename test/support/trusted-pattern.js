// What examples/trusted-client.ts draws. `at(x, y)` gives a picture's pixel as 0xRRGGBB.

export function trustedPixel(x, y, frame) {
  if (y < 16) return (frame >>> Math.min(x >> 4, 31)) & 1 ? 0xffffff : 0;
  const color = ((x + frame) >> 5) + 3 * (y >> 4);
  return (color & 4 ? 0xff0000 : 0) | (color & 2 ? 0xff00 : 0) | (color & 1 ? 0xff : 0);
}

/** The number of the frame in a picture, and how many of its pixels are not that frame's. */
export function readTrustedFrame({ width, height, at }) {
  let frame = 0;
  for (let bit = 0; bit < Math.min(width >> 4, 31); bit++) frame |= Number(at(16 * bit, 0) !== 0) << bit;
  let wrong = 0;
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) wrong += Number(at(x, y) !== trustedPixel(x, y, frame));
  return { frame, wrong };
}
