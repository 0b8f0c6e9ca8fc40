/** The memory of a uniform, storage or push constant block, as a shader declares it and as a schema offers it. */
import { packingOf, placedFields, type Rules } from '../schema/packing.js';
import { type Kind, nameOf, type Schema, vectorOf, type VectorSize } from '../schema/schema.js';
import { Decoration, Op, type Spirv, type SpirvType } from './spirv.js';

/** A number or a vector. `kind` can be one that no schema has, such as `f64`. */
interface Numbers {
  readonly kind: string;
  readonly size: number;
}

/** An array, or the columns or rows of a matrix. `count` is infinite if the buffer's size decides it. */
interface List {
  readonly count: number;
  readonly stride: number;
  readonly parts: readonly Part[];
}

/** Something at an offset. How structs group the parts does not matter, and neither do their names. */
export type Part = { readonly at: number; readonly name?: string } & (Numbers | List);

export function numbersOf(spirv: Spirv, type: SpirvType): Numbers {
  const [scalar, size = 1] =
    type.op === Op.TypeVector ? [spirv.type(type.operands[0]), type.operands[1]] : [type, 1];
  const [bits, signed] = scalar.operands;
  return { kind: `${scalar.op === Op.TypeFloat ? 'f' : signed ? 'i' : 'u'}${bits}`, size };
}

export function nameOfNumbers({ kind, size }: Numbers): string {
  return nameOf(vectorOf(kind as Kind, size as VectorSize)).replace('undefined', kind);
}

export function partsOfSchema(schema: Schema, rules: Rules, at = 0, name?: string): Part[] {
  if (schema.type === 'vector') return [{ ...schema, at, name }];
  if (schema.type === 'struct')
    return placedFields(schema, rules).flatMap((field) =>
      partsOfSchema(field.schema, rules, at + field.offset, field.name),
    );
  const [element, count] =
    schema.type === 'array' ? [schema.element, schema.count] : [vectorOf('f32', schema.size), schema.size];
  return [{ at, name, count, stride: packingOf(schema, rules).stride, parts: partsOfSchema(element, rules) }];
}

/** `member` is the struct's member that has this type, or an array of it. */
export function partsOfType(
  spirv: Spirv,
  type: SpirvType,
  at = 0,
  member?: readonly [struct: number, index: number],
): Part[] {
  const [inner, length] = type.operands;
  const name = member && spirv.memberName(...member);
  const decoration = (which: number): number | undefined =>
    member && spirv.decoration(member[0], which, member[1]);
  switch (type.op) {
    case Op.TypeStruct:
      return type.operands.flatMap((id, index) => {
        const offset = spirv.decoration(type.id, Decoration.Offset, index) ?? 0;
        return partsOfType(spirv, spirv.type(id), at + offset, [type.id, index]);
      });
    case Op.TypeArray:
    case Op.TypeRuntimeArray: {
      const count = (type.op === Op.TypeArray && spirv.constant(length)) || Infinity;
      const stride = spirv.decoration(type.id, Decoration.ArrayStride) ?? 0;
      return [{ at, name, count, stride, parts: partsOfType(spirv, spirv.type(inner), 0, member) }];
    }
    case Op.TypeMatrix: {
      const { kind, size: rows } = numbersOf(spirv, spirv.type(inner));
      const [count, size] = decoration(Decoration.RowMajor) === undefined ? [length!, rows] : [rows, length!];
      const stride = decoration(Decoration.MatrixStride) ?? 0;
      return [{ at, name, count, stride, parts: [{ at: 0, kind, size }] }];
    }
    default:
      return [{ at, name, ...numbersOf(spirv, type) }];
  }
}

export function describeParts(parts: readonly Part[]): string {
  const describe = (part: Part): string => {
    if ('kind' in part) return nameOfNumbers(part);
    const times = part.count < Infinity ? `${part.count} times, ` : '';
    return `[${describeParts(part.parts)}; ${times}every ${part.stride} bytes]`;
  };
  return parts.map((part) => `${describe(part)} at ${part.at}`).join(', ');
}

export function overlap(a: Part, b: Part): boolean {
  const end = (part: Part): number =>
    part.at + ('kind' in part ? (part.size * Number(part.kind.slice(1))) / 8 : part.count * part.stride);
  return a.at < end(b) && b.at < end(a);
}

/** The same memory as single numbers. Schemas have nothing of 64 bits, so each of those is two `u32`. */
export function scalarsOf({ at, name, kind, size }: Part & Numbers): (Part & Numbers)[] {
  const bytes = Number(kind.slice(1)) / 8;
  const [as, step] = bytes === 8 ? ['u32', 4] : [kind, bytes];
  return Array.from({ length: (size * bytes) / step }, (_, i) => ({
    at: at + i * step,
    name: name && `${name}${i}`,
    kind: as,
    size: 1,
  }));
}

/** Whether the shader finds `wanted` among what is `offered`. It may declare less than there is. */
export function holds(offered: readonly Part[], wanted: Part): boolean {
  const within = (part: Part): boolean => {
    if ('kind' in part) return 'kind' in wanted && describeParts([part]) === describeParts([wanted]);
    const index = Math.floor((wanted.at - part.at) / part.stride);
    if (index < 0 || index >= part.count) return false;
    const at = wanted.at - part.at - index * part.stride;
    if (holds(part.parts, { ...wanted, at })) return true;
    return (
      'parts' in wanted &&
      at === 0 &&
      wanted.stride === part.stride &&
      (wanted.count === Infinity || index + wanted.count <= part.count) &&
      wanted.parts.every((each) => holds(part.parts, each))
    );
  };
  if (offered.some(within)) return true;
  // HLSL puts vectors where std140 and std430 cannot.
  const scalars = 'kind' in wanted ? scalarsOf(wanted) : [];
  return scalars.length > 1 && scalars.every((each) => holds(offered, each));
}
