/** What a shader body sees of its layout, and the GLSL that declares it. */
import { type Schema, vectorOf } from '../schema/schema.js';
import {
  type SampledEntry,
  type Signature,
  type LayoutSlot,
  STORAGE_FORMATS,
  type StorageEntry,
  type ValueEntry,
} from './layout.js';
import { codeOf, coerce, evaluate, indexCode, named, sizeOf, type Symbolic, U32 } from './symbolic.js';
import { currentTrace, shaderError, type ShaderStage, ShaderTrace } from './trace.js';
import type { Expr, Indexed, Ref, SampledImage, StorageImage } from './types.js';

export type Bindings<L> = {
  readonly [Name in keyof L]: L[Name] extends StorageEntry<infer S>
    ? Indexed<Ref<S>>
    : L[Name] extends ValueEntry<infer S>
      ? Expr<S>
      : L[Name] extends SampledEntry
        ? SampledImage
        : StorageImage;
};

const VEC4 = vectorOf('f32', 4);

function texelCode(texel: unknown): string {
  if (sizeOf(texel, 'u32') === 2) return `ivec2(${codeOf(texel as Symbolic)})`;
  return coerce(vectorOf('i32', 2), texel, "A texel's position");
}

function bind(trace: ShaderTrace, { name, entry }: LayoutSlot): object {
  const variable = (): string => {
    if (currentTrace() !== trace) throw shaderError(`This ${name} belongs to another shader.`);
    return `u_${name}`;
  };
  const size = (): string =>
    entry.entry === 'sampled' ? `textureSize(${variable()}, 0)` : `imageSize(${variable()})`;
  const inside = (texel: unknown): string => `clamp(${texelCode(texel)}, ivec2(0), ${size()} - 1)`;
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
      return {
        sample: (uv: unknown) =>
          evaluate(
            VEC4,
            `textureLod(${variable()}, ${coerce(vectorOf('f32', 2), uv, 'The uv of sample()')}, 0.0)`,
          ),
        load: (texel: unknown) => evaluate(VEC4, `texelFetch(${variable()}, ${inside(texel)}, 0)`),
        get size() {
          return evaluate(vectorOf('u32', 2), `uvec2(${size()})`);
        },
      };
    case 'storageTexture':
      return {
        load: (texel: unknown) => evaluate(VEC4, `imageLoad(${variable()}, ${inside(texel)})`),
        store(texel: unknown, color: unknown): void {
          trace.emit(
            `imageStore(${variable()}, ${texelCode(texel)}, ${coerce(VEC4, color, 'The colour to store')});`,
          );
          trace.written.add(name);
        },
        get size() {
          return evaluate(vectorOf('u32', 2), `uvec2(${size()})`);
        },
      };
    default:
      return named(entry.schema, `${variable()}.value`);
  }
}

/** `readonly` tells the driver, and through reflection the barriers, that the body never writes. */
function declare(trace: ShaderTrace, { name, entry, binding }: LayoutSlot): string {
  const access = trace.written.has(name) ? '' : 'readonly ';
  const block = (schema: Schema, member: string): string =>
    `B${binding} { ${trace.typeOf(schema)} ${member}; } u_${name};`;
  switch (entry.entry) {
    case 'storage':
      return `layout(binding = ${binding}, std430) ${access}buffer ${block(entry.schema, 'data[]')}`;
    case 'sampled':
      return `layout(binding = ${binding}) uniform sampler2D u_${name};`;
    case 'storageTexture':
      return `layout(binding = ${binding}, ${STORAGE_FORMATS[entry.format]}) ${access}uniform image2D u_${name};`;
    default:
      return `layout(binding = ${binding}, std140) uniform ${block(entry.schema, 'value')}`;
  }
}

/** Runs `main` on the symbolic values of a layout, and returns the whole shader. */
export function traceShader(
  stage: ShaderStage,
  { slots, push }: Signature,
  main: (trace: ShaderTrace, bindings: Record<string, unknown>) => void,
): string {
  const trace = new ShaderTrace(stage);
  trace.record(() => {
    const bindings: Record<string, unknown> = Object.fromEntries(
      slots.map((slot) => [slot.name, Object.freeze(bind(trace, slot))]),
    );
    for (const [name, schema] of Object.entries(push.fields))
      bindings[name] = named(schema, `pushed.f_${name}`);
    main(trace, bindings);
  });
  trace.globals.push(...slots.map((slot) => declare(trace, slot)));
  const members = trace.membersOf(push);
  if (members) trace.globals.push(`layout(push_constant) uniform Pushed { ${members} } pushed;`);
  return trace.source;
}
