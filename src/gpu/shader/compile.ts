/** Compiled shaders by the hash of their source, in memory and on disk. A warm start never loads the compiler. */
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { type Result, WaygateError } from '../../sys/errors.js';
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

function keyOf(source: string, stage: ShaderStage): string {
  return digest(`${packageVersion()} ${stage} ${source}`).toString('hex');
}

function remember(key: string, words: Uint32Array): Uint32Array {
  if (compiled.size >= CAPACITY) compiled.clear();
  compiled.set(key, words);
  return words;
}

function cached(source: string, stage: ShaderStage): Uint32Array | undefined {
  const key = keyOf(source, stage);
  const words = compiled.get(key) ?? load(key);
  return words && remember(key, words);
}

/** Caches what the compiler made, or throws its complaint with the lines that it is about. */
function accept(
  result: Result<Uint32Array, string>,
  source: string,
  stage: ShaderStage,
  site?: string,
): Uint32Array {
  if (result.ok) {
    const key = keyOf(source, stage);
    store(key, result.value);
    return remember(key, result.value);
  }
  const lines = source.replace(/^#define main .*\n#line .*\n/m, '').split('\n');
  const quote = (_: string, line: string, text: string): string =>
    `line ${line}: ${text}\n    ${lines[Number(line) - 1]?.trim() ?? ''}`;
  const reasons = result.error.trim().replace(/^<stdin>:(\d+): (.*)$/gm, quote);
  throw new WaygateError(
    'gpu.shader',
    `The ${stage} shader at ${site ?? userSite()} does not compile:\n${reasons}`,
  );
}

export function compileGlsl(source: string, stage: ShaderStage): Uint32Array {
  return cached(source, stage) ?? accept(toolchain().compile(source, stage), source, stage);
}

export async function compileGlslAsync(source: string, stage: ShaderStage): Promise<Uint32Array> {
  const site = userSite();
  return cached(source, stage) ?? accept(await toolchain().compileAsync(source, stage), source, stage, site);
}
