/** What a shader body sees of a texture, and the GLSL of each access. */
import { vectorOf, type VectorSchema } from '../schema/schema.js';
import {
  type SampledEntry,
  STORAGE_FORMATS,
  type StorageTextureEntry,
  type TextureDimension,
} from './layout.js';
import { codeOf, coerce, evaluate, indexCode, sizeOf, type Symbolic, U32 } from './symbolic.js';
import { currentTrace, shaderError } from './trace.js';
import type { ExprLike, Index, Typed, Vector } from './types.js';

type Axes<D> = D extends '2d' ? 2 : D extends 'cube-array' ? 4 : 3;

/** Where to sample: `uv` from 0 to 1; `uv` and the layer's number; a direction from a cube's centre, and in an array the cube's number; or `uvw`. */
export type TextureCoordinates<D> = ExprLike<VectorSchema<'f32', Axes<D>>>;

/** A texel's position, in whole texels from the top left corner. A third component is the layer or the depth. */
export type Texel<D = '2d'> = ExprLike<VectorSchema<'i32', Axes<D>>> | Typed<VectorSchema<'u32', Axes<D>>>;

/** A `sampled()` texture inside a shader. */
export interface SampledImage<D extends TextureDimension = '2d'> {
  /**
   * The filtered colour. 0,0 is the top left corner, and 1,1 the bottom right.
   * A fragment shader picks the mip level by itself, and other shaders use the first.
   */
  sample(uv: TextureCoordinates<D>): Vector<'f32', 4>;
  /** The filtered colour at a mip level, which may lie between two. */
  sampleLevel(uv: TextureCoordinates<D>, level: ExprLike<VectorSchema<'f32', 1>>): Vector<'f32', 4>;
  /** One texel, unfiltered. A position outside is moved to the edge. A cube has no texel positions. */
  load(texel: D extends 'cube' | 'cube-array' ? never : Texel<D>, level?: Index): Vector<'f32', 4>;
  /** The width and height of the first mip level, and then the number of layers or the depth. */
  readonly size: Vector<'u32', D extends '2d' | 'cube' ? 2 : 3>;
  /** The number of mip levels. */
  readonly levels: Vector<'u32', 1>;
}

/** A `sampled({ compare })` texture inside a shader. */
export interface ComparisonImage<D extends TextureDimension = '2d'> extends Pick<SampledImage<D>, 'size'> {
  /** Compares `depth` with the texture: 1 if the comparison holds, 0 if not, and between where texels are mixed. */
  compare(uv: TextureCoordinates<D>, depth: ExprLike<VectorSchema<'f32', 1>>): Vector<'f32', 1>;
}

/** A `sampled({ count })` entry inside a shader. */
export interface TextureList<Image> {
  /** One of the textures. The index may differ between invocations. */
  at(index: Index): Image;
  /** The number of textures, as a JavaScript number. */
  readonly length: number;
}

/** A `storageTexture()` inside a shader. */
export interface StorageImage<D extends TextureDimension = '2d'> extends Pick<SampledImage<D>, 'size'> {
  /** One texel. A position outside is moved to the edge. */
  load(texel: Texel<D>): Vector<'f32', 4>;
  /** Writes one texel. */
  store(texel: Texel<D>, color: ExprLike<VectorSchema<'f32', 4>>): void;
}

/** The GLSL suffix, and the number of components in coordinates, in their gradients and in the size. */
export const DIMENSIONS = {
  '2d': { suffix: '2D', axes: 2, slopes: 2, sides: 2 },
  '2d-array': { suffix: '2DArray', axes: 3, slopes: 2, sides: 3 },
  cube: { suffix: 'Cube', axes: 3, slopes: 3, sides: 2 },
  'cube-array': { suffix: 'CubeArray', axes: 4, slopes: 3, sides: 3 },
  '3d': { suffix: '3D', axes: 3, slopes: 3, sides: 3 },
} as const;

const [F32, VEC4] = [vectorOf('f32', 1), vectorOf('f32', 4)];

/** A texture's type, such as `sampler2DShadow[4]` or `rgba8 image3D`. */
export function glslTypeOf(entry: SampledEntry | StorageTextureEntry): string {
  const { suffix } = DIMENSIONS[entry.dimension];
  if (entry.entry === 'storageTexture') return `${STORAGE_FORMATS[entry.format]} image${suffix}`;
  return `sampler${suffix}${entry.compare ? 'Shadow' : ''}${entry.count ? `[${entry.count}]` : ''}`;
}

function texelCode(texel: unknown, axes: 2 | 3 | 4): string {
  if (sizeOf(texel, 'u32') === axes) return `ivec${axes}(${codeOf(texel as Symbolic)})`;
  return coerce(vectorOf('i32', axes), texel, "A texel's position");
}

function inside(texel: unknown, axes: 2 | 3 | 4, size: string): string {
  return `clamp(${texelCode(texel, axes)}, ivec${axes}(0), ${size} - 1)`;
}

/** Turns the GLSL of an access to some sampler into that of an access to this one. */
type Accessor = (access: (sampler: string) => string) => string;

/** `branches` says that the accessor picks the sampler in control flow, where derivatives are undefined. */
function sampledImage({ dimension, compare }: SampledEntry, on: Accessor, branches: boolean): object {
  const { axes, slopes, sides } = DIMENSIONS[dimension];
  const coordinates = (uv: unknown, method: string): string =>
    coerce(vectorOf('f32', axes), uv, `The uv of ${method}()`);
  const sampleLevel = (uv: string, level: string): Symbolic =>
    evaluate(
      VEC4,
      on((it) => `textureLod(${it}, ${uv}, ${level})`),
    );

  const comparing = {
    compare(uv: unknown, depth: unknown): Symbolic {
      if (axes === 4) throw shaderError('Only GLSL and SPIR-V can compare with an array of cubes.');
      const where = `vec${axes + 1}(${coordinates(uv, 'compare')}, ${coerce(F32, depth, 'The depth of compare()')})`;
      // GLSL has no textureLod for every kind of comparison sampler.
      return evaluate(
        F32,
        on((it) => `textureGrad(${it}, ${where}, vec${slopes}(0), vec${slopes}(0))`),
      );
    },
  };
  const sampling = {
    sample(given: unknown): Symbolic {
      const uv = coordinates(given, 'sample');
      if (currentTrace().stage !== 'fragment') return sampleLevel(uv, '0.0');
      if (!branches)
        return evaluate(
          VEC4,
          on((it) => `texture(${it}, ${uv})`),
        );
      const [x, y] = ['dFdx', 'dFdy'].map((along) =>
        codeOf(evaluate(vectorOf('f32', slopes), `${along}(vec${slopes}(${uv}))`)),
      );
      return evaluate(
        VEC4,
        on((it) => `textureGrad(${it}, ${uv}, ${x}, ${y})`),
      );
    },
    sampleLevel: (uv: unknown, level: unknown) =>
      sampleLevel(coordinates(uv, 'sampleLevel'), coerce(F32, level, 'The level of sampleLevel()')),
    load(texel: unknown, level?: unknown): Symbolic {
      const wanted = level === undefined ? undefined : indexCode(level);
      const fetch = (it: string): string => {
        const lod = wanted ? `int(min(${wanted}, uint(textureQueryLevels(${it}) - 1)))` : '0';
        return `texelFetch(${it}, ${inside(texel, axes, `textureSize(${it}, ${lod})`)}, ${lod})`;
      };
      return evaluate(VEC4, on(fetch));
    },
  };
  return Object.freeze({
    ...(compare ? comparing : sampling),
    get size() {
      return evaluate(
        vectorOf('u32', sides),
        on((it) => `uvec${sides}(textureSize(${it}, 0))`),
      );
    },
    get levels() {
      return evaluate(
        U32,
        on((it) => `uint(textureQueryLevels(${it}))`),
      );
    },
  });
}

/** `variable` gives the texture's GLSL name. */
export function bindSampled(entry: SampledEntry, variable: () => string): object {
  const { count } = entry;
  if (count === undefined) return sampledImage(entry, (access) => access(variable()), false);
  const at = (index: unknown): object => {
    const code = indexCode(index, count);
    if (typeof index === 'number')
      return sampledImage(entry, (access) => access(`${variable()}[${code}]`), false);
    // Many devices cannot index samplers by a value that varies, so each one gets a branch with a constant index.
    const chosen = evaluate(U32, code);
    const branch: Accessor = (access) =>
      Array.from({ length: count }, (_, i) => access(`${variable()}[${i}]`)).reduceRight(
        (rest, first, i) => `${codeOf(chosen)} == ${i}u ? ${first} : ${rest}`,
      );
    return sampledImage(entry, branch, true);
  };
  return { at, length: count };
}

export function bindStorageTexture(name: string, entry: StorageTextureEntry, variable: () => string): object {
  const { axes } = DIMENSIONS[entry.dimension];
  return {
    load: (texel: unknown) =>
      evaluate(VEC4, `imageLoad(${variable()}, ${inside(texel, axes, `imageSize(${variable()})`)})`),
    store(texel: unknown, color: unknown): void {
      const trace = currentTrace();
      trace.effect(
        `imageStore(${variable()}, ${texelCode(texel, axes)}, ${coerce(VEC4, color, 'The colour to store')});`,
      );
      trace.written.add(name);
      trace.stores++;
    },
    get size() {
      return evaluate(vectorOf('u32', axes), `uvec${axes}(imageSize(${variable()}))`);
    },
  };
}
