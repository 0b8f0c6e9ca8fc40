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

/** The shares of red and of blue in luma. */
const WEIGHTS = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020: [0.2627, 0.0593] } as const;

/**
 * For samples that are divided by two to the power of their depth, and colours from 0 to 1. Every channel is
 * `luma * (Y - black)`, plus its factors times `Cb - 0.5` and `Cr - 0.5`.
 */
export interface YcbcrMatrix {
  readonly black: number;
  readonly luma: number;
  readonly crToRed: number;
  readonly cbToGreen: number;
  readonly crToGreen: number;
  readonly cbToBlue: number;
}

export function matrixOf({ coefficients, range }: ColorEncoding, depth: number): YcbcrMatrix {
  const [red, blue] = WEIGHTS[coefficients];
  const green = 1 - red - blue;
  const full = 2 ** depth / (2 ** depth - 1);
  const [black, luma, chroma] = range === 'full' ? [0, full, full] : [16 / 256, 256 / 219, 256 / 224];
  const [crToRed, cbToBlue] = [2 * (1 - red) * chroma, 2 * (1 - blue) * chroma];
  const [cbToGreen, crToGreen] = [(-cbToBlue * blue) / green, (-crToRed * red) / green];
  return { black, luma, crToRed, cbToGreen, crToGreen, cbToBlue };
}
