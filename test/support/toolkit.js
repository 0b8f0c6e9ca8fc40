import { openGpu } from '../../dist/gpu/index.js';
import { watchVulkan } from './gpu.js';
import { watchShaders } from './shaders.js';

/** A `Gpu` that ends with `t`, which fails on a validation message, a leaked handle or invalid SPIR-V. */
export async function openToolkit(t) {
  watchShaders(t);
  watchVulkan(t);
  const gpu = await openGpu();
  t.teardown(() => gpu[Symbol.dispose]());
  return gpu;
}
