/** Specialization constants. Their values are written into the module, so that reflection sees what will run. */
import { invalid } from '../../vulkan/checks.js';
import { fits } from '../schema/codec.js';
import { toHalf } from '../schema/half.js';
import { show } from '../schema/input.js';
import { numbersOf } from './blocks.js';
import { Decoration, Op, Spirv } from './spirv.js';

/** The words of a constant, or nothing if the value is not of that kind. */
function wordsOf(kind: string, value: unknown): ArrayLike<number> | undefined {
  if (typeof value !== 'number') return undefined;
  if (kind === 'f16') return [toHalf(value)];
  if (kind[0] === 'f')
    return new Uint32Array((kind === 'f32' ? Float32Array : Float64Array).of(value).buffer);
  if (!fits(kind[0] === 'i' ? 'i32' : 'u32', value)) return undefined;
  return kind.endsWith('64') ? [value, value < 0 ? -1 : 0] : [value];
}

/** A copy of a valid module in which the constants, each given by its name or its id, have these values. */
export function specialize(module: Uint32Array, constants: object): Uint32Array {
  if (typeof constants !== 'object' || constants === null)
    throw invalid(`constants must be an object, not ${show(constants)}.`);
  const words = module.slice();
  const spirv = new Spirv(words);
  const known = spirv.specConstants.flatMap((at) => {
    const id = spirv.decoration(words[at + 2]!, Decoration.SpecId);
    return id === undefined ? [] : [{ at, keys: [...spirv.names(words[at + 2]!), String(id)] }];
  });
  for (const [key, value] of Object.entries(constants)) {
    const { at } = known.find(({ keys }) => keys.includes(key)) ?? {};
    if (at === undefined) {
      const others = known.map(({ keys }) => keys.join(' or ')).join(', ');
      throw invalid(`The shader has no specialization constant ${key}. It has ${others || 'none'}.`);
    }
    const type = spirv.type(words[at + 1]);
    const kind = type.op === Op.TypeBool ? 'true or false' : numbersOf(spirv, type).kind;
    const operands = type.op === Op.TypeBool ? typeof value === 'boolean' && [] : wordsOf(kind, value);
    if (!operands) throw invalid(`The constant ${key} must be ${kind}, not ${show(value)}.`);
    if (operands.length > 0) words.set(operands, at + 3);
    else words[at] = (3 << 16) | (value ? Op.SpecConstantTrue : Op.SpecConstantFalse);
  }
  return words;
}
