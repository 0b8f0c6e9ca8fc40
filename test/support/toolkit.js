import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Gpu } from '../../dist/gpu/toolkit/gpu.js';
import { packagePath } from '../../dist/sys/package.js';
import { openContext } from './gpu.js';
import { watchShaders } from './shaders.js';

export const example = (name) => packagePath(`build/examples/${name}.js`);

/** Rejects unless the program succeeds. The promise has the `child`. */
export function runNode(args, options) {
  return promisify(execFile)(process.execPath, args, options);
}

/** Resolves with what the compiler printed, which is nothing for good code. */
export async function tsc(...args) {
  const launcher = packagePath('node_modules/@typescript/native/bin/tsc');
  const { stdout, stderr } = await runNode([launcher, ...args]).catch((failure) => failure);
  return stdout + stderr;
}

/** A `Gpu` that ends with `t`, which fails on a validation message, a leaked handle or invalid SPIR-V. */
export function openToolkit(t, options) {
  watchShaders(t);
  return new Gpu(openContext(t, { ...options, toolkit: true }));
}
