/**
 * The GLSL compiler and the SPIR-V validator: libshaderc, or else its programs. Debian 12's libshaderc leaves
 * glslang's symbols undefined, so there it loads only inside glslc.
 */
import { execFile, spawnSync } from 'node:child_process';
import { err, missing, ok, type Result } from '../../sys/errors.js';
import { lazy } from '../../sys/library.js';
import { bytesOf } from '../../vulkan/vk/foreign.js';
import { loadShaderc, type Toolchain } from './shaderc.js';
import type { ShaderStage } from './trace.js';

/** One run of a program that reads its standard input. */
interface Job<T> {
  readonly program: string;
  readonly debianPackage: string;
  readonly args: string[];
  readonly input: string | Uint8Array;
  finish(succeeded: boolean, stdout: Buffer, stderr: Buffer): T;
}

const STAGE_NAMES: Partial<Record<ShaderStage, string>> = { tessControl: 'tesc', tessEvaluation: 'tese' };

function compiling(input: string, stage: ShaderStage): Job<Result<Uint32Array, string>> {
  return {
    program: 'glslc',
    debianPackage: 'glslc',
    args: ['--target-env=vulkan1.1', `-fshader-stage=${STAGE_NAMES[stage] ?? stage}`, '-o', '-', '-'],
    input,
    finish: (succeeded, stdout, stderr) =>
      succeeded ? ok(new Uint32Array(Uint8Array.from(stdout).buffer)) : err(stderr.toString()),
  };
}

function validating(words: Uint32Array): Job<string | undefined> {
  return {
    program: 'spirv-val',
    debianPackage: 'spirv-tools',
    args: ['--target-env', 'vulkan1.3', '-'],
    input: bytesOf(words),
    finish: (succeeded, _, stderr) =>
      succeeded ? undefined : stderr.toString().replace(/^error: (line )?\d+: /, ''),
  };
}

function run<T>(job: Job<T>): T {
  const { pid, error, status, stdout, stderr } = spawnSync(job.program, job.args, {
    input: job.input,
    maxBuffer: Infinity,
  });
  if (!pid) throw missing(`The program ${job.program}`, job.debianPackage, error);
  return job.finish(status === 0, stdout, stderr);
}

function runAsync<T>(job: Job<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const child = execFile(
      job.program,
      job.args,
      { encoding: 'buffer', maxBuffer: Infinity },
      (error, stdout, stderr) => {
        if (child.pid) resolve(job.finish(!error, stdout, stderr));
        else reject(missing(`The program ${job.program}`, job.debianPackage, error));
      },
    );
    // A program that stops reading says why through its status.
    child.stdin?.on('error', () => {}).end(job.input);
  });
}

const programs: Toolchain = {
  compile: (source, stage) => run(compiling(source, stage)),
  compileAsync: (source, stage) => runAsync(compiling(source, stage)),
  validate: (words) => run(validating(words)),
  validateAsync: (words) => runAsync(validating(words)),
};

export const toolchain = lazy(() => loadShaderc() ?? programs);
