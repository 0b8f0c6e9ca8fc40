/** A layout names what shaders are given. Its entries take the bindings 0, 1, 2... of set 0, in order. */
import { invalid } from '../../vulkan/checks.js';
import { checkChoice, checkNames, checkOptions, checkSchema, show } from '../schema/input.js';
import type { Schema, StructSchema } from '../schema/schema.js';

/** The GLSL name of each texture format that a shader can store to. */
export const STORAGE_FORMATS = {
  rgba8unorm: 'rgba8',
  rgba16float: 'rgba16f',
  rgba32float: 'rgba32f',
  r32float: 'r32f',
} as const;
export type StorageFormat = keyof typeof STORAGE_FORMATS;

export interface StorageEntry<S extends Schema = Schema> {
  readonly entry: 'storage';
  readonly schema: S;
}

export interface ValueEntry<S extends Schema = Schema> {
  readonly entry: 'uniform' | 'push';
  readonly schema: S;
}

export interface SampledEntry {
  readonly entry: 'sampled';
  readonly filter: 'linear' | 'nearest';
  readonly wrap: 'clamp' | 'repeat' | 'mirror';
}

export interface StorageTextureEntry {
  readonly entry: 'storageTexture';
  readonly format: StorageFormat;
}

export type LayoutEntry = StorageEntry | ValueEntry | SampledEntry | StorageTextureEntry;
export type BindingLayout = Readonly<Record<string, LayoutEntry>>;

/** A buffer of any length, which shaders can read and write. */
export function storage<S extends Schema>(element: S): StorageEntry<S> {
  checkSchema(element, 'The argument of storage()');
  return { entry: 'storage', schema: element };
}

/** One read-only value. */
export function uniform<S extends Schema>(schema: S): ValueEntry<S> {
  checkSchema(schema, 'The argument of uniform()');
  return { entry: 'uniform', schema };
}

/** One read-only value that travels in the command itself. It takes no binding, and room is scarce. */
export function push<S extends Schema>(schema: S): ValueEntry<S> {
  checkSchema(schema, 'The argument of push()');
  return { entry: 'push', schema };
}

/** A texture to sample. */
export function sampled(options: Partial<Omit<SampledEntry, 'entry'>> = {}): SampledEntry {
  checkOptions(options, 'The options of sampled()', ['filter', 'wrap']);
  return {
    entry: 'sampled',
    filter: checkChoice(options.filter ?? 'linear', 'filter', ['linear', 'nearest']),
    wrap: checkChoice(options.wrap ?? 'clamp', 'wrap', ['clamp', 'repeat', 'mirror']),
  };
}

/** A texture whose texels shaders can load and store. */
export function storageTexture(format: StorageFormat): StorageTextureEntry {
  checkChoice(format, 'The format of storageTexture()', Object.keys(STORAGE_FORMATS));
  return { entry: 'storageTexture', format };
}

export interface LayoutSlot {
  readonly name: string;
  readonly entry: LayoutEntry;
  readonly binding: number;
}

/** A layout, checked and numbered. */
export interface Signature {
  readonly slots: readonly LayoutSlot[];
  /** The push entries, as the one block that Vulkan has for them. */
  readonly push: StructSchema;
}

const ENTRIES = ['storage', 'uniform', 'push', 'sampled', 'storageTexture'];

export function signatureOf(layout: BindingLayout): Signature {
  checkNames(layout, 'A layout');
  const slots: LayoutSlot[] = [];
  const fields: Record<string, Schema> = {};
  for (const [name, entry] of Object.entries(layout)) {
    if (!ENTRIES.includes((entry as LayoutEntry | undefined)?.entry ?? '')) {
      throw invalid(
        `The layout's ${name} must be made by one of ${ENTRIES.join('(), ')}(), not ${show(entry)}.`,
      );
    }
    if (entry.entry === 'push') fields[name] = entry.schema;
    else slots.push({ name, entry, binding: slots.length });
  }
  return { slots, push: { type: 'struct', fields } };
}
