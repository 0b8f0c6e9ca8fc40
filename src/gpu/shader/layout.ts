/** A binding layout names what shaders are given. By default its entries take the bindings 0, 1, 2... of set 0. */
import { invalid } from '../../vulkan/checks.js';
import { type Comparison, COMPARISONS } from '../../vulkan/resources/sampler.js';
import {
  checkChoice,
  checkInteger,
  checkNames,
  checkNumber,
  checkOptions,
  checkSchema,
  show,
} from '../schema/input.js';
import type { Schema, StructSchema } from '../schema/schema.js';

/** The GLSL name of each texture format that a shader can store to. */
export const STORAGE_FORMATS = {
  rgba8unorm: 'rgba8',
  rgba16float: 'rgba16f',
  rgba32float: 'rgba32f',
  r32float: 'r32f',
} as const;

/** The texture formats that a shader can store to. */
export type StorageFormat = 'rgba8unorm' | 'rgba16float' | 'rgba32float' | 'r32float';

/** The shape of a texture: a picture, a stack of pictures, the six faces of a cube, a stack of cubes, or a volume. */
export type TextureDimension = '2d' | '2d-array' | 'cube' | 'cube-array' | '3d';

/** Where GLSL or SPIR-V expects an entry. Shaders in TypeScript do not need it. */
export interface BindingOptions {
  /** The descriptor set. The default is 0. */
  readonly set?: number;
  /** The default is one more than that of the entry before it in the same set, or else 0. */
  readonly binding?: number;
}

/** What `storage()` returns. */
export interface StorageEntry<S extends Schema = Schema> extends BindingOptions {
  /** The function that made it. */
  readonly entry: 'storage';
  /** The schema of each element. */
  readonly schema: S;
}

/** What `uniform()` and `push()` return. */
export interface ValueEntry<S extends Schema = Schema> extends BindingOptions {
  /** The function that made it. */
  readonly entry: 'uniform' | 'push';
  /** The schema of the value. */
  readonly schema: S;
}

/** What `uniform()` returns. */
export interface UniformEntry<S extends Schema = Schema> extends ValueEntry<S> {
  /** How its value lies in memory. */
  readonly packing: 'std140';
}

/** The options of `sampled()`. */
export interface SampledOptions<
  D extends TextureDimension = TextureDimension,
  C extends Comparison | undefined = Comparison | undefined,
  N extends number | undefined = number | undefined,
> extends BindingOptions {
  /** The default is `2d`. */
  readonly dimension?: D;
  /** Whether neighbouring texels are mixed. The default is `linear`. */
  readonly filter?: 'linear' | 'nearest';
  /** Whether neighbouring mip levels are mixed. The default is the same as `filter`. */
  readonly mipFilter?: 'linear' | 'nearest';
  /** What lies beyond the edges. The default is `clamp`. */
  readonly wrap?: 'clamp' | 'repeat' | 'mirror';
  /** From 1, the default, to 16. More keeps a mipmapped texture sharp at a flat angle. */
  readonly anisotropy?: number;
  /** Makes it a comparison sampler for a depth texture, as for shadows. */
  readonly compare?: C;
  /** Makes it an array of this many separate textures. */
  readonly count?: N;
}

/** What `sampled()` returns. */
export interface SampledEntry<
  D extends TextureDimension = TextureDimension,
  C extends Comparison | undefined = Comparison | undefined,
  N extends number | undefined = number | undefined,
> extends SampledOptions {
  /** The function that made it. */
  readonly entry: 'sampled';
  readonly filter: 'linear' | 'nearest';
  readonly wrap: 'clamp' | 'repeat' | 'mirror';
  readonly dimension: D;
  readonly compare: C;
  readonly count: N;
}

/** What `storageTexture()` returns. */
export interface StorageTextureEntry<D extends TextureDimension = TextureDimension> extends BindingOptions {
  /** The function that made it. */
  readonly entry: 'storageTexture';
  /** The format that the texture must have. */
  readonly format: StorageFormat;
  /** The shape that the texture must have. */
  readonly dimension: D;
}

/** One thing that shaders are given. */
export type LayoutEntry = StorageEntry | ValueEntry | SampledEntry | StorageTextureEntry;
/** Everything that a program's or a render pipeline's shaders are given, by name. */
export type BindingLayout = Readonly<Record<string, LayoutEntry>>;

function bindingOf(options: BindingOptions, maker: string, others: string[] = []): BindingOptions {
  checkOptions(options, `The options of ${maker}()`, [...others, 'set', 'binding']);
  const { set, binding } = options;
  return {
    ...(set !== undefined && { set: checkInteger(set, 'set') }),
    ...(binding !== undefined && { binding: checkInteger(binding, 'binding', 0, 65535) }),
  };
}

/** A buffer of any length, which shaders can read and write. */
export function storage<S extends Schema>(element: S, options: BindingOptions = {}): StorageEntry<S> {
  checkSchema(element, 'The argument of storage()');
  return { entry: 'storage', schema: element, ...bindingOf(options, 'storage') };
}

/** One read-only value. It comes from JavaScript, or from the start of a buffer. */
export function uniform<S extends Schema>(schema: S, options: BindingOptions = {}): UniformEntry<S> {
  checkSchema(schema, 'The argument of uniform()');
  return { entry: 'uniform', packing: 'std140', schema, ...bindingOf(options, 'uniform') };
}

/** One read-only value that travels in the command itself. Every device has 128 bytes for all of them together. */
export function push<S extends Schema>(schema: S): ValueEntry<S> {
  checkSchema(schema, 'The argument of push()');
  return { entry: 'push', schema };
}

/** A texture to sample. */
export function sampled<
  D extends TextureDimension = '2d',
  C extends Comparison | undefined = undefined,
  N extends number | undefined = undefined,
>(options: SampledOptions<D, C, N> = {}): SampledEntry<NoInfer<D>, NoInfer<C>, NoInfer<N>> {
  const own = ['filter', 'wrap', 'mipFilter', 'anisotropy', 'dimension', 'compare', 'count'];
  const binding = bindingOf(options, 'sampled', own);
  const { filter = 'linear', mipFilter = filter, wrap = 'clamp', anisotropy = 1, compare, count } = options;
  const dimension = checkChoice(options.dimension ?? '2d', 'dimension', [
    '2d',
    '2d-array',
    'cube',
    'cube-array',
    '3d',
  ]);
  if (compare !== undefined) checkChoice(compare, 'compare', Object.keys(COMPARISONS));
  if (compare && dimension === '3d') throw invalid('A 3d texture cannot hold depth, so it takes no compare.');
  if (count !== undefined) checkInteger(count, 'count', 1);
  return {
    entry: 'sampled',
    filter: checkChoice(filter, 'filter', ['linear', 'nearest']),
    mipFilter: checkChoice(mipFilter, 'mipFilter', ['linear', 'nearest']),
    wrap: checkChoice(wrap, 'wrap', ['clamp', 'repeat', 'mirror']),
    anisotropy: checkNumber(anisotropy, 'anisotropy', 1, 16),
    dimension,
    compare,
    count,
    ...binding,
  } as never;
}

/** A texture whose texels shaders can load and store. To store to a cube, use the dimension `2d-array`. */
export function storageTexture<D extends Exclude<TextureDimension, 'cube' | 'cube-array'> = '2d'>(
  format: StorageFormat,
  options: BindingOptions & { readonly dimension?: D } = {},
): StorageTextureEntry<NoInfer<D>> {
  checkChoice(format, 'The format of storageTexture()', Object.keys(STORAGE_FORMATS));
  const binding = bindingOf(options, 'storageTexture', ['dimension']);
  const dimension = checkChoice(options.dimension ?? '2d', 'dimension', [
    '2d',
    '2d-array',
    '3d',
  ]) as NoInfer<D>;
  return { entry: 'storageTexture', format, dimension, ...binding };
}

export interface LayoutSlot {
  readonly name: string;
  readonly entry: LayoutEntry;
  readonly set: number;
  readonly binding: number;
}

/** A binding layout, checked and numbered. */
export interface Signature {
  readonly slots: readonly LayoutSlot[];
  /** The push entries, as the one block that Vulkan has for them. */
  readonly push: StructSchema;
  /** After how many turns in all the driver ends a shader's loops, if it does. */
  readonly loopLimit?: number | undefined;
}

const ENTRIES = ['storage', 'uniform', 'push', 'sampled', 'storageTexture'];

export function signatureOf(layout: BindingLayout, loopLimit?: number): Signature {
  checkNames(layout, 'A layout');
  const slots: LayoutSlot[] = [];
  const fields: Record<string, Schema> = {};
  for (const [name, entry] of Object.entries(layout)) {
    if (!ENTRIES.includes((entry as LayoutEntry | undefined)?.entry ?? '')) {
      throw invalid(
        `The layout's ${name} must be made by one of ${ENTRIES.join('(), ')}(), not ${show(entry)}.`,
      );
    }
    if (entry.entry === 'push') {
      fields[name] = entry.schema;
      continue;
    }
    const { set = 0, binding = (slots.findLast((slot) => slot.set === set)?.binding ?? -1) + 1 } = entry;
    const other = slots.find((slot) => slot.set === set && slot.binding === binding);
    if (other)
      throw invalid(`The layout's ${other.name} and ${name} are both binding ${binding} of set ${set}.`);
    slots.push({ name, entry, set, binding });
  }
  return { slots, push: { type: 'struct', fields }, loopLimit };
}
