/**
 * Textures, and copying pixels into them. OpenGL ES 2.0 has no BGRA texels, so such bytes are stored as they are, and
 * shaders swap red and blue where they have to.
 */
import type { Rect, Size } from '../../graphics/geometry.js';
import { copyRows, type Rows } from '../../graphics/rows.js';
import type { NativePointer } from '../../sys/bind.js';
import { WaygateError } from '../../sys/errors.js';
import type { Scope } from '../../sys/scope.js';
import { frameMemory, SpareMemory } from '../heap-buffer.js';
import type { PlaneView } from '../plane-views.js';
import type { GlContext } from './context.js';
import { extensionCalls } from './libegl.js';
import { Gl, type GlCalls } from './libgles.js';

const BYTE_FORMATS: Record<number, number> = { 1: Gl.LUMINANCE, 2: Gl.LUMINANCE_ALPHA, 4: Gl.RGBA };
const scratch = new SpareMemory();

export abstract class Texture {
  readonly name: number;
  /** Whether shaders read its blue as red, and its red as blue. */
  abstract readonly swapped: boolean;

  constructor(
    protected readonly context: GlContext,
    readonly size: Size,
    readonly target: number,
    scope: Scope,
  ) {
    const { width, height } = size;
    if (Math.max(width, height) > context.maxSide)
      throw new WaygateError(
        'render.limit',
        `An image of ${width}x${height} is too large for ${context.name}, whose limit is ${context.maxSide} a side.`,
      );
    this.name = context.create('Textures', scope);
    const gl = this.bind();
    for (const wrap of [Gl.TEXTURE_WRAP_S, Gl.TEXTURE_WRAP_T])
      gl.texParameteri(target, wrap, Gl.CLAMP_TO_EDGE);
  }

  /** Binds it to a texture unit, for the next draws to read. */
  use(unit: number, filtered: boolean): void {
    this.context.enter().activeTexture(Gl.TEXTURE0 + unit);
    const gl = this.bind();
    for (const filter of [Gl.TEXTURE_MIN_FILTER, Gl.TEXTURE_MAG_FILTER])
      gl.texParameteri(this.target, filter, filtered ? Gl.LINEAR : Gl.NEAREST);
  }

  protected bind(): GlCalls {
    const gl = this.context.enter();
    gl.bindTexture(this.target, this.name);
    return gl;
  }
}

/** A texture whose pixels are those of a dma-buf. */
export class ImageTexture extends Texture {
  readonly swapped = false;
  readonly #image: NativePointer;

  constructor(
    context: GlContext,
    size: Size,
    { image, external }: { image: NativePointer; external: boolean },
    scope: Scope,
  ) {
    super(context, size, external ? Gl.TEXTURE_EXTERNAL : Gl.TEXTURE_2D, scope);
    this.#image = image;
    extensionCalls().imageAsTexture(this.target, image);
    context.check('make a texture of a dma-buf');
  }

  /** Some drivers read from a copy of the image, which they bring up to date only when it is attached again. */
  override use(unit: number, filtered: boolean): void {
    super.use(unit, filtered);
    extensionCalls().imageAsTexture(this.target, this.#image);
  }
}

/** A texture in the GPU's own memory, which starts as zeroes. Unless it is `zeroed`, the caller has to clear it. */
export class OwnTexture extends Texture {
  readonly swapped: boolean;
  /** GL's format and type. */
  readonly #texel: readonly [number, number];
  readonly #narrowed: boolean;

  constructor(
    context: GlContext,
    size: Size,
    readonly view: PlaneView,
    scope: Scope,
    { zeroed = true } = {},
  ) {
    super(context, size, Gl.TEXTURE_2D, scope);
    const { format, bytes } = view;
    this.swapped = format === 'bgra8unorm' || format === 'bgr10a2unorm';
    this.#narrowed = isNarrowed(context, view);
    if (format === 'b5g6r5unorm') this.#texel = [Gl.RGB, Gl.UNSIGNED_SHORT_5_6_5];
    else if (isDeep(view) && !this.#narrowed) this.#texel = [Gl.RGBA, Gl.UNSIGNED_INT_2_10_10_10_REV];
    else this.#texel = [BYTE_FORMATS[bytes]!, Gl.UNSIGNED_BYTE];

    const { width, height } = size;
    const zeroes = zeroed ? frameMemory(width * height * bytes) : null;
    this.bind().texImage2D(this.target, 0, this.#texel[0], width, height, 0, ...this.#texel, zeroes);
    context.check(`make a texture of ${width}x${height}`);
  }

  /** `rows` start at the first pixel of `rect`. They have been read when this returns. */
  write({ x, y, width, height }: Rect, rows: Rows): void {
    const gl = this.bind();
    const { bytes } = this.view;
    const upload = (from: Uint8Array): void =>
      gl.texSubImage2D(this.target, 0, x, y, width, height, ...this.#texel, from);
    const rowLength = rows.stride / bytes;
    if (!this.#narrowed && rowLength === width) return upload(rows.bytes);
    if (
      !this.#narrowed &&
      rowLength > width &&
      Number.isInteger(rowLength) &&
      this.context.has('GL_EXT_unpack_subimage')
    ) {
      gl.pixelStorei(Gl.UNPACK_ROW_LENGTH, rowLength);
      upload(rows.bytes);
      return gl.pixelStorei(Gl.UNPACK_ROW_LENGTH, 0);
    }
    const packed = scratch.keep(scratch.take(width * height * bytes));
    copyRows(rows, { bytes: packed, stride: width * bytes }, width * bytes, height);
    if (this.#narrowed) narrow(new Uint32Array(packed.buffer, 0, width * height));
    upload(packed);
  }
}

function isDeep({ format }: PlaneView): boolean {
  return format === 'rgb10a2unorm' || format === 'bgr10a2unorm';
}

/** Whether the plane has ten bits for each channel, and the driver takes only eight. */
export function isNarrowed(context: GlContext, view: PlaneView): boolean {
  return isDeep(view) && !context.has('GL_EXT_texture_type_2_10_10_10_REV');
}

/** Turns pixels of 10, 10, 10 and 2 bits into pixels of four bytes, in place. */
function narrow(pixels: Uint32Array): void {
  const byte = (bits: number): number => Math.round(((bits & 1023) * 255) / 1023);
  for (let i = 0; i < pixels.length; i++) {
    const word = pixels[i]!;
    pixels[i] =
      byte(word) | (byte(word >> 10) << 8) | (byte(word >> 20) << 16) | (((word >>> 30) * 85) << 24);
  }
}
