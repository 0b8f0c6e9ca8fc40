/** What a shader body sees of its binding layout, and the GLSL that declares it. */
import type { Schema } from '../schema/schema.js';
import type {
  LayoutSlot,
  SampledEntry,
  Signature,
  StorageEntry,
  StorageTextureEntry,
  ValueEntry,
} from './layout.js';
import { evaluate, global, indexCode, named, U32 } from './symbolic.js';
import {
  bindSampled,
  bindStorageTexture,
  type ComparisonImage,
  glslTypeOf,
  type SampledImage,
  type StorageImage,
  type TextureList,
} from './textures.js';
import { currentTrace, shaderError, type ShaderStage, ShaderTrace } from './trace.js';
import type { Expr, Indexed, Ref } from './types.js';

type OneOrMany<N, Image> = undefined extends N ? Image : TextureList<Image>;

/** What a shader body receives for each entry of the binding layout `L`. */
export type Bindings<L> = {
  readonly [Name in keyof L]: L[Name] extends StorageEntry<infer S>
    ? Indexed<Ref<S>>
    : L[Name] extends ValueEntry<infer S>
      ? Expr<S>
      : L[Name] extends SampledEntry<infer D, infer C, infer N>
        ? OneOrMany<N, undefined extends C ? SampledImage<D> : ComparisonImage<D>>
        : L[Name] extends StorageTextureEntry<infer D>
          ? StorageImage<D>
          : never;
};

function bind(trace: ShaderTrace, { name, entry }: LayoutSlot): object {
  const variable = (): string => {
    if (currentTrace() !== trace) throw shaderError(`This ${name} belongs to another shader.`);
    return `u_${name}`;
  };
  switch (entry.entry) {
    case 'storage':
      return {
        at: (index: unknown) =>
          named(entry.schema, `${variable()}.data[${indexCode(index)}]`, { space: 'storage', binding: name }),
        get length() {
          return evaluate(U32, `uint(${variable()}.data.length())`);
        },
      };
    case 'sampled':
      return bindSampled(entry, variable);
    case 'storageTexture':
      return bindStorageTexture(name, entry, variable);
    default:
      return global(entry.schema, `${variable()}.value`);
  }
}

/** `readonly` tells the driver, and through reflection the barriers, that the body never writes. */
function declare(trace: ShaderTrace, { name, entry, set, binding }: LayoutSlot): string {
  const access = trace.written.has(name) ? '' : 'readonly ';
  const where = `set = ${set}, binding = ${binding}`;
  const block = (schema: Schema, member: string): string =>
    `B${set}_${binding} { ${trace.typeOf(schema)} ${member}; } u_${name};`;
  switch (entry.entry) {
    case 'storage':
      return `layout(${where}, std430) ${access}buffer ${block(entry.schema, 'data[]')}`;
    case 'sampled':
      return `layout(${where}) uniform ${glslTypeOf(entry)} u_${name};`;
    case 'storageTexture': {
      const [format, type] = glslTypeOf(entry).split(' ');
      return `layout(${where}, ${format}) ${access}uniform ${type} u_${name};`;
    }
    default:
      return `layout(${where}, std140) uniform ${block(entry.schema, 'value')}`;
  }
}

/** Runs `main` on the symbolic values of a layout, and returns the whole shader. */
export function traceShader(
  stage: ShaderStage,
  { slots, push, loopLimit = Infinity }: Signature,
  main: (trace: ShaderTrace, bindings: Record<string, unknown>) => void,
): string {
  const trace = new ShaderTrace(stage);
  trace.record(() => {
    const bindings: Record<string, unknown> = Object.fromEntries(
      slots.map((slot) => [slot.name, Object.freeze(bind(trace, slot))]),
    );
    for (const [name, schema] of Object.entries(push.fields))
      bindings[name] = global(schema, `pushed.f_${name}`);
    main(trace, bindings);
  });
  if (trace.frame.turns > loopLimit)
    throw shaderError(
      `This shader's loops take ${trace.frame.turns} turns, and this driver would end them after ${loopLimit}. Divide the work among invocations or dispatches.`,
    );
  trace.globals.push(...slots.map((slot) => declare(trace, slot)));
  const members = trace.membersOf(push);
  if (members) trace.globals.push(`layout(push_constant) uniform Pushed { ${members} } pushed;`);
  return trace.source;
}
