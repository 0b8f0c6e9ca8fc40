/** What a user passes for a binding layout: checked by name and type, then turned into Vulkan's bindings. */
import { checkCount, invalid, unsupported } from '../../vulkan/checks.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import type { Context } from '../../vulkan/device/context.js';
import type { Binding, ImageBinding } from '../../vulkan/pipelines/bindings.js';
import { type BindingSlot, STAGES } from '../../vulkan/pipelines/pipeline.js';
import { isDepth } from '../../vulkan/resources/format.js';
import { alignUp } from '../../vulkan/vk/marshal.js';
import { encode } from '../schema/codec.js';
import { checkOptions, show } from '../schema/input.js';
import { packingOf, placedFields, spansOf } from '../schema/packing.js';
import { type ArraySchema, nameOf, sameSchema, type Schema, type ValueLike } from '../schema/schema.js';
import type {
  BindingLayout,
  LayoutEntry,
  SampledEntry,
  Signature,
  StorageEntry,
  StorageTextureEntry,
  UniformEntry,
  ValueEntry,
} from '../shader/layout.js';
import type { ShaderModule } from '../shader/module.js';
import { type BufferOf, TypedBuffer } from './buffer.js';
import { Texture } from './texture.js';

/**
 * What a run or a draw is given for the binding layout `L`: a buffer for each storage entry, a value for each push
 * entry, a value or a buffer for each uniform, and a texture, or an array of them, for the rest.
 */
export type Arguments<L> = {
  readonly [Name in keyof L]: L[Name] extends StorageEntry<infer S>
    ? BufferOf<S>
    : L[Name] extends UniformEntry<infer S>
      ? ValueLike<S> | BufferOf<S> | (S extends ArraySchema<infer E> ? BufferOf<E> : never)
      : L[Name] extends ValueEntry<infer S>
        ? ValueLike<S>
        : L[Name] extends { readonly count: number }
          ? readonly Texture[]
          : Texture;
};

/** Checked arguments. Plain values are already bytes, so a later change to them has no effect. */
export type Bound = Readonly<Record<string, TypedBuffer | Texture | Texture[] | Uint8Array>>;

/** @internal */
export function checkBuffer(value: unknown, schema: Schema, what: string): TypedBuffer {
  if (value instanceof TypedBuffer && sameSchema(value.schema as Schema, schema)) return value as TypedBuffer;
  const given = value instanceof TypedBuffer ? `a buffer of ${nameOf(value.schema as Schema)}` : show(value);
  throw invalid(`${what} must be a buffer of ${nameOf(schema)}, not ${given}.`);
}

function checkTexture(value: unknown, entry: SampledEntry | StorageTextureEntry, name: string): Texture {
  if (!(value instanceof Texture)) throw invalid(`${name} must be a texture, not ${show(value)}.`);
  if (entry.entry === 'storageTexture' && entry.format !== value.format)
    throw invalid(`${name} must be a texture of ${entry.format}, not of ${value.format}.`);
  if (entry.entry === 'sampled' && entry.compare && !isDepth(value.format))
    throw invalid(`${name} has a compare, so it must be a depth texture, not one of ${value.format}.`);
  if (
    entry.dimension !== value.dimension &&
    !(entry.dimension === '2d-array' && value.dimension.startsWith('cube'))
  )
    throw invalid(
      `${name} must be a ${entry.dimension} texture, not a ${value.dimension} one. Its entry's dimension says so.`,
    );
  return value;
}

function bind(name: string, entry: LayoutEntry, value: unknown): Bound[string] {
  if (value === undefined) throw invalid(`The argument ${name} is missing.`);
  if (entry.entry === 'storage') return checkBuffer(value, entry.schema, name);
  if ('schema' in entry) {
    const { schema } = entry;
    if (entry.entry === 'push') return encode(schema, 'std430', value, name);
    if (!(value instanceof TypedBuffer)) return encode(schema, 'std140', value, name);
    const elements = schema.type === 'array' && !sameSchema(value.schema as Schema, schema);
    return checkBuffer(value, elements ? schema.element : schema, name);
  }
  if (entry.entry === 'storageTexture' || entry.count === undefined) return checkTexture(value, entry, name);
  if (!Array.isArray(value) || value.length !== entry.count)
    throw invalid(`${name} must be an array of ${entry.count} textures, not ${show(value)}.`);
  return Array.from(value, (each, i) => checkTexture(each, entry, `${name}[${i}]`));
}

/** @internal With `earlier`, `given` may leave arguments out. */
export function bindArguments(layout: BindingLayout, given: unknown, earlier?: Bound): Bound {
  checkOptions(given, 'The arguments', Object.keys(layout));
  const values = given as Record<string, unknown>;
  const bound = Object.entries(layout).map(([name, entry]) => {
    return [
      name,
      earlier && !Object.hasOwn(values, name) ? earlier[name]! : bind(name, entry, values[name]),
    ] as const;
  });
  return Object.fromEntries(bound);
}

function checkFeatures(context: Context, { features, stage }: ShaderModule): void {
  for (const feature of features) context.require(feature, `The ${stage} shader`);
  if (features.includes('subgroupBasic') && !(context.subgroupStages & STAGES[stage][0]))
    throw unsupported(`${context.info.name} lacks the feature subgroupBasic in ${stage} shaders.`);
}

/** @internal The part of a pipeline's description that follows from its layout, if the device can run the shaders. */
export function pipelineLayout(
  context: Context,
  { slots, push }: Signature,
  modules: readonly ShaderModule[],
): { bindings: BindingSlot[]; pushBytes: number } {
  for (const module of modules) checkFeatures(context, module);
  const bindings = slots.map(({ name, entry, set, binding }): BindingSlot => {
    const uses = modules.flatMap(({ resources }) =>
      resources.filter((each) => each.set === set && each.binding === binding),
    );
    const write = uses.some((each) => each.write);
    if (entry.entry === 'storageTexture') return { set, binding, write, kind: 'storageImage' };
    if (entry.entry === 'storage') {
      const [kind = 'storage', other] = new Set(uses.map((each) => each.kind));
      if (other) throw invalid(`The shaders take ${name} as two kinds of buffer: give each an entry.`);
      if (kind === 'storage') return { set, binding, write, kind };
      const texel = { ...entry.schema } as NonNullable<BindingSlot['texel']>;
      return { set, binding, write, texel, kind: kind === 'sampled' ? 'uniformTexels' : 'storageTexels' };
    }
    if (entry.entry === 'sampled') {
      if (entry.dimension === 'cube-array') context.require('imageCubeArray', `The dimension of ${name}`);
      if (entry.anisotropy! > 1) context.require('samplerAnisotropy', `The anisotropy of ${name}`);
      return { set, binding, kind: 'sampled', count: entry.count };
    }
    const { size } = packingOf(entry.schema, 'std140');
    checkCount(`The size in bytes of ${name}`, size, context.limits.maxUniformBufferRange);
    return { set, binding, kind: 'uniform' };
  });
  return { bindings, pushBytes: alignUp(packingOf(push, 'std430').size, 4) };
}

/** Drivers check a uniform's bounds in whole words, so a last half would be lost. */
function blockSize(schema: Schema): number {
  return alignUp(packingOf(schema, 'std140').size, 4);
}

/** A buffer is std430 and a uniform std140. Where the two differ, the device first copies each part into its place. */
function uniformFrom(
  recorder: Recorder,
  name: string,
  schema: Schema,
  { raw, byteLength }: TypedBuffer,
): Binding {
  const [from, to] = [spansOf(schema, 'std430'), spansOf(schema, 'std140')];
  const size = blockSize(schema);
  if (packingOf(schema, 'std430').size > byteLength)
    throw invalid(`The buffer for ${name} is too short to hold ${nameOf(schema)}.`);
  if (size <= byteLength && from.every(([offset], i) => offset === to[i]![0])) return { buffer: raw, size };
  return recorder.gather(
    raw,
    size,
    from.map(([srcOffset, size], i) => ({ srcOffset, dstOffset: to[i]![0], size })),
  );
}

/** @internal The part of a dispatch or a draw that follows from its arguments. */
export function recordArguments(
  recorder: Recorder,
  { slots, push }: Signature,
  bound: Bound,
): { bindings: Binding[]; push: Uint8Array } {
  const bindings = slots.map(({ name, entry }): Binding => {
    const value = bound[name]!;
    if (value instanceof Uint8Array)
      return recorder.transient(value, blockSize((entry as ValueEntry).schema));
    if (value instanceof TypedBuffer)
      return entry.entry === 'uniform'
        ? uniformFrom(recorder, name, entry.schema, value)
        : { buffer: value.raw, size: value.byteLength };
    const { dimension } = entry as SampledEntry | StorageTextureEntry;
    const sampler = entry.entry === 'sampled' ? entry : undefined;
    const bindingOf = ({ image, part }: Texture): ImageBinding => ({ image, ...part, dimension, sampler });
    return Array.isArray(value) ? { images: value.map(bindingOf) } : bindingOf(value);
  });
  const bytes = new Uint8Array(alignUp(packingOf(push, 'std430').size, 4));
  for (const { name, offset } of placedFields(push, 'std430')) bytes.set(bound[name] as Uint8Array, offset);
  return { bindings, push: bytes };
}

/** @internal The storage textures that shaders with these bindings write to. */
export function storedTextures(
  { slots }: Signature,
  bindings: readonly BindingSlot[],
  bound: Bound,
): Texture[] {
  return slots.flatMap(({ name }, i) =>
    bindings[i]!.write && bound[name] instanceof Texture ? bound[name] : [],
  );
}

/** @internal */
export function checkSynchronous(result: unknown): void {
  if (!(result instanceof Promise)) return;
  result.catch(() => {}); // It fails for the same reason once it goes on.
  throw invalid('Commands are recorded at once: the function that gets them cannot be async.');
}
