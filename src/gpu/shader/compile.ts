/** Compiled shaders by the hash of their source, in memory and on disk. A warm start never loads the compiler. */
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { WaygateError } from '../../sys/errors.js';
import { packageVersion } from '../../sys/package.js';
import { bytesOf } from '../../vulkan/vk/foreign.js';
import { toolchain } from './toolchain.js';
import { type ShaderStage, userSite } from './trace.js';

/** Programs that generate shaders without end must not fill the memory or the disk. */
const CAPACITY = 1024;
const DIGEST_BYTES = 32;

const compiled = new Map<string, Uint32Array>();

function digest(data: string | Uint8Array): Buffer {
  return createHash('sha256').update(data).digest();
}

function directory(): string {
  const base = process.env.XDG_CACHE_HOME ?? '';
  return join(isAbsolute(base) ? base : join(homedir(), '.cache'), 'waygate', 'shaders');
}

/** A file is the SPIR-V and then its digest, so that a torn or damaged one never reaches the driver. */
function load(key: string): Uint32Array | undefined {
  try {
    const file = readFileSync(join(directory(), key));
    const code = file.subarray(0, -DIGEST_BYTES);
    if (!digest(code).equals(file.subarray(-DIGEST_BYTES))) return undefined;
    return new Uint32Array(Uint8Array.from(code).buffer);
  } catch {
    return undefined;
  }
}

function store(key: string, words: Uint32Array): void {
  try {
    const folder = directory();
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const names = readdirSync(folder);
    if (names.length >= CAPACITY) for (const name of names) rmSync(join(folder, name), { force: true });
    writeFileSync(join(folder, key), Buffer.concat([bytesOf(words), digest(bytesOf(words))]));
  } catch {
    // Without a writable home, each start compiles again.
  }
}

function runCompiler(source: string, stage: ShaderStage): Uint32Array {
  const result = toolchain().compile(source, stage);
  if (result.ok) return result.value;
  const lines = source.split('\n');
  const quote = (_: string, line: string, text: string): string =>
    `line ${line}: ${text}\n    ${lines[Number(line) - 1]?.trim() ?? ''}`;
  const reasons = result.error.trim().replace(/^<stdin>:(\d+): (.*)$/gm, quote);
  throw new WaygateError('gpu.shader', `The ${stage} shader at ${userSite()} does not compile:\n${reasons}`);
}

export function compileGlsl(source: string, stage: ShaderStage): Uint32Array {
  const key = digest(`${packageVersion()} ${stage} ${source}`).toString('hex');
  let words = compiled.get(key) ?? load(key);
  if (!words) store(key, (words = runCompiler(source, stage)));
  if (compiled.size >= CAPACITY) compiled.clear();
  compiled.set(key, words);
  return words;
}
