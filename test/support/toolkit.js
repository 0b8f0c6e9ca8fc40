import { Gpu } from '../../dist/gpu/toolkit/gpu.js';
import { openContext } from './gpu.js';
import { watchShaders } from './shaders.js';

/** A `Gpu` that ends with `t`, which fails on a validation message, a leaked handle or invalid SPIR-V. */
export function openToolkit(t, options) {
  watchShaders(t);
  return new Gpu(openContext(t, options));
}
