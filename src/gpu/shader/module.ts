/** The one way in for shader code, whoever wrote it: it is compiled, validated and held against its layout. */
import { invalid } from '../../vulkan/checks.js';
import { show } from '../schema/input.js';
import { bytesOf } from '../../vulkan/vk/foreign.js';
import { compileGlsl } from './compile.js';
import type { Signature } from './layout.js';
import { describeEntry, partsOfSchema, reflect, type Reflection } from './reflect.js';
import { toolchain } from './toolchain.js';
import { shaderError, type ShaderStage } from './trace.js';

/** A shader that is not written in TypeScript. Its entry point is `main`. */
export type ShaderCode = { readonly glsl: string } | { readonly spirv: Uint8Array | Uint32Array };

export interface ShaderModule extends Reflection {
  readonly words: Uint32Array;
}

const MAGIC = 0x07230203;
/** Matrix, Shader, Sampled1D, Image1D, StorageImageExtendedFormats, ImageQuery, DerivativeControl, GroupNonUniform. */
const CAPABILITIES = [0, 1, 43, 44, 49, 50, 51, 61];
const EXTENSIONS = ['SPV_KHR_storage_buffer_storage_class', 'SPV_KHR_non_semantic_info'];
const CAPABILITY_NAMES: Record<number, string> = {
  9: 'Float16',
  10: 'Float64',
  11: 'Int64',
  22: 'Int16',
  39: 'Int8',
};

function wordsOf(code: ShaderCode, stage: ShaderStage): Uint32Array {
  const { glsl, spirv } = (code ?? {}) as { glsl?: unknown; spirv?: unknown };
  if (typeof glsl === 'string') {
    // The cache could not tell when an included file changes.
    if (/^\s*#\s*include\b/m.test(glsl)) throw shaderError('GLSL cannot #include: join the strings instead.');
    return compileGlsl(glsl, stage);
  }
  if (!ArrayBuffer.isView(spirv)) {
    throw invalid(
      `A ${stage} shader must be a function, { glsl: string } or { spirv: bytes }, not ${show(code)}.`,
    );
  }
  // A copy is aligned, and cannot change after it has been checked.
  const words = new Uint32Array(new Uint8Array(bytesOf(spirv)).buffer, 0, spirv.byteLength >> 2);
  if (spirv.byteLength % 4 !== 0 || words[0] !== MAGIC) {
    throw shaderError('This is not SPIR-V, which is whole 32-bit words that start with 0x07230203.');
  }
  const problem = toolchain().validate(words);
  if (problem !== undefined) throw shaderError(`This SPIR-V is not valid: ${problem.trim()}`);
  return words;
}

function checkFeatures({ capabilities, extensions }: Reflection, stage: ShaderStage): void {
  const capability = capabilities.find((each) => !CAPABILITIES.includes(each));
  const needed =
    capability === undefined
      ? extensions.find((each) => !EXTENSIONS.includes(each))
      : `the SPIR-V capability ${CAPABILITY_NAMES[capability] ?? capability}`;
  if (needed) throw shaderError(`The ${stage} shader needs ${needed}, which waygate does not turn on.`);
}

function checkBindings({ resources, push }: Reflection, stage: ShaderStage, signature: Signature): void {
  for (const { set, binding, names, description } of resources) {
    const where = `The ${stage} shader's binding ${binding}`;
    if (set !== 0) throw shaderError(`${where} is in set ${set}, but a layout is set 0.`);
    const slot = signature.slots[binding];
    if (!slot) throw shaderError(`${where} (${description}) is missing from the layout.`);
    const expected = describeEntry(slot.entry);
    if (!expected.includes(description)) {
      throw shaderError(`${where} is ${description}, but the layout's ${slot.name} is ${expected[0]}.`);
    }
    const namesake = signature.slots.find(({ name }) => names.includes(name));
    if (namesake && !names.includes(slot.name) && !names.includes(`u_${slot.name}`)) {
      throw shaderError(
        `${where} is named ${namesake.name}, which is the layout's binding ${namesake.binding}.`,
      );
    }
  }
  const offered = partsOfSchema(signature.push, 'std430');
  const absent = push.find((part) => !offered.includes(part));
  if (absent) {
    throw shaderError(
      `The ${stage} shader has the push constant ${absent}, but the layout has { ${offered.join(', ')} }.`,
    );
  }
}

export function loadModule(code: ShaderCode, stage: ShaderStage, signature: Signature): ShaderModule {
  const words = wordsOf(code, stage);
  const reflection = reflect(words, stage);
  if (!reflection) throw shaderError(`This SPIR-V has no ${stage} entry point named main.`);
  checkFeatures(reflection, stage);
  checkBindings(reflection, stage, signature);
  return { ...reflection, words };
}
