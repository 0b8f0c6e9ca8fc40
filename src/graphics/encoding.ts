/** How the samples of a YCbCr buffer stand for colours. The terms are those of ITU-T H.273. */
import type { Point, Size } from './geometry.js';

export interface ColorEncoding {
  readonly coefficients: 'bt601' | 'bt709' | 'bt2020';
  readonly range: 'limited' | 'full';
  /** Where a chroma sample lies, in pixels from the centre of the first pixel that shares it. */
  readonly chromaLocation: Point;
}

/** For a client that does not say, this guesses as video players do: BT.709 for high definition, else BT.601. */
export function encodingOf({ width, height }: Size, stated: Partial<ColorEncoding> = {}): ColorEncoding {
  return {
    coefficients: stated.coefficients ?? (width >= 1280 || height > 576 ? 'bt709' : 'bt601'),
    range: stated.range ?? 'limited',
    chromaLocation: stated.chromaLocation ?? { x: 0, y: 0.5 },
  };
}
