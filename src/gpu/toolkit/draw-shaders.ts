/** The shaders of a render pipeline, checked against each other and against the vertices. */
import { checkCount, invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import type { GraphicsDescription } from '../../vulkan/pipelines/pipeline.js';
import { checkInteger } from '../schema/input.js';
import { packingOf, placedFields, strideOf } from '../schema/packing.js';
import { type Fields, nameOf, type StructSchema, vectorOf } from '../schema/schema.js';
import { vec2, vec4 } from '../shader/constructors.js';
import { type BindingLayout, type Signature, signatureOf } from '../shader/layout.js';
import { loadModule, loadModuleAsync, type ShaderCode, type ShaderModule } from '../shader/module.js';
import { type Body, traceFragment, traceVertex, type VertexInvocation } from '../shader/stages.js';
import { shaderError, type ShaderStage } from '../shader/trace.js';
import { pipelineLayout } from './arguments.js';
import { checkVertexSchema } from './mesh.js';

/** The stages between the vertex and the fragment shader. They are written in GLSL or SPIR-V. */
export interface PrimitiveStages {
  /** Decides how finely each patch is divided. It needs `tessEvaluation`, and the feature `tessellationShader`. */
  readonly tessControl?: ShaderCode;
  /** Places each vertex that tessellation makes. */
  readonly tessEvaluation?: ShaderCode;
  /** With tessellation, the number of vertices in each patch of the mesh. The default is 3. */
  readonly patchSize?: number;
  /** Turns each primitive into any number of others. It needs the feature `geometryShader`. */
  readonly geometry?: ShaderCode;
}

export interface DrawSource extends PrimitiveStages {
  readonly layout?: BindingLayout;
  readonly vertices?: StructSchema;
  readonly instances?: StructSchema;
  readonly vertex?: Body | ShaderCode;
  readonly fragment?: Body | ShaderCode;
}

export interface DrawShaders {
  readonly layout: BindingLayout;
  readonly signature: Signature;
  readonly vertices: StructSchema | undefined;
  readonly instances: StructSchema | undefined;
  /** The number of vertices, if the pipeline itself knows it. */
  readonly count: number | undefined;
  readonly colors: number;
  /** In the order that they run. */
  readonly modules: readonly ShaderModule[];
  readonly description: Omit<GraphicsDescription, 'colors'>;
}

/** One triangle that covers the viewport. */
function fullscreen(_attributes: unknown, _bindings: unknown, { vertexIndex }: VertexInvocation): unknown {
  const uv = vec2(vertexIndex.and(2), vertexIndex.and(1).mul(2));
  return { position: vec4(uv.mul([2, -2]).add([-1, 1]), 0, 1), uv };
}

/** Fields take the locations 0, 1, 2..., the vertex's before the instance's. */
function vertexBuffers(
  { limits }: Context,
  { vertices, instances }: DrawSource,
  vertex: ShaderModule,
): GraphicsDescription['vertexBuffers'] {
  const offered: string[] = [];
  const buffers = [vertices, instances].flatMap((schema, perInstance) => {
    if (!schema) return [];
    checkCount("A vertex's size in bytes", strideOf(schema), limits.maxVertexInputBindingStride);
    const attributes = placedFields(schema, 'std430').flatMap(({ schema: field, offset }) => {
      if (!('size' in field)) return [];
      const type = field.type === 'vector' ? (field.kind as 'f32' | 'i32' | 'u32') : 'f32';
      return Array.from({ length: field.type === 'matrix' ? field.size : 1 }, (_, column) => ({
        location: offered.push(nameOf(vectorOf(type, field.size))) - 1,
        offset: offset + column * packingOf(field, 'std430').stride,
        type,
        count: field.size,
      }));
    });
    const used = attributes.filter(({ location }) => vertex.inputs.has(location));
    return { stride: strideOf(schema), perInstance: perInstance === 1, attributes: used };
  });
  checkCount('The number of vertex attributes', offered.length, limits.maxVertexInputAttributes);
  checkInputs(vertex, new Map(offered.entries()), "the vertices' schema");
  return buffers;
}

/** A stage may read the first components of what the one before it writes. */
function startsWith(written: string, read: string): boolean {
  const [long, short] = [written, read].map((type) =>
    type.replace(/^([fiu])32$/, '$1vec1').replace(/^f/, ''),
  );
  return long!.slice(0, -1) === short!.slice(0, -1) && long! > short!;
}

function checkInputs(
  { inputs, stage }: ShaderModule,
  offered: ShaderModule['outputs'],
  source: string,
): void {
  for (const [location, type] of inputs) {
    const given = offered.get(location) ?? 'nothing';
    if (given === type || (stage !== 'vertex' && startsWith(given, type))) continue;
    throw shaderError(
      `The ${stage} shader reads ${type} at location ${location}, but ${source} has ${given} there.`,
    );
  }
}

function checkOutputs({ limits }: Context, modules: readonly ShaderModule[]): void {
  const components = Math.min(limits.maxVertexOutputComponents, limits.maxFragmentInputComponents);
  for (const [index, module] of modules.entries()) {
    const { stage, outputs } = module;
    const [before, span] = [modules[index - 1], Math.max(-1, ...outputs.keys()) + 1];
    if (before) checkInputs(module, before.outputs, `the ${before.stage} shader`);
    if (stage !== 'fragment') {
      checkCount('The number of varyings', span, components / 4 - 2); // The built-ins take two.
      continue;
    }
    checkCount('The number of colours', span, limits.maxColorAttachments);
    if (span !== outputs.size || [...outputs.values()].some((type) => /^[iu]/.test(type)))
      throw shaderError('A fragment shader must write floats, at the locations 0, 1, 2 and so on.');
  }
}

/** Checks the source, and turns what is written in TypeScript into GLSL. */
function trace(
  { loopLimit }: Context,
  source: DrawSource,
): { signature: Signature; stages: [ShaderStage, ShaderCode][] } {
  const { layout = {}, vertices, instances, tessControl, tessEvaluation, patchSize, geometry } = source;
  let { vertex = fullscreen as Body, fragment } = source;
  const signature = signatureOf(layout, loopLimit);
  if (vertices !== undefined) checkVertexSchema(vertices, 'vertices');
  if (instances !== undefined) checkVertexSchema(instances, 'instances');
  if ((vertices ?? instances) && !source.vertex)
    throw invalid('A pipeline with vertices needs a vertex shader.');
  if (!source.vertex && !fragment)
    throw invalid('A render pipeline needs a vertex shader, a fragment shader, or both.');
  const twice = Object.keys(instances?.fields ?? {}).find(
    (name) => vertices && Object.hasOwn(vertices.fields, name),
  );
  if (twice) throw invalid(`vertices and instances both have a field named ${twice}.`);
  if (!tessControl !== !tessEvaluation || (patchSize !== undefined && !tessControl))
    throw invalid('Tessellation needs both tessControl and tessEvaluation.');
  if ([tessControl, tessEvaluation, geometry].some((code) => typeof code === 'function'))
    throw invalid('Tessellation and geometry shaders must be { glsl } or { spirv }, not TypeScript.');

  let varyings: Fields | undefined;
  if (typeof vertex === 'function') {
    const traced = traceVertex(signature, { ...vertices?.fields, ...instances?.fields }, vertex);
    [vertex, varyings] = [{ glsl: traced.source }, traced.varyings];
  }
  if (typeof fragment === 'function') {
    if (!varyings)
      throw invalid(
        'A fragment shader in TypeScript needs a vertex shader in TypeScript, to name its inputs.',
      );
    fragment = { glsl: traceFragment(signature, varyings, fragment) };
  }
  const stages = Object.entries({ vertex, tessControl, tessEvaluation, geometry, fragment });
  return { signature, stages: stages.filter(([, code]) => code !== undefined) as never };
}

function link(
  context: Context,
  source: DrawSource,
  signature: Signature,
  modules: ShaderModule[],
): DrawShaders {
  const { layout, vertices, instances, vertex, tessControl, patchSize = 3 } = source;
  const bindings = pipelineLayout(context, signature, modules);
  checkOutputs(context, modules);
  const codes = modules.map(({ stage, words, entryPoint }) => [stage, { words, entryPoint }] as const);
  return {
    layout: { ...layout },
    signature,
    vertices,
    instances,
    modules,
    count: vertex ? undefined : 3,
    colors: modules.find(({ stage }) => stage === 'fragment')?.outputs.size ?? 0,
    description: {
      ...(Object.fromEntries(codes) as Pick<GraphicsDescription, 'vertex'>),
      ...bindings,
      vertexBuffers: vertexBuffers(context, source, modules[0]!),
      patchSize: tessControl && checkInteger(patchSize, 'patchSize', 1),
    },
  };
}

export function buildShaders(context: Context, source: DrawSource): DrawShaders {
  const { signature, stages } = trace(context, source);
  return link(
    context,
    source,
    signature,
    stages.map(([stage, code]) => loadModule(code, stage, signature)),
  );
}

export async function buildShadersAsync(context: Context, source: DrawSource): Promise<DrawShaders> {
  const { signature, stages } = trace(context, source);
  const modules = await Promise.all(stages.map(([stage, code]) => loadModuleAsync(code, stage, signature)));
  return link(context, source, signature, modules);
}
