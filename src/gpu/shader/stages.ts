/** The inputs and outputs of each stage, around a body written in TypeScript. */
import { checkNames, show } from '../schema/input.js';
import { type Fields, vectorOf } from '../schema/schema.js';
import { traceShader } from './bindings.js';
import type { Signature } from './layout.js';
import { BOOL, codeOf, coerce, global, schemaOf, type Symbolic, U32 } from './symbolic.js';
import { shaderError, type ShaderTrace, userSite } from './trace.js';
import type { Bool, Vector } from './types.js';

export type Triple = readonly [number, number, number];

/** The built-in values of a compute shader. */
export interface ComputeInvocation {
  /** This invocation's position in the whole dispatch. */
  readonly id: Vector<'u32', 3>;
  /** The same as `id.x`. */
  readonly index: Vector<'u32', 1>;
  /** Its position in its workgroup. */
  readonly localId: Vector<'u32', 3>;
  /** `localId` as one number. */
  readonly localIndex: Vector<'u32', 1>;
  /** Its workgroup's position in the dispatch. */
  readonly groupId: Vector<'u32', 3>;
  /** How many invocations a subgroup has. */
  readonly subgroupSize: Vector<'u32', 1>;
  /** Its position in its subgroup. */
  readonly subgroupLane: Vector<'u32', 1>;
  /** Its subgroup's position in the workgroup. */
  readonly subgroupId: Vector<'u32', 1>;
  /** How many subgroups the workgroup has. */
  readonly subgroupCount: Vector<'u32', 1>;
}

/** The built-in values of a vertex shader. */
export interface VertexInvocation {
  /** The vertex's index in the mesh. */
  readonly vertexIndex: Vector<'u32', 1>;
  /** Which instance is being drawn, from 0. */
  readonly instanceIndex: Vector<'u32', 1>;
}

/** The built-in values of a fragment shader. */
export interface FragmentInvocation {
  /** x and y in pixels from the top left corner, and z as depth. */
  readonly coord: Vector<'f32', 4>;
  /** Whether the front of the triangle is seen. */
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
    trace.globals.push(
      `layout(local_size_x = ${x}, local_size_y = ${y}, local_size_z = ${z}) in;`,
      'uvec3 group, id;',
    );
    trace.emit(`uvec4 extent = ${codeOf(extent as Symbolic)};`);
    trace.emit('group = gl_WorkGroupID;');
    trace.emit('group = uvec3(group.x + group.y * extent.w, extent.w == 0u ? group.y : 0u, group.z);');
    trace.emit('id = group * gl_WorkGroupSize + gl_LocalInvocationID;');
    trace.emit('if (any(greaterThanEqual(id, extent.xyz))) return;');
    const invocation = {
      id: global(UVEC3, 'id'),
      index: global(U32, 'id.x'),
      localId: global(UVEC3, 'gl_LocalInvocationID'),
      localIndex: global(U32, 'gl_LocalInvocationIndex'),
      groupId: global(UVEC3, 'group'),
      subgroupSize: global(U32, 'gl_SubgroupSize'),
      subgroupLane: global(U32, 'gl_SubgroupInvocationID'),
      subgroupId: global(U32, 'gl_SubgroupID'),
      subgroupCount: global(U32, 'gl_NumSubgroups'),
    };
    if (trace.call(() => body(bindings, invocation)) === undefined || trace.stores > 0) return;
    const message = 'This program returns a value, which goes nowhere, and stores nothing: use .set().';
    trace.doubts.clear();
    trace.doubts.set(body, { message, site: userSite() });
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
    return [name, global(schema, variable)] as const;
  });
  return Object.fromEntries(values);
}

function varyingsOf(outputs: Record<string, unknown>): Fields {
  checkNames(outputs, "A vertex shader's result");
  const fields = Object.entries(outputs).map(([name, value]) => {
    const schema = schemaOf(value);
    if (schema?.type === 'matrix' || (schema?.type === 'vector' && schema.kind.endsWith('32')))
      return [name, schema] as const;
    throw shaderError(
      `The varying ${name} must be a shader's 32-bit number, vector or matrix, not ${show(value)}.`,
    );
  });
  return Object.fromEntries(fields);
}

export function traceVertex(
  signature: Signature,
  attributes: Fields,
  body: Body,
): { source: string; varyings: Fields } {
  let varyings: Fields | undefined;
  const source = traceShader('vertex', signature, (trace, bindings) => {
    const invocation = {
      vertexIndex: global(U32, 'uint(gl_VertexIndex)'),
      instanceIndex: global(U32, 'uint(gl_InstanceIndex)'),
    };
    trace.frame.result = (result) => {
      if (typeof result !== 'object' || result === null || !('position' in result)) {
        throw shaderError(`A vertex shader must return { position, ...varyings }, not ${show(result)}.`);
      }
      const { position, ...outputs } = result as Record<string, unknown>;
      trace.emit(`gl_Position = ${coerce(VEC4, position, 'The position that a vertex shader returns')};`);
      trace.emit('gl_PointSize = 1.0;');
      varyings ??= varyingsOf(outputs);
      for (const name of Object.keys({ ...varyings, ...outputs })) {
        const schema = varyings[name];
        if (!schema) throw shaderError(`The varying ${name} is missing from an earlyReturn().`);
        trace.emit(`out_${name} = ${coerce(schema, outputs[name], `The varying ${name}`)};`);
      }
      return '';
    };
    trace.frame.result(trace.call(() => body(declare(trace, 'in', attributes), bindings, invocation)));
    declare(trace, 'out', varyings!);
  });
  return { source, varyings: varyings! };
}

export function traceFragment(signature: Signature, varyings: Fields, body: Body): string {
  return traceShader('fragment', signature, (trace, bindings) => {
    const invocation = { coord: global(VEC4, 'gl_FragCoord'), frontFacing: global(BOOL, 'gl_FrontFacing') };
    let length: number | undefined;
    trace.frame.result = (result = []) => {
      const several = Array.isArray(result) && typeof result[0] !== 'number';
      const colors: unknown[] = several ? result : [result];
      if (colors.length !== (length ??= colors.length))
        throw shaderError(
          `A fragment shader returns ${length} colours in one place and ${colors.length} in another.`,
        );
      for (const [i, color] of colors.entries()) {
        trace.emit(`out_${i} = ${coerce(VEC4, color, 'The colour that a fragment shader returns')};`);
      }
      return '';
    };
    trace.frame.result(trace.call(() => body(declare(trace, 'in', varyings), bindings, invocation)));
    declare(trace, 'out', Object.fromEntries(Array.from({ length: length! }, (_, i) => [i, VEC4])));
  });
}
