import t from 'tap';
import { Elements, encode } from '../../dist/gpu/schema/codec.js';
import { packingOf, strideOf } from '../../dist/gpu/schema/packing.js';
import {
  array,
  bool,
  f32,
  i32,
  mat2,
  mat3,
  struct,
  u32,
  vec2,
  vec3,
} from '../../dist/gpu/shader/constructors.js';
import { push, signatureOf, storage, uniform } from '../../dist/gpu/shader/layout.js';
import { loadModule } from '../../dist/gpu/shader/module.js';
import { traceCompute, withExtent } from '../../dist/gpu/shader/stages.js';
import { fc } from '../support/properties.js';
import { anySchema, countingValue, watchShaders } from '../support/shaders.js';

watchShaders(t);

t.test('std430 and std140 differ where the specification says', async (t) => {
  const mixed = struct({ a: f32, b: vec3, c: f32, d: array(f32, 2), e: mat2, f: vec2 });
  t.match(packingOf(mixed, 'std430'), { offsets: [0, 16, 28, 32, 40, 56], size: 64 });
  t.match(packingOf(mixed, 'std140'), { offsets: [0, 16, 28, 32, 64, 96], size: 112 });
  t.same([f32, vec2, vec3, mat3].map(strideOf), [4, 8, 16, 48]);
});

t.test('any schema is laid out as the GLSL compiler lays it out', async (t) => {
  const property = fc.property(anySchema, (schema) => {
    const signature = withExtent(signatureOf({ a: storage(schema), b: uniform(schema), c: push(schema) }));
    const glsl = traceCompute(signature, [1, 1, 1], ({ a, b, c }) => {
      a.at(0).set(b);
      a.at(1).set(c);
    });
    return loadModule({ glsl }, 'compute', signature).resources.length === 2;
  });
  t.doesNotThrow(() => fc.assert(property, { numRuns: 20 }));
});

t.test('any value comes back from its bytes', async (t) => {
  for (const inner of fc.sample(anySchema, 50)) {
    const schema = struct({ inner });
    const values = [countingValue(schema), countingValue(schema, { next: 1000 })];
    const elements = new Elements(schema);
    const room = elements.receive(2);
    room.bytes.set(elements.encode(values, 'data'));
    t.strictSame(room.values(), values);
  }
});

t.test('flat numbers are padded only where they must be', async (t) => {
  const pairs = Float32Array.of(1, 2, 3, 4);
  t.equal(new Elements(vec2).encode(pairs, 'data').buffer, pairs.buffer);
  const padded = new Elements(vec3).encode(Float32Array.of(1, 2, 3, 4, 5, 6), 'data');
  t.same([...new Float32Array(padded.buffer)], [1, 2, 3, 0, 4, 5, 6, 0]);
});

t.test('a bad value is named by its path', async (t) => {
  const light = struct({ colors: array(vec3, 2), count: u32 });
  const bad = (value, message) => t.throws(() => encode(light, 'std140', value, 'light'), message);
  const white = [1, 1, 1];
  bad({ colors: [white, [1, 1]], count: 1 }, /light\.colors\[1\] must be vec3, not \[ 1, 1 \]/);
  bad({ colors: [white, white], count: -1 }, /light\.count must be u32, not -1/);
  bad({ colors: [white, white] }, /light\.count must be u32, not undefined/);
  bad(null, /light must be struct\(/);
  t.throws(() => new Elements(i32).encode([0.5], 'data'), /data\[0\] must be i32, not 0.5/);
  t.throws(() => new Elements(i32).encode(new Float32Array(1), 'data'), /Int32Array or an array of i32/);
  t.throws(() => new Elements(vec3).encode(new Float32Array(4), 'data'), /4 numbers, but each vec3 takes 3/);
});

t.test('a bad schema is refused', async (t) => {
  t.throws(() => struct({}), /at least one field/);
  t.throws(() => struct({ a: 'f32' }), /The field a must be a schema/);
  t.throws(() => struct({ 'a b': f32 }), /has the name "a b"/);
  t.throws(() => struct({ set: f32 }), /cannot be named set/);
  t.throws(() => struct({ on: bool }), /cannot be bool/);
  t.throws(() => array(f32, 0), /whole number from 1/);
  t.throws(() => signatureOf({ data: f32 }), /data must be made by one of storage\(\)/);
});
