/**
 * The GLSL compiler and the SPIR-V validator: libshaderc, or else its programs. Debian 12's libshaderc leaves
 * glslang's symbols undefined, so there it loads only inside glslc.
 */
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { err, missing, ok } from '../../sys/errors.js';
import { lazy } from '../../sys/library.js';
import { loadShaderc, type Toolchain } from './shaderc.js';

function run(
  program: string,
  debianPackage: string,
  args: string[],
  input: string | Uint32Array,
): SpawnSyncReturns<Buffer> {
  const result = spawnSync(program, [...args, '-'], { input, maxBuffer: Infinity });
  if (!result.pid) throw missing(`The program ${program}`, debianPackage, result.error);
  return result;
}

const programs: Toolchain = {
  compile(source, stage) {
    const args = ['--target-env=vulkan1.1', `-fshader-stage=${stage}`, '-o', '-'];
    const { status, stdout, stderr } = run('glslc', 'glslc', args, source);
    return status === 0 ? ok(new Uint32Array(Uint8Array.from(stdout).buffer)) : err(stderr.toString());
  },
  validate(words) {
    const { status, stderr } = run('spirv-val', 'spirv-tools', ['--target-env', 'vulkan1.3'], words);
    return status === 0 ? undefined : stderr.toString().replace(/^error: (line )?\d+: /, '');
  },
};

export const toolchain = lazy(() => loadShaderc() ?? programs);
