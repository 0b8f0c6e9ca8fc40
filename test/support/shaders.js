import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as types from '../../dist/gpu/shader/constructors.js';
import { fc } from './properties.js';

/**
 * Gives this process and its children an empty shader cache. When `t` ends, every shader that they compiled must
 * pass spirv-val.
 */
export function watchShaders(t) {
  const home = mkdtempSync(join(tmpdir(), 'waygate-shaders-'));
  const folder = join(home, 'waygate', 'shaders');
  mkdirSync(folder, { recursive: true });
  process.env.XDG_CACHE_HOME = home;
  t.teardown(() => {
    try {
      for (const name of readdirSync(folder)) {
        const input = readFileSync(join(folder, name)).subarray(0, -32);
        execFileSync('spirv-val', ['--target-env', 'vulkan1.3', '-'], { input });
      }
    } finally {
      rmSync(home, { recursive: true });
    }
  });
  return folder;
}

const leaves = 'f32 i32 u32 vec2 vec3 vec4 ivec2 ivec3 uvec3 uvec4 mat2 mat3 mat4'.split(' ');

export const anySchema = fc.letrec((tie) => ({
  schema: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...leaves.map((name) => types[name])),
    fc.tuple(tie('schema'), fc.integer({ min: 1, max: 3 })).map((args) => types.array(...args)),
    fc
      .array(tie('schema'), { minLength: 1, maxLength: 4 })
      .map((fields) => types.struct(Object.fromEntries(fields.map((field, i) => [`field${i}`, field])))),
  ),
})).schema;

/** A value of `schema` in which no two numbers are equal. */
export function countingValue(schema, counter = { next: 1 }) {
  if (schema.type === 'struct') {
    const fields = Object.entries(schema.fields);
    return Object.fromEntries(fields.map(([name, field]) => [name, countingValue(field, counter)]));
  }
  if (schema.type === 'array') {
    return Array.from({ length: schema.count }, () => countingValue(schema.element, counter));
  }
  const length = schema.type === 'matrix' ? schema.size ** 2 : schema.size;
  return length === 1 ? counter.next++ : Array.from({ length }, () => counter.next++);
}
