/** Sizes as people write them, in flags, options and the config alike. */

/** The longest side of a buffer or a screen. */
export const MAX_SIDE = 16384;
/** Of an output. */
export const [MIN_SCALE, MAX_SCALE] = [0.25, 8];

/** Reads `1280x720`, `1280X720`, `1280 x 720` or `1280×720`. Unset for anything else, or a side that is out of range. */
export function parseSize(text: string, maxSide = MAX_SIDE): { width: number; height: number } | undefined {
  const [width = 0, height = 0] = /^\s*(\d+)\s*[x\u00d7]\s*(\d+)\s*$/i.exec(text)?.slice(1).map(Number) ?? [];
  return Math.min(width, height) > 0 && Math.max(width, height) <= maxSide ? { width, height } : undefined;
}
