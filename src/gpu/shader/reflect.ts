/** What a SPIR-V module expects from outside. */
import { describeParts, nameOfNumbers, numbersOf, type Part, partsOfType } from './blocks.js';
import { Decoration, Op, Spirv, type SpirvType, StorageClass, stringAt, type Variable } from './spirv.js';
import type { Triple } from './stages.js';
import { shaderError, type ShaderStage } from './trace.js';

interface Block {
  readonly kind: 'uniform' | 'storage';
  readonly parts: readonly Part[];
}

/** An image, a sampler, or both. */
interface Opaque {
  readonly kind: 'sampled' | 'storageTexture' | 'sampler';
  /** How its GLSL type ends, such as `2DArray` or `Buffer`. */
  readonly shape: string;
  /** The kind of number in its texels. */
  readonly texel: string;
  /** This and `compare` are unset where the shader leaves them open. */
  readonly format?: string | undefined;
  readonly compare?: boolean | undefined;
}

export type ShaderResource = (Block | Opaque) & {
  readonly set: number;
  readonly binding: number;
  /** Set for an array of descriptors. It is infinite if the layout decides it. */
  readonly count: number | undefined;
  readonly names: readonly string[];
  /** For error messages, much as GLSL would declare it. */
  readonly description: string;
  readonly write: boolean;
};

export interface Reflection {
  readonly entryPoint: string;
  readonly capabilities: readonly number[];
  readonly extensions: readonly string[];
  readonly resources: readonly ShaderResource[];
  readonly push: readonly Part[];
  /** The name of the type at each location. */
  readonly inputs: ReadonlyMap<number, string>;
  readonly outputs: ReadonlyMap<number, string>;
  readonly workgroupSize: Triple;
  readonly sharedBytes: number;
  readonly usesBarrier: boolean;
  /** It discards fragments, or sets their depth or their sample mask. */
  readonly affectsDepth: boolean;
  /** It indexes an array of samplers by something other than a constant. */
  readonly indexesSamplers: boolean;
  /** The execution modes that the entry point declares. */
  readonly modes: readonly number[];
}

const MODELS = { vertex: 0, tessControl: 1, tessEvaluation: 2, geometry: 3, fragment: 4, compute: 5 };
const IMAGE_FORMATS: Record<number, string> = {
  ...{ 1: 'rgba32f', 2: 'rgba16f', 3: 'r32f', 4: 'rgba8', 6: 'rg32f' },
  ...{ 21: 'rgba32i', 24: 'r32i', 25: 'rg32i', 30: 'rgba32ui', 33: 'r32ui', 35: 'rg32ui' },
};
const IMAGE_DIMENSIONS = ['1D', '2D', '3D', 'Cube', 'Rect', 'Buffer', 'Subpass'];
const [LOCAL_SIZE, LOCAL_SIZE_ID, WORKGROUP_SIZE] = [17, 38, 25];

function opaqueOf(spirv: Spirv, type: SpirvType): Opaque {
  if (type.op === Op.TypeSampler) return { kind: 'sampler', shape: '2D', texel: 'f32' };
  const image = type.op === Op.TypeSampledImage ? spirv.type(type.operands[0]) : type;
  const [texel, dimension = -1, depth, arrayed, multisampled, sampled, format] = image.operands;
  return {
    kind: sampled === 2 ? 'storageTexture' : 'sampled',
    shape: `${IMAGE_DIMENSIONS[dimension] ?? 'Unknown'}${multisampled ? 'MS' : ''}${arrayed ? 'Array' : ''}`,
    texel: numbersOf(spirv, spirv.type(texel)).kind,
    format: format ? (IMAGE_FORMATS[format] ?? `format ${format}`) : undefined,
    // Only a combined image says how its sampler is used, and 2 means that the compiler did not know.
    compare: image === type || depth === 2 ? undefined : depth === 1,
  };
}

function describe(resource: Block | Opaque): string {
  if ('parts' in resource)
    return `${resource.kind === 'storage' ? 'buffer' : 'uniform'} { ${describeParts(resource.parts)} }`;
  const { kind, shape, texel, format, compare } = resource;
  if (kind === 'sampler') return kind;
  const type = `${texel[0]!.replace('f', '')}${kind === 'sampled' ? 'sampler' : 'image'}${shape}`;
  return `${format ? `${format} ` : ''}${type}${compare ? 'Shadow' : ''}`;
}

function resourceOf(spirv: Spirv, { id, storage, type: declared }: Variable): ShaderResource {
  const many = declared.op === Op.TypeArray || declared.op === Op.TypeRuntimeArray;
  const type = many ? spirv.type(declared.operands[0]) : declared;
  const count = many ? spirv.constant(declared.operands[1]) || Infinity : undefined;
  const has = (target: number, decoration: number, member?: number): boolean =>
    spirv.decoration(target, decoration, member) !== undefined;
  const uniform = storage === StorageClass.Uniform && !has(type.id, Decoration.BufferBlock);
  const resource: Block | Opaque =
    type.op === Op.TypeStruct
      ? { kind: uniform ? 'uniform' : 'storage', parts: partsOfType(spirv, type) }
      : opaqueOf(spirv, type);
  const readOnly =
    has(id, Decoration.NonWritable) ||
    (type.op === Op.TypeStruct && type.operands.every((_, i) => has(type.id, Decoration.NonWritable, i)));
  return {
    ...resource,
    set: spirv.decoration(id, Decoration.DescriptorSet) ?? 0,
    binding: spirv.decoration(id, Decoration.Binding) ?? 0,
    count,
    names: [...spirv.names(id), ...spirv.names(type.id)],
    description: describe(resource) + (count ? `[${count < Infinity ? count : ''}]` : ''),
    write: !readOnly && resource.kind.startsWith('storage'),
  };
}

/** The vectors that make up a type, each of which takes one location. */
function vectorsOf(spirv: Spirv, type: SpirvType): string[] {
  const [inner, count] = type.operands;
  if (type.op === Op.TypeStruct) return type.operands.flatMap((id) => vectorsOf(spirv, spirv.type(id)));
  if (type.op !== Op.TypeMatrix && type.op !== Op.TypeArray) return [nameOfNumbers(numbersOf(spirv, type))];
  const length = type.op === Op.TypeMatrix ? count! : spirv.constant(count);
  return Array.from({ length }, () => vectorsOf(spirv, spirv.type(inner))).flat();
}

/** With `perVertex`, all but a patch's variables are arrays with one element for each vertex. */
function locationsOf(spirv: Spirv, variables: Variable[], perVertex: boolean): Map<number, string> {
  const locations = new Map<number, string>();
  for (const { id, type: declared } of variables) {
    const patch =
      (spirv.decoration(id, Decoration.Patch) ?? spirv.decoration(declared.id, Decoration.Patch, 0)) !==
      undefined;
    const type = perVertex && !patch ? spirv.type(declared.operands[0]) : declared;
    const first =
      spirv.decoration(id, Decoration.Location) ?? spirv.decoration(type.id, Decoration.Location, 0);
    if (first !== undefined)
      vectorsOf(spirv, type).forEach((name, i) => locations.set(first + i, patch ? `patch ${name}` : name));
  }
  return locations;
}

function bytesOfType(spirv: Spirv, { op, operands }: SpirvType): number {
  const [inner, count = 1] = operands;
  if (op === Op.TypeStruct) return operands.reduce((sum, id) => sum + bytesOfType(spirv, spirv.type(id)), 0);
  if (op === Op.TypeFloat || op === Op.TypeInt) return inner! / 8;
  if (op === Op.TypeVector) return (count === 2 ? 2 : 4) * bytesOfType(spirv, spirv.type(inner));
  if (op === Op.TypeMatrix) return count * bytesOfType(spirv, spirv.type(inner));
  return op === Op.TypeArray ? spirv.constant(count) * bytesOfType(spirv, spirv.type(inner)) : 4;
}

function workgroupSizeOf(spirv: Spirv, entryPoint: number | undefined): Triple {
  const mode = (op: number, wanted: number): number[] | undefined =>
    spirv
      .all(op)
      .map((operands) => [...operands])
      .find(([id, given]) => id === entryPoint && given === wanted)
      ?.slice(2);
  const [x = 1, y = 1, z = 1] =
    spirv.builtInConstant(WORKGROUP_SIZE) ??
    mode(Op.ExecutionModeId, LOCAL_SIZE_ID)?.map((id) => spirv.constant(id)) ??
    mode(Op.ExecutionMode, LOCAL_SIZE) ??
    [];
  return [x, y, z];
}

/** The entry point that is called `name`. Without a name: `main`, or else the stage's only one. */
function entryPointOf(
  spirv: Spirv,
  stage: ShaderStage,
  name?: string,
): { id: number; name: string; interface: number[] } {
  const entries = spirv
    .all(Op.EntryPoint)
    .filter(([model]) => model === MODELS[stage])
    .map((operands) => {
      const name = stringAt(operands.subarray(2));
      return {
        id: operands[1]!,
        name,
        interface: [...operands.subarray(3 + (Buffer.byteLength(name) >> 2))],
      };
    });
  const found =
    name === undefined && entries.length === 1
      ? entries[0]
      : entries.find((each) => each.name === (name ?? 'main'));
  if (found) return found;
  const others =
    entries.length > 0 ? ` Set entryPoint to one of ${entries.map((each) => each.name).join(', ')}.` : '';
  throw shaderError(`This SPIR-V has no ${stage} entry point named ${name ?? 'main'}.${others}`);
}

export function reflect(words: Uint32Array, stage: ShaderStage, name?: string): Reflection {
  const spirv = new Spirv(words);
  const entry = entryPointOf(spirv, stage, name);
  const { UniformConstant, Uniform, StorageBuffer, PushConstant, Workgroup, Input, Output } = StorageClass;
  // Where entry points share a module, each needs only what it uses.
  const used = spirv.all(Op.EntryPoint).length > 1 ? spirv.usedBy(entry.id) : undefined;
  const variables = (...classes: number[]): Variable[] =>
    spirv.variables(...classes).filter(({ id }) => !used || used.has(id) || entry.interface.includes(id));
  const samplers = new Set(variables(UniformConstant).map(({ id }) => id));
  return {
    entryPoint: entry.name,
    capabilities: spirv.all(Op.Capability).map(([capability]) => capability!),
    extensions: spirv.all(Op.Extension).map(stringAt),
    resources: variables(UniformConstant, Uniform, StorageBuffer).map((each) => resourceOf(spirv, each)),
    push: variables(PushConstant).flatMap(({ type }) => partsOfType(spirv, type)),
    inputs: locationsOf(spirv, variables(Input), stage !== 'vertex' && stage !== 'fragment'),
    outputs: locationsOf(spirv, variables(Output), stage === 'tessControl'),
    workgroupSize: workgroupSizeOf(spirv, entry.id),
    sharedBytes: variables(Workgroup).reduce((sum, { type }) => sum + bytesOfType(spirv, type), 0),
    usesBarrier: spirv.all(Op.ControlBarrier).length > 0,
    affectsDepth:
      [Op.Kill, Op.TerminateInvocation, Op.DemoteToHelperInvocation].some((op) => spirv.all(op).length > 0) ||
      variables(Output).some(({ id }) => spirv.decoration(id, Decoration.BuiltIn) !== undefined),
    indexesSamplers: spirv
      .all(Op.AccessChain)
      .some(([, , base, index]) => samplers.has(base!) && Number.isNaN(spirv.constant(index))),
    modes: spirv.all(Op.ExecutionMode).flatMap(([id, mode]) => (id === entry.id ? mode! : [])),
  };
}
