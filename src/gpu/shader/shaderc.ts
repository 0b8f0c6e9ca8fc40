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
  /** These two leave the event loop free. */
  compileAsync(source: string, stage: ShaderStage): Promise<Result<Uint32Array, string>>;
  validateAsync(words: Uint32Array): Promise<string | undefined>;
}

type Pointer = bigint;

const KINDS = { vertex: 0, fragment: 1, compute: 2, geometry: 3, tessControl: 4, tessEvaluation: 5 };
const TARGET_VULKAN = 0;
const VULKAN_1_1 = (1 << 22) | (1 << 12);

/** The same C function, run on a thread of libuv's pool. */
function onThread<T>(call: (...args: unknown[]) => T): (...args: unknown[]) => Promise<T> {
  type Start = (...args: [...unknown[], (error: Error | null, result: T) => void]) => void;
  const start = (call as unknown as { async: Start }).async;
  return (...args) =>
    new Promise((resolve, reject) =>
      start(...args, (error, result) => (error ? reject(error) : resolve(result))),
    );
}

function compilerOf(library: Library): Pick<Toolchain, 'compile' | 'compileAsync'> {
  const bind = <T>(prototype: string): ((...args: unknown[]) => T) => library.func(prototype);
  const compiler = bind<Pointer>('void *shaderc_compiler_initialize()')();
  const options = bind<Pointer>('void *shaderc_compile_options_initialize()')();
  bind('void shaderc_compile_options_set_target_env(void *, int, uint32_t)')(
    options,
    TARGET_VULKAN,
    VULKAN_1_1,
  );
  const compile = bind<Pointer>(
    'void *shaderc_compile_into_spv(void *, const char *, size_t, int, const char *, const char *, void *)',
  );
  const status = bind<number>('int shaderc_result_get_compilation_status(void *)');
  const message = bind<string>('const char *shaderc_result_get_error_message(void *)');
  const length = bind<number>('size_t shaderc_result_get_length(void *)');
  const bytes = bind<Pointer>('void *shaderc_result_get_bytes(void *)');
  const release = bind('void shaderc_result_release(void *)');

  const argumentsFor = (source: string, stage: ShaderStage): unknown[] => [
    compiler,
    source,
    Buffer.byteLength(source),
    KINDS[stage],
    '<stdin>',
    'main',
    options,
  ];
  const take = (result: Pointer): Result<Uint32Array, string> => {
    using scope = new Scope();
    scope.defer(() => release(result));
    if (status(result) !== 0) return err(message(result));
    return ok(new Uint32Array(koffi().view(bytes(result), length(result))).slice());
  };
  return {
    compile: (source, stage) => take(compile(...argumentsFor(source, stage))),
    compileAsync: async (source, stage) => take(await onThread(compile)(...argumentsFor(source, stage))),
  };
}

function validatorOf(library: Library): Pick<Toolchain, 'validate' | 'validateAsync'> {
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

  const take = (status: number, [diagnostic]: (Pointer | null)[]): string | undefined => {
    const text = diagnostic
      ? (koffi().decode(diagnostic, Diagnostic) as { text: string }).text
      : `error ${status}`;
    if (diagnostic) release(diagnostic);
    return status === 0 ? undefined : text;
  };
  return {
    validate(words) {
      const out = [null];
      return take(validate(context, words, words.length, out), out);
    },
    async validateAsync(words) {
      const out = [null];
      return take(await onThread(validate)(context, words, words.length, out), out);
    },
  };
}

/** The library has one name on Debian and Ubuntu, and another elsewhere. */
export function loadShaderc(): Toolchain | undefined {
  for (const soname of ['libshaderc.so.1', 'libshaderc_shared.so.1']) {
    try {
      const library = koffi().load(soname);
      return { ...compilerOf(library), ...validatorOf(library) };
    } catch {
      // Absent, or incomplete: the caller has another way.
    }
  }
  return undefined;
}
