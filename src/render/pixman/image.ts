/** The few calls of libpixman that composing takes. */
import type { Rows } from '../../graphics/rows.js';
import type { Color } from '../../graphics/buffer.js';
import { pixelBytes, type RgbFormat } from '../../graphics/format.js';
import type { Point, Rect, Size } from '../../graphics/geometry.js';
import { WaygateError } from '../../sys/errors.js';
import { lazy, openLibrary } from '../../sys/library.js';
import type { Sampling } from '../sampling.js';

type Pointer = bigint;

interface Pixman {
  createBits(format: number, width: number, height: number, bits: Uint8Array, stride: number): Pointer | null;
  createSolid(color: Uint16Array): Pointer | null;
  setTransform(image: Pointer, matrix: Int32Array): number;
  setFilter(image: Pointer, filter: number, params: null, count: 0): number;
  setRepeat(image: Pointer, repeat: number): void;
  composite(
    operator: number,
    source: Pointer,
    mask: Pointer | null,
    target: Pointer,
    ...places: number[]
  ): void;
  unref(image: Pointer): number;
}

export const loadPixman = lazy((): Pixman => {
  const library = openLibrary('libpixman-1.so.0', 'libpixman-1-0');
  return {
    createBits: library.func('void *pixman_image_create_bits(uint32_t, int, int, void *, int)'),
    createSolid: library.func('void *pixman_image_create_solid_fill(void *)'),
    setTransform: library.func('int pixman_image_set_transform(void *, void *)'),
    setFilter: library.func('int pixman_image_set_filter(void *, int, void *, int)'),
    setRepeat: library.func('void pixman_image_set_repeat(void *, int)'),
    composite: library.func(
      'void pixman_image_composite32(int, void *, void *, void *, int, int, int, int, int, int, int, int)',
    ),
    unref: library.func('int pixman_image_unref(void *)'),
  };
});

/** pixman counts a stride in 32-bit words. */
export const STRIDE_ALIGNMENT = 4;

const OPERATORS = { replace: 1, blend: 3 };
const FILTERS = { nearest: 3, bilinear: 4 };
const REPEAT_PAD = 2;
const FIXED_ONE = 0x10000;

/** PIXMAN_FORMAT, which names channels from the top of a little-endian word. */
function formatCode(format: RgbFormat): number {
  const [low, green, high, alpha] = format.bits;
  const sizes = ((format.opaque ? 0 : alpha) << 12) | (high << 8) | (green << 4) | low;
  return ((8 * pixelBytes(format)) << 24) | ((format.order === 'bgra' ? 2 : 3) << 16) | sizes;
}

export class PixmanImage implements Disposable {
  readonly #pixman = loadPixman();
  readonly #image: Pointer;

  private constructor(image: Pointer | null) {
    if (!image) throw new WaygateError('render.pixman', 'pixman is out of memory.');
    this.#image = image;
  }

  /** Borrows the rows, so dispose it before their loan ends. */
  static over({ bytes, stride }: Rows, { width, height }: Size, format: RgbFormat): PixmanImage {
    return new PixmanImage(loadPixman().createBits(formatCode(format), width, height, bytes, stride));
  }

  static solid(color: Color): PixmanImage {
    const channels = Uint16Array.from(color, (value) => Math.round(value * 255) * 257);
    return new PixmanImage(loadPixman().createSolid(channels));
  }

  /** For an image of just the sampling's `limits`. */
  sampleBy({ origin, right, down, limits }: Sampling, filter: keyof typeof FILTERS): void {
    const matrix = [right.x, down.x, origin.x - limits.x, right.y, down.y, origin.y - limits.y, 0, 0, 1];
    const fixed = new Int32Array(matrix.map((value) => Math.round(value * FIXED_ONE)));
    this.#pixman.setTransform(this.#image, fixed);
    this.#pixman.setFilter(this.#image, FILTERS[filter], null, 0);
    this.#pixman.setRepeat(this.#image, REPEAT_PAD);
  }

  /** `corner` is the point of this image at which the source's coordinates start. `mask` must be solid. */
  draw(
    how: keyof typeof OPERATORS,
    source: PixmanImage,
    rects: readonly Rect[],
    corner: Point,
    mask?: PixmanImage,
  ): void {
    for (const { x, y, width, height } of rects) {
      const places = [x - corner.x, y - corner.y, 0, 0, x, y, width, height];
      this.#pixman.composite(
        OPERATORS[how],
        source.#image,
        mask ? mask.#image : null,
        this.#image,
        ...places,
      );
    }
  }

  [Symbol.dispose](): void {
    this.#pixman.unref(this.#image);
  }
}
