/** libshaderc, and the SPIR-V validator that is linked into it. */
import { err, ok, type Result } from '../../sys/errors.js';
import { koffi, type Library } from '../../sys/library.js';
import { Scope } from '../../sys/scope.js';
import type { ShaderStage } from './trace.js';

export interface Toolchain {
  /** For Vulkan 1.1: later targets turn `discard` and workgroup sizes into instructions that need optional features. */
  compile(source: string, stage: ShaderStage): Result<Uint32Array, string>;
  /** Why Vulkan would not accept `words`, if it would not. Drivers crash on such modules. */
  validate(words: Uint32Array): string | undefined;
}

type Pointer = bigint;

const KINDS = { vertex: 0, fragment: 1, compute: 2 };
const TARGET_VULKAN = 0;
const VULKAN_1_1 = (1 << 22) | (1 << 12);

function compilerOf(library: Library): Toolchain['compile'] {
  const bind = <T>(prototype: string): ((...args: unknown[]) => T) => library.func(prototype);
  const compiler = bind<Pointer>('void *shaderc_compiler_initialize()')();
  const options = bind<Pointer>('void *shaderc_compile_options_initialize()')();
  bind('void shaderc_compile_options_set_target_env(void *, int, uint32_t)')(
    options,
    TARGET_VULKAN,
    VULKAN_1_1,
  );
  const compile = bind<Pointer>(
    'void *shaderc_compile_into_spv(void *, const void *, size_t, int, const char *, const char *, void *)',
  );
  const status = bind<number>('int shaderc_result_get_compilation_status(void *)');
  const message = bind<string>('const char *shaderc_result_get_error_message(void *)');
  const length = bind<number>('size_t shaderc_result_get_length(void *)');
  const bytes = bind<Pointer>('void *shaderc_result_get_bytes(void *)');
  const release = bind('void shaderc_result_release(void *)');

  return (source, stage) => {
    const text = Buffer.from(source);
    const result = compile(compiler, text, text.length, KINDS[stage], '<stdin>', 'main', options);
    using scope = new Scope();
    scope.defer(() => release(result));
    if (status(result) !== 0) return err(message(result));
    return ok(new Uint32Array(koffi().view(bytes(result), length(result))).slice());
  };
}

function validatorOf(library: Library): Toolchain['validate'] {
  const bind = <T>(prototype: string): ((...args: unknown[]) => T) => library.func(prototype);
  const environment = new Int32Array(1);
  bind('bool spvParseTargetEnv(const char *, void *)')('vulkan1.3', environment);
  const context = bind<Pointer>('void *spvContextCreate(int)')(environment[0]);
  const validate = bind<number>('int spvValidateBinary(void *, const void *, size_t, _Out_ void **)');
  const release = bind('void spvDiagnosticDestroy(void *)');
  const Diagnostic = koffi().struct({
    line: 'size_t',
    column: 'size_t',
    index: 'size_t',
    text: 'const char *',
  });

  return (words) => {
    const out: (Pointer | null)[] = [null];
    const status = validate(context, words, words.length, out);
    const [diagnostic] = out;
    const text = diagnostic
      ? (koffi().decode(diagnostic, Diagnostic) as { text: string }).text
      : `error ${status}`;
    if (diagnostic) release(diagnostic);
    return status === 0 ? undefined : text;
  };
}

/** The library has one name on Debian and Ubuntu, and another elsewhere. */
export function loadShaderc(): Toolchain | undefined {
  for (const soname of ['libshaderc.so.1', 'libshaderc_shared.so.1']) {
    try {
      const library = koffi().load(soname);
      return { compile: compilerOf(library), validate: validatorOf(library) };
    } catch {
      // Absent, or incomplete: the caller has another way.
    }
  }
  return undefined;
}
