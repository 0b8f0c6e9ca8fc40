/** The vertex and fragment shaders of a render pipeline, checked against each other and against the vertices. */
import { checkCount, invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/context.js';
import type { GraphicsDescription } from '../../vulkan/pipeline.js';
import { packingOf, placedFields, strideOf } from '../schema/packing.js';
import { type Fields, nameOf, type NumberKind, type StructSchema, vectorOf } from '../schema/schema.js';
import { vec2, vec4 } from '../shader/constructors.js';
import { type BindingLayout, type Signature, signatureOf } from '../shader/layout.js';
import { loadModule, type ShaderModule, type ShaderCode } from '../shader/module.js';
import { type Body, traceFragment, traceVertex, type VertexInvocation } from '../shader/stages.js';
import { shaderError } from '../shader/trace.js';
import { pipelineLayout } from './arguments.js';
import { checkVertexSchema } from './mesh.js';

export interface DrawSource {
  readonly layout?: BindingLayout;
  readonly vertices?: StructSchema;
  readonly instances?: StructSchema;
  readonly vertex?: Body | ShaderCode;
  readonly fragment: Body | ShaderCode;
}

export interface DrawShaders {
  readonly layout: BindingLayout;
  readonly signature: Signature;
  readonly vertices: StructSchema | undefined;
  readonly instances: StructSchema | undefined;
  /** The number of vertices, if the pipeline itself knows it. */
  readonly count: number | undefined;
  readonly colors: number;
  readonly description: Pick<
    GraphicsDescription,
    'vertex' | 'fragment' | 'bindings' | 'pushBytes' | 'vertexBuffers'
  >;
}

/** One triangle that covers the viewport. */
function cover(_attributes: unknown, _bindings: unknown, { vertexIndex }: VertexInvocation): unknown {
  const uv = vec2(vertexIndex.and(2), vertexIndex.and(1).mul(2));
  return { position: vec4(uv.mul([2, -2]).add([-1, 1]), 0, 1), uv };
}

/** Fields take the locations 0, 1, 2..., the vertex's before the instance's. */
function vertexBuffers(
  { limits }: Context,
  { vertices, instances }: DrawSource,
  { inputs }: ShaderModule,
): GraphicsDescription['vertexBuffers'] {
  const offered: string[] = [];
  const buffers = [vertices, instances].flatMap((schema, perInstance) => {
    if (!schema) return [];
    checkCount("A vertex's size in bytes", strideOf(schema), limits.maxVertexInputBindingStride);
    const attributes = placedFields(schema, 'std430').flatMap(({ schema: field, offset }) => {
      if (!('size' in field)) return [];
      const type = field.type === 'vector' ? (field.kind as NumberKind) : 'f32';
      return Array.from({ length: field.type === 'matrix' ? field.size : 1 }, (_, column) => ({
        location: offered.push(nameOf(vectorOf(type, field.size))) - 1,
        offset: offset + column * packingOf(field, 'std430').stride,
        type,
        count: field.size,
      }));
    });
    const used = attributes.filter(({ location }) => inputs.has(location));
    return { stride: strideOf(schema), perInstance: perInstance === 1, attributes: used };
  });
  checkCount('The number of vertex attributes', offered.length, limits.maxVertexInputAttributes);
  checkInputs(inputs, new Map(offered.entries()), 'vertex', "the vertices' schema");
  return buffers;
}

function checkInputs(
  inputs: ShaderModule['inputs'],
  offered: ShaderModule['outputs'],
  stage: string,
  source: string,
): void {
  for (const [location, type] of inputs) {
    const given = offered.get(location) ?? 'nothing';
    if (given === type) continue;
    throw shaderError(
      `The ${stage} shader reads ${type} at location ${location}, but ${source} has ${given} there.`,
    );
  }
}

function checkOutputs({ limits, features }: Context, vertex: ShaderModule, fragment: ShaderModule): void {
  const span = ({ outputs }: ShaderModule): number => Math.max(-1, ...outputs.keys()) + 1;
  const components = Math.min(limits.maxVertexOutputComponents, limits.maxFragmentInputComponents);
  checkCount('The number of varyings', span(vertex), components / 4 - 2); // The built-ins take two.
  checkCount('The number of colours', span(fragment), limits.maxColorAttachments);
  checkInputs(fragment.inputs, vertex.outputs, 'fragment', 'the vertex shader');
  if (
    span(fragment) !== fragment.outputs.size ||
    [...fragment.outputs.values()].some((type) => /^[iu]/.test(type))
  ) {
    throw shaderError('A fragment shader must write floats, at the locations 0, 1, 2 and so on.');
  }
  const writes = ({ resources }: ShaderModule): boolean => resources.some(({ write }) => write);
  if (
    (writes(vertex) && !features.vertexPipelineStoresAndAtomics) ||
    (writes(fragment) && !features.fragmentStoresAndAtomics)
  ) {
    throw shaderError('This device cannot write to storage from this stage. In GLSL, mark storage readonly.');
  }
}

export function buildShaders(context: Context, source: DrawSource): DrawShaders {
  const { layout = {}, vertices, instances, vertex = cover as Body, fragment } = source;
  const signature = signatureOf(layout);
  if (vertices !== undefined) checkVertexSchema(vertices, 'vertices');
  if (instances !== undefined) checkVertexSchema(instances, 'instances');
  if ((vertices ?? instances) && vertex === cover)
    throw invalid('A pipeline with vertices needs a vertex shader.');
  const twice = Object.keys(instances?.fields ?? {}).find(
    (name) => vertices && Object.hasOwn(vertices.fields, name),
  );
  if (twice) throw invalid(`vertices and instances both have a field named ${twice}.`);

  let [vertexCode, fragmentCode] = [vertex as ShaderCode, fragment as ShaderCode];
  let varyings: Fields | undefined;
  if (typeof vertex === 'function') {
    const traced = traceVertex(signature, { ...vertices?.fields, ...instances?.fields }, vertex);
    [vertexCode, varyings] = [{ glsl: traced.source }, traced.varyings];
  }
  if (typeof fragment === 'function') {
    if (!varyings)
      throw invalid(
        'A fragment shader in TypeScript needs a vertex shader in TypeScript, to name its inputs.',
      );
    fragmentCode = { glsl: traceFragment(signature, varyings, fragment) };
  }
  const modules = [
    loadModule(vertexCode, 'vertex', signature),
    loadModule(fragmentCode, 'fragment', signature),
  ] as const;
  checkOutputs(context, ...modules);
  return {
    layout: { ...layout },
    signature,
    vertices,
    instances,
    count: vertex === cover ? 3 : undefined,
    colors: modules[1].outputs.size,
    description: {
      vertex: modules[0].words,
      fragment: modules[1].words,
      vertexBuffers: vertexBuffers(context, source, modules[0]),
      ...pipelineLayout(context, signature, modules),
    },
  };
}
