/** An index of a valid SPIR-V module's declarations. The numbers are those of the SPIR-V specification. */

export const Op = {
  Source: 3,
  Name: 5,
  MemberName: 6,
  Extension: 10,
  EntryPoint: 15,
  ExecutionMode: 16,
  Capability: 17,
  TypeVoid: 19,
  TypeBool: 20,
  TypeInt: 21,
  TypeFloat: 22,
  TypeVector: 23,
  TypeMatrix: 24,
  TypeImage: 25,
  TypeSampler: 26,
  TypeSampledImage: 27,
  TypeArray: 28,
  TypeRuntimeArray: 29,
  TypeStruct: 30,
  TypePointer: 32,
  Constant: 43,
  ConstantComposite: 44,
  SpecConstantTrue: 48,
  SpecConstantFalse: 49,
  SpecConstant: 50,
  SpecConstantComposite: 51,
  SpecConstantOp: 52,
  Function: 54,
  FunctionCall: 57,
  Variable: 59,
  AccessChain: 65,
  Decorate: 71,
  MemberDecorate: 72,
  ControlBarrier: 224,
  Kill: 252,
  ExecutionModeId: 331,
  TerminateInvocation: 4416,
  DemoteToHelperInvocation: 5380,
} as const;

export const Decoration = {
  SpecId: 1,
  BufferBlock: 3,
  RowMajor: 4,
  ArrayStride: 6,
  MatrixStride: 7,
  BuiltIn: 11,
  Patch: 15,
  NonWritable: 24,
  Location: 30,
  Binding: 33,
  DescriptorSet: 34,
  Offset: 35,
} as const;

export const StorageClass = {
  UniformConstant: 0,
  Input: 1,
  Uniform: 2,
  Output: 3,
  Workgroup: 4,
  PushConstant: 9,
  StorageBuffer: 12,
} as const;

export interface SpirvType {
  readonly id: number;
  readonly op: number;
  /** What follows the result id. */
  readonly operands: readonly number[];
}

export interface Variable {
  readonly id: number;
  readonly storage: number;
  readonly type: SpirvType;
}

const HEADER_WORDS = 5;

/** What sizes are computed with from specialization constants: IAdd, ISub, IMul, UDiv, SDiv and the shifts. */
const ARITHMETIC: Record<number, (a: number, b: number) => number> = {
  128: (a, b) => a + b,
  130: (a, b) => a - b,
  132: (a, b) => a * b,
  134: (a, b) => a / b,
  135: (a, b) => a / b,
  194: (a, b) => a >>> b,
  196: (a, b) => a << b,
};

/** The operands through which an instruction can use a global variable or call a function. */
function pointersOf(op: number, operands: Uint32Array): Uint32Array {
  if (op === Op.FunctionCall) return operands.subarray(2);
  // Store, CopyMemory and AtomicStore.
  if ([62, 63, 228].includes(op)) return operands.subarray(0, 2);
  // ImageTexelPointer, Load, the access chains, ArrayLength, CopyObject and the other atomics.
  const third = [60, 61, 65, 66, 68, 83].includes(op) || (op >= 227 && op <= 242);
  return operands.subarray(2, third ? 3 : 2);
}

/** The source language is only for debuggers, and a validator refuses one that is newer than itself, such as Slang. */
export function forgetLanguage(words: Uint32Array): void {
  for (let at = HEADER_WORDS; at < words.length; at += words[at]! >>> 16 || 1)
    if ((words[at]! & 0xffff) === Op.Source) words[at + 1] = 0;
}

export function stringAt(words: Uint32Array): string {
  const bytes = Buffer.from(words.buffer, words.byteOffset, words.byteLength);
  return bytes.toString('utf8', 0, bytes.indexOf(0));
}

export class Spirv {
  /** Where in the words each scalar specialization constant starts. */
  readonly specConstants: number[] = [];
  readonly #instructions = new Map<number, Uint32Array[]>();
  readonly #types = new Map<number, SpirvType>();
  readonly #constants = new Map<number, Uint32Array>();
  readonly #decorations = new Map<string, number>();
  /** What each function's body refers to. */
  readonly #references = new Map<number, number[]>();

  constructor(words: Uint32Array) {
    let references: number[] | undefined;
    for (let at = HEADER_WORDS; at < words.length; at += words[at]! >>> 16) {
      const op = words[at]! & 0xffff;
      const operands = words.subarray(at + 1, at + (words[at]! >>> 16));
      const [a = 0, b = 0, c = 0, d = 0] = operands;
      if (op === Op.Function) this.#references.set(b, (references = []));
      references?.push(...pointersOf(op, operands));
      if (op >= Op.SpecConstantTrue && op <= Op.SpecConstant) this.specConstants.push(at);
      if (op >= Op.TypeVoid && op <= Op.TypePointer)
        this.#types.set(a, { id: a, op, operands: [...operands.slice(1)] });
      else if (op >= Op.Constant && op <= Op.SpecConstantComposite)
        this.#constants.set(b, operands.subarray(2));
      else if (op === Op.SpecConstantOp && ARITHMETIC[c])
        this.#constants.set(b, Uint32Array.of(ARITHMETIC[c](this.constant(d), this.constant(operands[4]))));
      else if (op === Op.Decorate) this.#decorations.set(`${a} ${b}`, c);
      else if (op === Op.MemberDecorate) this.#decorations.set(`${a}.${b} ${c}`, d);
      else if (this.#instructions.has(op)) this.all(op).push(operands);
      else this.#instructions.set(op, [operands]);
    }
  }

  /** The operands of every instruction `op`, which is not a type, a constant or a decoration. */
  all(op: number): Uint32Array[] {
    return this.#instructions.get(op) ?? [];
  }

  /** A type that this index does not know has the op 0. */
  type(id = 0): SpirvType {
    return this.#types.get(id) ?? { id, op: 0, operands: [] };
  }

  /** A scalar constant's value, or a specialization constant's default. */
  constant(id = 0): number {
    return this.#constants.get(id)?.[0] ?? NaN;
  }

  /** The members of the composite constant that stands for a built-in. */
  builtInConstant(builtIn: number): number[] | undefined {
    const found = [...this.#constants].find(([id]) => this.decoration(id, Decoration.BuiltIn) === builtIn);
    return found && [...found[1]].map((id) => this.constant(id));
  }

  /** A decoration's first operand, or 0 if it has none. */
  decoration(id: number, decoration: number, member?: number): number | undefined {
    return this.#decorations.get(
      member === undefined ? `${id} ${decoration}` : `${id}.${member} ${decoration}`,
    );
  }

  /** The variables and functions that a function uses, directly or through its calls. */
  usedBy(entry: number): Set<number> {
    const used = new Set([entry]);
    for (const id of used) for (const other of this.#references.get(id) ?? []) used.add(other);
    return used;
  }

  /** The names of `id` and of its members. */
  names(id: number): string[] {
    const of = (op: number, skip: number): string[] =>
      this.all(op).flatMap((operands) => (operands[0] === id ? stringAt(operands.subarray(skip)) : []));
    return [...of(Op.Name, 1), ...of(Op.MemberName, 2)];
  }

  memberName(struct: number, index: number): string | undefined {
    const found = this.all(Op.MemberName).find(([id, member]) => id === struct && member === index);
    return found && stringAt(found.subarray(2));
  }

  variables(...classes: number[]): Variable[] {
    return this.all(Op.Variable)
      .map(([pointer, id = 0, storage = 0]) => ({
        id,
        storage,
        type: this.type(this.type(pointer).operands[1]),
      }))
      .filter(({ storage }) => classes.includes(storage));
  }
}
