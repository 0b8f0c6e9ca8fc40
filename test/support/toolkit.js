import { Gpu } from '../../dist/gpu/toolkit/gpu.js';
import { packagePath } from '../../dist/sys/package.js';
import { openContext } from './gpu.js';
import { complete, succeed } from './processes.js';
import { watchShaders } from './shaders.js';

export const example = (name) => packagePath(`build/examples/${name}.js`);

/** Resolves with what Node printed. Rejects unless the program succeeds. */
export async function runNode(args, options) {
  const { stdout, stderr } = await succeed([process.execPath, ...args], options);
  return { stdout, stderr };
}

/** Resolves with what the compiler printed, which is nothing for good code. */
export async function tsc(...args) {
  const launcher = packagePath('node_modules/@typescript/native/bin/tsc');
  const { stdout, stderr } = await complete([process.execPath, launcher, ...args]);
  return stdout + stderr;
}

/** A `Gpu` that ends with `t`, which fails on a validation message, a leaked handle or invalid SPIR-V. */
export function openToolkit(t, options) {
  watchShaders(t);
  return new Gpu(openContext(t, { ...options, toolkit: true }));
}
