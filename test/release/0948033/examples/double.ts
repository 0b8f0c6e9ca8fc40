/** The top rung: a function over an array. */
import { f32, openGpu } from 'waygate/gpu';

using gpu = await openGpu();
const double = gpu.fn(f32, f32, (x) => x.mul(2));

const doubled = await double.run(new Float32Array([0, 1, 2, 3, 4]));
console.log(doubled.join(', '));
