/** The one way in for shader code, whoever wrote it: it is compiled, validated and checked against its layout. */
import { invalid } from '../../vulkan/checks.js';
import type { FeatureName } from '../../vulkan/device/features.js';
import { bytesOf } from '../../vulkan/vk/foreign.js';
import { rawBytes } from '../schema/codec.js';
import { show } from '../schema/input.js';
import { featuresOf } from './capabilities.js';
import { compileGlsl, compileGlslAsync } from './compile.js';
import { checkFit } from './fit.js';
import type { Signature } from './layout.js';
import { reflect, type Reflection } from './reflect.js';
import { specialize } from './specialize.js';
import { forgetLanguage } from './spirv.js';
import { toolchain } from './toolchain.js';
import { shaderError, type ShaderStage, userSite } from './trace.js';

/** A shader that is not written in TypeScript: GLSL source, or compiled SPIR-V. */
export type ShaderCode = (
  { readonly glsl: string } | { readonly spirv: Uint8Array | Uint32Array | ArrayBuffer }
) & {
  /** The function to start at. The default is `main`, or the only entry point that SPIR-V has for the stage. */
  readonly entryPoint?: string;
  /** Values for specialization constants, each by its name or its `constant_id`. The others keep their defaults. */
  readonly constants?: Readonly<Record<string, number | boolean>>;
};

export interface ShaderModule extends Reflection {
  readonly stage: ShaderStage;
  readonly words: Uint32Array;
  /** Unset if it came as SPIR-V. */
  readonly glsl: string | undefined;
  /** What the device must have to run it. */
  readonly features: readonly FeatureName[];
}

const MAGIC = 0x07230203;

/** GLSL always starts at `main`, so the source's own is renamed, and a new one calls the wanted function. */
function startingAt(glsl: string, entryPoint = 'main'): string {
  if (entryPoint === 'main') return glsl;
  const renamed = glsl.replace(/^[ \t]*#\s*version.*\n/m, (line, at: number) => {
    return `${line}#define main unused_main\n#line ${glsl.slice(0, at).split('\n').length + 1}\n`;
  });
  return `${renamed}\n#undef main\nvoid main() { ${entryPoint}(); }\n`;
}

/** GLSL to compile, or SPIR-V to validate. */
function sourceOf(code: ShaderCode, stage: ShaderStage): string | Uint32Array {
  const { glsl, spirv, entryPoint } = (code ?? {}) as {
    glsl?: unknown;
    spirv?: unknown;
    entryPoint?: string;
  };
  if (entryPoint !== undefined && typeof entryPoint !== 'string')
    throw invalid(`entryPoint must be a function's name, not ${show(entryPoint)}.`);
  if (typeof glsl === 'string') {
    // The cache could not tell when an included file changes.
    if (/^\s*#\s*include\b/m.test(glsl)) throw shaderError('GLSL cannot #include: join the strings instead.');
    return startingAt(glsl, entryPoint);
  }
  const bytes = ArrayBuffer.isView(spirv) ? bytesOf(spirv) : rawBytes(spirv);
  if (!bytes)
    throw invalid(
      `A ${stage} shader must be a function, { glsl: string } or { spirv: bytes }, not ${show(code)}.`,
    );
  // A copy is aligned, and cannot change after it has been checked.
  const words = new Uint32Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 2);
  if (bytes.length % 4 !== 0 || words[0] !== MAGIC) {
    throw shaderError('This is not SPIR-V, which is whole 32-bit words that start with 0x07230203.');
  }
  forgetLanguage(words);
  return words;
}

function valid(words: Uint32Array, problem: string | undefined, site?: string): Uint32Array {
  if (problem === undefined) return words;
  throw shaderError(`This SPIR-V is not valid: ${problem.trim()}`, site);
}

function moduleOf(
  words: Uint32Array,
  code: ShaderCode,
  stage: ShaderStage,
  signature: Signature,
): ShaderModule {
  const glsl = 'glsl' in code ? code.glsl : undefined;
  const reflection = reflect(words, stage, glsl === undefined ? code.entryPoint : 'main');
  const features = featuresOf(reflection, stage);
  checkFit(reflection, stage, signature);
  return { ...reflection, stage, words, glsl, features };
}

export function loadModule(code: ShaderCode, stage: ShaderStage, signature: Signature): ShaderModule {
  const source = sourceOf(code, stage);
  const words =
    typeof source === 'string' ? compileGlsl(source, stage) : valid(source, toolchain().validate(source));
  if (code.constants === undefined) return moduleOf(words, code, stage, signature);
  const special = specialize(words, code.constants);
  return moduleOf(valid(special, toolchain().validate(special)), code, stage, signature);
}

/** Like `loadModule`, with the compiler or the validator on another thread. */
export async function loadModuleAsync(
  code: ShaderCode,
  stage: ShaderStage,
  signature: Signature,
): Promise<ShaderModule> {
  const [source, site] = [sourceOf(code, stage), userSite()];
  const words =
    typeof source === 'string'
      ? await compileGlslAsync(source, stage)
      : valid(source, await toolchain().validateAsync(source), site);
  if (code.constants === undefined) return moduleOf(words, code, stage, signature);
  const special = specialize(words, code.constants);
  return moduleOf(valid(special, await toolchain().validateAsync(special), site), code, stage, signature);
}
