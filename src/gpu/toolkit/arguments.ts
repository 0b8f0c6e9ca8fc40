/** What a user passes for a layout: checked by name and type, then turned into Vulkan's bindings. */
import type { Binding } from '../../vulkan/bindings.js';
import { checkCount, invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/context.js';
import type { BindingSlot } from '../../vulkan/pipeline.js';
import type { Recorder } from '../../vulkan/recorder.js';
import { encode } from '../schema/codec.js';
import { checkOptions, show } from '../schema/input.js';
import { packingOf, placedFields } from '../schema/packing.js';
import { nameOf, sameSchema, type Schema, type Value } from '../schema/schema.js';
import type { LayoutEntry, BindingLayout, Signature, StorageEntry, ValueEntry } from '../shader/layout.js';
import type { ShaderModule } from '../shader/module.js';
import { type BufferOf, TypedBuffer } from './buffer.js';
import { Texture } from './texture.js';

/** A buffer for each storage entry, a plain value for each uniform and push entry, and a texture for the rest. */
export type Arguments<L> = {
  readonly [Name in keyof L]: L[Name] extends StorageEntry<infer S>
    ? BufferOf<S>
    : L[Name] extends ValueEntry<infer S>
      ? Value<S>
      : Texture;
};

/** Checked arguments. Plain values are already bytes, so a later change to them has no effect. */
export type Bound = Readonly<Record<string, TypedBuffer | Texture | Uint8Array>>;

/** @internal */
export function checkBuffer(value: unknown, schema: Schema, what: string): TypedBuffer {
  if (value instanceof TypedBuffer && sameSchema(value.schema as Schema, schema)) return value as TypedBuffer;
  const given = value instanceof TypedBuffer ? `a buffer of ${nameOf(value.schema as Schema)}` : show(value);
  throw invalid(`${what} must be a buffer of ${nameOf(schema)}, not ${given}.`);
}

function bind(name: string, entry: LayoutEntry, value: unknown): Bound[string] {
  if (value === undefined) throw invalid(`The argument ${name} is missing.`);
  if (entry.entry === 'storage') return checkBuffer(value, entry.schema, name);
  if ('schema' in entry)
    return encode(entry.schema, entry.entry === 'push' ? 'std430' : 'std140', value, name);
  if (!(value instanceof Texture)) throw invalid(`${name} must be a texture, not ${show(value)}.`);
  if ('format' in entry && entry.format !== value.format) {
    throw invalid(`${name} must be a texture of ${entry.format}, not of ${value.format}.`);
  }
  return value;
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

/** @internal The part of a pipeline's description that follows from its layout. */
export function pipelineLayout(
  { limits }: Context,
  { slots, push }: Signature,
  modules: readonly ShaderModule[],
): { bindings: BindingSlot[]; pushBytes: number } {
  const bindings = slots.map(({ name, entry, binding }): BindingSlot => {
    if (entry.entry === 'uniform') {
      checkCount(
        `The size in bytes of ${name}`,
        packingOf(entry.schema, 'std140').size,
        limits.maxUniformBufferRange,
      );
    }
    const write = modules.some(({ resources }) =>
      resources.some((each) => each.binding === binding && each.write),
    );
    return {
      binding,
      kind: entry.entry === 'storageTexture' ? 'storageImage' : (entry.entry as BindingSlot['kind']),
      write,
    };
  });
  return { bindings, pushBytes: packingOf(push, 'std430').size };
}

/** @internal The part of a dispatch or a draw that follows from its arguments. */
export function recordArguments(
  recorder: Recorder,
  { slots, push }: Signature,
  bound: Bound,
): { bindings: Binding[]; push: Uint8Array } {
  const bindings = slots.map(({ name, entry }): Binding => {
    const value = bound[name]!;
    if (value instanceof Uint8Array) return recorder.transient(value);
    if (value instanceof TypedBuffer) return { buffer: value.raw, size: value.byteLength };
    return entry.entry === 'sampled' ? { image: value.image, sampler: entry } : { image: value.image };
  });
  const bytes = new Uint8Array(packingOf(push, 'std430').size);
  for (const { name, offset } of placedFields(push, 'std430')) bytes.set(bound[name] as Uint8Array, offset);
  return { bindings, push: bytes };
}

/** @internal */
export function checkSynchronous(result: unknown): void {
  if (!(result instanceof Promise)) return;
  result.catch(() => {}); // It fails for the same reason once it goes on.
  throw invalid('Commands are recorded at once: the function that gets them cannot be async.');
}
