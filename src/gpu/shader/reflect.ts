/** What a SPIR-V module expects from outside. Memory is described as text, which compares and prints easily. */
import { packingOf, placedFields, type Rules, strideOf } from '../schema/packing.js';
import { type Kind, nameOf, type Schema, type VectorSize, vectorOf } from '../schema/schema.js';
import { type LayoutEntry, STORAGE_FORMATS } from './layout.js';
import { Decoration, Op, Spirv, StorageClass, stringAt, type Type, type Variable } from './spirv.js';
import type { Triple } from './stages.js';
import type { ShaderStage } from './trace.js';

export interface ShaderResource {
  readonly set: number;
  readonly binding: number;
  readonly names: readonly string[];
  /** Comparable with `describeEntry`. */
  readonly description: string;
  readonly write: boolean;
}

export interface Reflection {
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
}

const MODELS = { vertex: 0, fragment: 4, compute: 5 };
const IMAGE_FORMATS: Record<number, string> = { 1: 'rgba32f', 2: 'rgba16f', 3: 'r32f', 4: 'rgba8' };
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
      return ['sampler2D'];
    case 'storageTexture':
      return [`${STORAGE_FORMATS[entry.format]} image2D`];
    case 'storage': {
      const parts = partsOfSchema(entry.schema, 'std430');
      return [`buffer { ${list('', parts, strideOf(entry.schema), 0)} }`, `buffer { ${parts.join(', ')} }`];
    }
    default:
      return [`uniform { ${partsOfSchema(entry.schema, 'std140').join(', ')} }`];
  }
}

function vectorName(spirv: Spirv, type: Type): string {
  const [scalar, size] =
    type.op === Op.TypeVector ? [spirv.type(type.operands[0]), type.operands[1]] : [type, 1];
  const kind: Kind = scalar.op === Op.TypeFloat ? 'f32' : scalar.operands[1] ? 'i32' : 'u32';
  return nameOf(vectorOf(kind, size as VectorSize));
}

type MemberDecoration = (decoration: number) => number | undefined;

function partsOfType(spirv: Spirv, type: Type, at = 0, member: MemberDecoration = () => undefined): string[] {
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
  const image = type.op === Op.TypeSampledImage ? spirv.type(type.operands[0]) : type;
  const [texel, dimension, depth, arrayed, multisampled, sampled, format = 0] = image.operands;
  const plain = dimension === 1 && depth !== 1 && !arrayed && !multisampled;
  if (image.op === Op.TypeImage && plain && spirv.type(texel).op === Op.TypeFloat) {
    if (image !== type) return 'sampler2D';
    if (sampled === 2) return `${IMAGE_FORMATS[format] ?? 'another format of'} image2D`;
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
    write: !readOnly && /^buffer|image2D$/.test(description),
  };
}

/** The vectors that make up a type, each of which takes one location. */
function vectorsOf(spirv: Spirv, type: Type): string[] {
  const [inner, count] = type.operands;
  if (type.op === Op.TypeStruct) return type.operands.flatMap((id) => vectorsOf(spirv, spirv.type(id)));
  if (type.op !== Op.TypeMatrix && type.op !== Op.TypeArray) return [vectorName(spirv, type)];
  const length = type.op === Op.TypeMatrix ? count! : spirv.constant(count);
  return Array.from({ length }, () => vectorsOf(spirv, spirv.type(inner))).flat();
}

function locationsOf(spirv: Spirv, storage: number): Map<number, string> {
  const locations = new Map<number, string>();
  for (const { id, type } of spirv.variables(storage)) {
    const first =
      spirv.decoration(id, Decoration.Location) ?? spirv.decoration(type.id, Decoration.Location, 0);
    if (first !== undefined) vectorsOf(spirv, type).forEach((name, i) => locations.set(first + i, name));
  }
  return locations;
}

function bytesOfType(spirv: Spirv, { op, operands }: Type): number {
  const [inner, count = 1] = operands;
  if (op === Op.TypeStruct) return operands.reduce((sum, id) => sum + bytesOfType(spirv, spirv.type(id)), 0);
  if (op === Op.TypeVector) return count === 2 ? 8 : 16;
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

/** Gives nothing if the module has no `main` for `stage`. */
export function reflect(words: Uint32Array, stage: ShaderStage): Reflection | undefined {
  const spirv = new Spirv(words);
  const main = spirv
    .all(Op.EntryPoint)
    .find((operands) => operands[0] === MODELS[stage] && stringAt(operands.subarray(2)) === 'main');
  if (!main) return undefined;
  const { UniformConstant, Uniform, StorageBuffer, PushConstant, Workgroup, Input, Output } = StorageClass;
  return {
    capabilities: spirv.all(Op.Capability).map(([capability]) => capability!),
    extensions: spirv.all(Op.Extension).map(stringAt),
    resources: spirv
      .variables(UniformConstant, Uniform, StorageBuffer)
      .map((each) => resourceOf(spirv, each)),
    push: spirv.variables(PushConstant).flatMap(({ type }) => partsOfType(spirv, type)),
    inputs: locationsOf(spirv, Input),
    outputs: locationsOf(spirv, Output),
    workgroupSize: workgroupSizeOf(spirv, main[1]),
    sharedBytes: spirv.variables(Workgroup).reduce((sum, { type }) => sum + bytesOfType(spirv, type), 0),
    usesBarrier: spirv.all(Op.ControlBarrier).length > 0,
  };
}
