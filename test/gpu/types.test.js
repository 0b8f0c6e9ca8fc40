import t from 'tap';
import * as toolkit from '../../dist/gpu/index.js';
import { packagePath } from '../../dist/sys/package.js';
import { tsc } from '../support/toolkit.js';

t.test('mistakes are type errors', async (t) => {
  t.equal(await tsc('-p', packagePath('test/gpu/types')), '');
});

t.test('waygate/gpu exports these names, which stay for ever', async (t) => {
  const names = `Camera array barrier bool discard earlyReturn f16 f32 fn hvec2 hvec3 hvec4 i32 ivec2 ivec3 ivec4 listDevices mat2 mat3 mat4 offsetOf openGpu push repeat
    repeatWhile sampled shared storage storageTexture strideOf struct subgroupElect transform u32 uniform uvec2 uvec3 uvec4 variable vec2 vec3
    vec4 when`;
  t.same(Object.keys(toolkit), names.split(/\s+/));
});
