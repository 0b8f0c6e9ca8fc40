/** Two programs in a pipeline. What passes between them never leaves the device. */
import { f32, openGpu, storage, uniform } from 'waygate/gpu';

using gpu = await openGpu();
const arrays = { input: storage(f32), output: storage(f32) };

const multiply = gpu.program({
  layout: { ...arrays, factor: uniform(f32) },
  over: ['input', 'output'],
  main: ({ input, output, factor }, { index }) => output.at(index).set(input.at(index).mul(factor)),
});

const add = gpu.program({
  layout: { ...arrays, addend: uniform(f32) },
  over: ['input', 'output'],
  main: ({ input, output, addend }, { index }) => output.at(index).set(input.at(index).add(addend)),
});

const multiplyAdd = gpu.pipeline(
  { ...arrays, factor: uniform(f32), addend: uniform(f32) },
  ({ input, output, factor, addend }, commands) => {
    const products = commands.buffer(f32, input.length);
    commands.dispatch(multiply, { input, output: products, factor });
    commands.dispatch(add, { input: products, output, addend });
  },
);

const results = await gpu.region(async (region) => {
  const input = region.buffer(f32, [0, 1, 2]);
  const output = region.buffer(f32, input.length);
  await multiplyAdd.run({ input, output, factor: 3, addend: 100 });
  return output.read();
});
console.log(results.join(', '));
