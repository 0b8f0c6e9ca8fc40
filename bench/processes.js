// The processes that a row starts, and what the kernel says that they have cost.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { createInterface } from 'node:readline';
import { compile } from './compile.js';

/** @import { ChildProcess } from 'node:child_process' */

export const PROJECT = `${import.meta.dirname}/..`;
export const SCRATCH = mkdtempSync(`${tmpdir()}/waygate-bench-`);
process.env.XDG_RUNTIME_DIR = process.env.XDG_CACHE_HOME = SCRATCH;
process.on('exit', () => rmSync(SCRATCH, { recursive: true }));

/** @type {ChildProcess[]} */
const started = [];

/** Builds c/ in SCRATCH. */
export function compilePrograms() {
  const protocols = ['xdg-shell', 'wlr-exec-secure-unstable-v1'];
  compile(SCRATCH, 'client', { protocols, libraries: ['wayland-client'] });
  compile(SCRATCH, 'compute', { libraries: ['vulkan'] });
  for (const name of ['stopwatch', 'relay']) compile(SCRATCH, name);
}

/**
 * Starts a process that lasts until `endProcesses`. `failure` rejects, with its stderr, if it ends before that.
 * @param {string[]} argv
 * @param {NodeJS.ProcessEnv} [env]
 */
export function start([program = '', ...args], env = {}) {
  const path = `${SCRATCH}/${started.length}.log`;
  const log = openSync(path, 'w');
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ['pipe', 'pipe', log] });
  closeSync(log);
  started.push(child);
  /** @type {Promise<never>} */
  const failure = once(child, 'exit').then(([code, signal]) => {
    throw new Error(`${program} ended with ${signal ?? code}:\n${readFileSync(path, 'utf8').slice(-2000)}`);
  });
  failure.catch(() => {});
  const [input, output] = /** @type {[NodeJS.WritableStream, NodeJS.ReadableStream]} */ ([
    child.stdin,
    child.stdout,
  ]);
  input.on('error', () => {});
  return { pid: child.pid ?? NaN, input, lines: createInterface(output), failure };
}

/**
 * Starts a program of c/. Each call of the result has it take one sample.
 * @param {string[]} argv
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {(request?: string) => Promise<number>}
 */
export function sampler([name, ...args], env) {
  const { input, lines, failure } = start([`${SCRATCH}/${name}`, ...args], env);
  return async (request = '') => {
    input.write(`${request}\n`);
    return Number(await Promise.race([once(lines, 'line'), failure]));
  };
}

export async function endProcesses() {
  for (const child of started.splice(0).reverse()) if (child.kill('SIGKILL')) await once(child, 'exit');
}

/**
 * A column of schedstat, summed over a process's threads.
 * @param {number} pid
 * @param {number} column
 * @param {RegExp} [names] Picks the threads.
 */
function scheduled(pid, column, names) {
  const read = (/** @type {string} */ path) => readFileSync(`/proc/${pid}/task/${path}`, 'utf8');
  return readdirSync(`/proc/${pid}/task`)
    .filter((id) => names?.test(read(`${id}/comm`)) ?? true)
    .reduce((sum, id) => sum + Number(read(`${id}/schedstat`).split(' ')[column]), 0);
}

/** How often any thread has been given a CPU. @param {number} pid */
export const wakeUps = (pid) => scheduled(pid, 2);

/**
 * Each call of the result gives the milliseconds of CPU time since the last, so none goes uncounted.
 * @param {number} pid
 * @param {RegExp} [threads]
 */
export function cpuMeter(pid, threads) {
  let last = scheduled(pid, 0, threads);
  return () => {
    const before = last;
    last = scheduled(pid, 0, threads);
    return (last - before) / 1e6;
  };
}

/** @param {number} pid */
export function residentMegabytes(pid) {
  return (Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) * 1024) / 1e6;
}
