import { spawnSync } from 'node:child_process';
import t from 'tap';
import * as toolkit from '../../dist/gpu/index.js';
import { packagePath } from '../../dist/sys/package.js';

t.test('mistakes are type errors', async (t) => {
  const tsc = packagePath('node_modules/@typescript/native/bin/tsc');
  const { status, stdout } = spawnSync(tsc, ['-p', packagePath('test/gpu/types')], { encoding: 'utf8' });
  t.same({ status, stdout }, { status: 0, stdout: '' });
});

t.test('waygate/gpu exports these names, which stay for ever', async (t) => {
  const names = `Camera array barrier bool discard f32 i32 ivec2 ivec3 ivec4 listDevices mat2 mat3 mat4 openGpu push repeat
    repeatWhile sampled shared storage storageTexture struct transform u32 uniform uvec2 uvec3 uvec4 variable vec2 vec3
    vec4 when`;
  t.same(Object.keys(toolkit), names.split(/\s+/));
});
