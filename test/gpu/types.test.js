import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as toolkit from '../../dist/gpu/index.js';
import { packagePath } from '../../dist/sys/package.js';
import { tsc } from '../support/toolkit.js';

t.test('mistakes are type errors', async (t) => {
  t.equal(await tsc('-p', packagePath('test/gpu/types')), '');
});

t.test('a library that is built against the installed package can name every type', async (t) => {
  const folder = t.testdir({
    'package.json': '{}',
    'library.mts': readFileSync(packagePath('test/gpu/types/library.ts')),
  });
  for (const name of ['package.json', 'dist'])
    cpSync(packagePath(name), join(folder, 'node_modules/waygate', name), { recursive: true });
  const flags =
    '--ignoreConfig --strict --declaration --target es2022 --module nodenext --lib esnext --types node';
  t.equal(await tsc(...flags.split(' '), join(folder, 'library.mts')), '');
  t.notMatch(readFileSync(join(folder, 'library.d.mts'), 'utf8'), /\bany\b(?!\(|:)|node_modules/);
});

t.test('waygate/gpu exports these names, which stay for ever', async (t) => {
  const names = `Camera array barrier bool discard earlyReturn f16 f32 fn hvec2 hvec3 hvec4 i32 ivec2 ivec3 ivec4 listDevices mat2 mat3 mat4 offsetOf openGpu push repeat
    repeatWhile sampled shared storage storageTexture strideOf struct subgroupElect transform u32 uniform uvec2 uvec3 uvec4 variable vec2 vec3
    vec4 when`;
  t.same(Object.keys(toolkit), names.split(/\s+/));
});
