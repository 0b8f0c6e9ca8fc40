import { spawnSync } from 'node:child_process';
import { Gpu } from '../../dist/gpu/toolkit/gpu.js';
import { packagePath } from '../../dist/sys/package.js';
import { openContext } from './gpu.js';
import { watchShaders } from './shaders.js';

/** Runs the compiler. Its launcher does not start under the loader that tap puts in every child's NODE_OPTIONS. */
export function tsc(...args) {
  const command = ['-u', 'NODE_OPTIONS', packagePath('node_modules/@typescript/native/bin/tsc'), ...args];
  const { status, stdout, stderr } = spawnSync('env', command, { encoding: 'utf8' });
  return { status, stdout, stderr };
}

/** A `Gpu` that ends with `t`, which fails on a validation message, a leaked handle or invalid SPIR-V. */
export function openToolkit(t, options) {
  watchShaders(t);
  return new Gpu(openContext(t, options));
}
