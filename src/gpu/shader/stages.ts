/** The inputs and outputs of each stage, around a body written in TypeScript. */
import { checkNames, show } from '../schema/input.js';
import { type Fields, nameOf, type Schema, vectorOf } from '../schema/schema.js';
import { traceShader } from './bindings.js';
import type { Signature } from './layout.js';
import { BOOL, codeOf, coerce, named, schemaOf, type Symbolic, U32 } from './symbolic.js';
import { shaderError, type ShaderTrace } from './trace.js';
import type { Bool, Vector } from './types.js';

export type Triple = readonly [number, number, number];

export interface ComputeInvocation {
  /** This invocation's place in the whole dispatch, and `id.x`. */
  readonly id: Vector<'u32', 3>;
  readonly index: Vector<'u32', 1>;
  /** Its place in its workgroup, and the same as one number. */
  readonly localId: Vector<'u32', 3>;
  readonly localIndex: Vector<'u32', 1>;
  /** Its workgroup's place in the dispatch. */
  readonly groupId: Vector<'u32', 3>;
}

export interface VertexInvocation {
  readonly vertexIndex: Vector<'u32', 1>;
  readonly instanceIndex: Vector<'u32', 1>;
}

export interface FragmentInvocation {
  /** x and y in pixels from the top left corner, and z as depth. */
  readonly coord: Vector<'f32', 4>;
  readonly frontFacing: Bool;
}

/** A body with its types erased: the public signatures have checked them. */
export type Body = (...args: unknown[]) => unknown;

const UVEC3 = vectorOf('u32', 3);
const VEC4 = vectorOf('f32', 4);

/**
 * The push constant that tells a traced compute shader how many invocations are wanted (xyz). A row of more
 * workgroups than the device allows is folded into several, and w is then their width. No layout can use the name.
 */
export const EXTENT = '0extent';

export function withExtent(signature: Signature): Signature {
  const fields = { ...signature.push.fields, [EXTENT]: vectorOf('u32', 4) };
  return { ...signature, push: { type: 'struct', fields } };
}

/** `signature` comes from `withExtent`. */
export function traceCompute(signature: Signature, [x, y, z]: Triple, body: Body): string {
  return traceShader('compute', signature, (trace, { [EXTENT]: extent, ...bindings }) => {
    trace.globals.push(`layout(local_size_x = ${x}, local_size_y = ${y}, local_size_z = ${z}) in;`);
    trace.emit(`uvec4 extent = ${codeOf(extent as Symbolic)};`);
    trace.emit('uvec3 group = gl_WorkGroupID;');
    trace.emit('group = uvec3(group.x + group.y * extent.w, extent.w == 0u ? group.y : 0u, group.z);');
    trace.emit('uvec3 id = group * gl_WorkGroupSize + gl_LocalInvocationID;');
    trace.emit('if (any(greaterThanEqual(id, extent.xyz))) return;');
    const invocation = {
      id: named(UVEC3, 'id'),
      index: named(U32, 'id.x'),
      localId: named(UVEC3, 'gl_LocalInvocationID'),
      localIndex: named(U32, 'gl_LocalInvocationIndex'),
      groupId: named(UVEC3, 'group'),
    };
    trace.call(() => body(bindings, invocation));
  });
}

/** Declares one variable for each field, at the locations 0, 1, 2... A matrix takes one for each column. */
function declare(trace: ShaderTrace, direction: 'in' | 'out', fields: Fields): Record<string, Symbolic> {
  let location = 0;
  const between = (trace.stage === 'vertex') === (direction === 'out');
  const values = Object.entries(fields).map(([name, schema]) => {
    const flat = between && schema.type === 'vector' && schema.kind !== 'f32' ? 'flat ' : '';
    const variable = `${direction}_${name}`;
    trace.globals.push(
      `layout(location = ${location}) ${flat}${direction} ${trace.typeOf(schema)} ${variable};`,
    );
    location += schema.type === 'matrix' ? schema.size : 1;
    return [name, named(schema, variable)] as const;
  });
  return Object.fromEntries(values);
}

export function traceVertex(
  signature: Signature,
  attributes: Fields,
  body: Body,
): { source: string; varyings: Fields } {
  const varyings: Record<string, Schema> = {};
  const source = traceShader('vertex', signature, (trace, bindings) => {
    const invocation = {
      vertexIndex: named(U32, 'uint(gl_VertexIndex)'),
      instanceIndex: named(U32, 'uint(gl_InstanceIndex)'),
    };
    const result = trace.call(() => body(declare(trace, 'in', attributes), bindings, invocation));
    if (typeof result !== 'object' || result === null || !('position' in result)) {
      throw shaderError(`A vertex shader must return { position, ...varyings }, not ${show(result)}.`);
    }
    const { position, ...outputs } = result as Record<string, unknown>;
    checkNames(outputs, "A vertex shader's result");
    trace.emit(`gl_Position = ${coerce(VEC4, position, 'The position that a vertex shader returns')};`);
    trace.emit('gl_PointSize = 1.0;');
    for (const [name, value] of Object.entries(outputs)) {
      const schema = schemaOf(value);
      if (!schema || !('size' in schema) || nameOf(schema) === 'bool') {
        throw shaderError(
          `The varying ${name} must be a shader's number, vector or matrix, not ${show(value)}.`,
        );
      }
      varyings[name] = schema;
      trace.emit(`out_${name} = ${codeOf(value as Symbolic)};`);
    }
    declare(trace, 'out', varyings);
  });
  return { source, varyings };
}

export function traceFragment(signature: Signature, varyings: Fields, body: Body): string {
  return traceShader('fragment', signature, (trace, bindings) => {
    const invocation = { coord: named(VEC4, 'gl_FragCoord'), frontFacing: named(BOOL, 'gl_FrontFacing') };
    const result = trace.call(() => body(declare(trace, 'in', varyings), bindings, invocation));
    const colors = Array.isArray(result) && typeof result[0] !== 'number' ? result : [result];
    declare(trace, 'out', Object.fromEntries(colors.map((_, i) => [i, VEC4])));
    for (const [i, color] of colors.entries()) {
      trace.emit(`out_${i} = ${coerce(VEC4, color, 'The colour that a fragment shader returns')};`);
    }
  });
}
