/** What a SPIR-V module expects from outside. Memory is described as text, which compares and prints easily. */
import { packingOf, placedFields, type Rules, strideOf } from '../schema/packing.js';
import { nameOf, type Schema, VECTOR_PREFIX } from '../schema/schema.js';
import type { LayoutEntry } from './layout.js';
import { Decoration, Op, Spirv, StorageClass, stringAt, type SpirvType, type Variable } from './spirv.js';
import type { Triple } from './stages.js';
import { glslTypeOf } from './textures.js';
import { shaderError, type ShaderStage } from './trace.js';

export interface ShaderResource {
  readonly set: number;
  readonly binding: number;
  readonly names: readonly string[];
  /** Comparable with `describeEntry`. */
  readonly description: string;
  readonly write: boolean;
}

export interface Reflection {
  readonly entryPoint: string;
  readonly capabilities: readonly number[];
  readonly extensions: readonly string[];
  readonly resources: readonly ShaderResource[];
  /** Comparable with `partsOfSchema`. */
  readonly push: readonly string[];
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
const IMAGE_FORMATS: Record<number, string> = { 1: 'rgba32f', 2: 'rgba16f', 3: 'r32f', 4: 'rgba8' };
const IMAGE_DIMENSIONS = ['1D', '2D', '3D', 'Cube'];
const [LOCAL_SIZE, LOCAL_SIZE_ID, WORKGROUP_SIZE] = [17, 38, 25];

function list(count: number | '', parts: string[], stride: number | undefined, at: number): string {
  return `[${parts.join(', ')}; ${count && `${count} times, `}every ${stride} bytes] at ${at}`;
}

/** The numbers, vectors and arrays in a value, each with its offset. How structs group them does not matter. */
export function partsOfSchema(schema: Schema, rules: Rules, at = 0): string[] {
  const { stride } = packingOf(schema, rules);
  switch (schema.type) {
    case 'vector':
      return [`${nameOf(schema)} at ${at}`];
    case 'matrix':
      return [list(schema.size, [`vec${schema.size} at 0`], stride, at)];
    case 'array':
      return [list(schema.count, partsOfSchema(schema.element, rules), stride, at)];
    case 'struct':
      return placedFields(schema, rules).flatMap((field) =>
        partsOfSchema(field.schema, rules, at + field.offset),
      );
  }
}

/** The descriptions of the resources that fit a layout's entry. A storage block may also be a single element. */
export function describeEntry(entry: LayoutEntry): string[] {
  switch (entry.entry) {
    case 'sampled':
    case 'storageTexture':
      return [glslTypeOf(entry)];
    case 'storage': {
      const parts = partsOfSchema(entry.schema, 'std430');
      return [`buffer { ${list('', parts, strideOf(entry.schema), 0)} }`, `buffer { ${parts.join(', ')} }`];
    }
    default:
      return [`uniform { ${partsOfSchema(entry.schema, 'std140').join(', ')} }`];
  }
}

function vectorName(spirv: Spirv, type: SpirvType): string {
  const [scalar, size] =
    type.op === Op.TypeVector ? [spirv.type(type.operands[0]), type.operands[1]] : [type, 1];
  const [bits, signed] = scalar.operands;
  const kind = `${scalar.op === Op.TypeFloat ? 'f' : signed ? 'i' : 'u'}${bits}`;
  const prefixes: Record<string, string> = VECTOR_PREFIX;
  return size === 1 ? kind : `${prefixes[kind] ?? kind}vec${size}`;
}

type MemberDecoration = (decoration: number) => number | undefined;

function partsOfType(
  spirv: Spirv,
  type: SpirvType,
  at = 0,
  member: MemberDecoration = () => undefined,
): string[] {
  const [inner, count] = type.operands;
  switch (type.op) {
    case Op.TypeStruct:
      return type.operands.flatMap((id, index) => {
        const decorations: MemberDecoration = (decoration) => spirv.decoration(type.id, decoration, index);
        return partsOfType(spirv, spirv.type(id), at + (decorations(Decoration.Offset) ?? 0), decorations);
      });
    case Op.TypeArray:
    case Op.TypeRuntimeArray: {
      const length = type.op === Op.TypeArray ? spirv.constant(count) : '';
      const parts = partsOfType(spirv, spirv.type(inner), 0, member);
      return [list(length, parts, spirv.decoration(type.id, Decoration.ArrayStride), at)];
    }
    case Op.TypeMatrix: {
      const order = member(Decoration.RowMajor) === undefined ? '' : 'row-major ';
      return [
        order + list(count!, partsOfType(spirv, spirv.type(inner)), member(Decoration.MatrixStride), at),
      ];
    }
    default:
      return [`${vectorName(spirv, type)} at ${at}`];
  }
}

function describe(spirv: Spirv, { storage, type }: Variable): string {
  if (type.op === Op.TypeStruct) {
    const uniform =
      storage === StorageClass.Uniform && spirv.decoration(type.id, Decoration.BufferBlock) === undefined;
    return `${uniform ? 'uniform' : 'buffer'} { ${partsOfType(spirv, type).join(', ')} }`;
  }
  const list = type.op === Op.TypeArray ? `[${spirv.constant(type.operands[1])}]` : '';
  const one = list ? spirv.type(type.operands[0]) : type;
  const image = one.op === Op.TypeSampledImage ? spirv.type(one.operands[0]) : one;
  const [texel, dimension = 0, depth, arrayed, multisampled, sampled, format = 0] = image.operands;
  const shape = IMAGE_DIMENSIONS[dimension];
  if (image.op === Op.TypeImage && shape && spirv.type(texel).op === Op.TypeFloat) {
    const suffix = `${shape}${multisampled ? 'MS' : ''}${arrayed ? 'Array' : ''}`;
    if (image !== one) return `sampler${suffix}${depth === 1 ? 'Shadow' : ''}${list}`;
    if (sampled === 2) return `${IMAGE_FORMATS[format] ?? 'another format of'} image${suffix}${list}`;
  }
  return 'a kind of resource that no layout offers';
}

function resourceOf(spirv: Spirv, variable: Variable): ShaderResource {
  const { id, type } = variable;
  const description = describe(spirv, variable);
  const marked = (target: number, member?: number): boolean =>
    spirv.decoration(target, Decoration.NonWritable, member) !== undefined;
  const readOnly =
    marked(id) || (type.op === Op.TypeStruct && type.operands.every((_, i) => marked(type.id, i)));
  return {
    set: spirv.decoration(id, Decoration.DescriptorSet) ?? 0,
    binding: spirv.decoration(id, Decoration.Binding) ?? 0,
    names: [...spirv.names(id), ...spirv.names(type.id)],
    description,
    write: !readOnly && /^buffer| image\w+$/.test(description),
  };
}

/** The vectors that make up a type, each of which takes one location. */
function vectorsOf(spirv: Spirv, type: SpirvType): string[] {
  const [inner, count] = type.operands;
  if (type.op === Op.TypeStruct) return type.operands.flatMap((id) => vectorsOf(spirv, spirv.type(id)));
  if (type.op !== Op.TypeMatrix && type.op !== Op.TypeArray) return [vectorName(spirv, type)];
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
