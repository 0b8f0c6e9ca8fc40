// The processes that a row starts, and what the kernel says that they have cost.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { createInterface } from 'node:readline';
import koffi from 'koffi';
import { orNothing } from '../dist/sys/errors.js';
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
 * A column of schedstat, summed over the threads that a process has now.
 * @param {number} pid
 * @param {number} column
 * @param {RegExp} [names] Picks the threads.
 */
function scheduled(pid, column, names = /^/) {
  const read = (/** @type {string} */ path) =>
    orNothing(() => readFileSync(`/proc/${pid}/task/${path}`, 'utf8'));
  return readdirSync(`/proc/${pid}/task`)
    .filter((id) => names.test(read(`${id}/comm`) ?? ''))
    .reduce((sum, id) => sum + Number(read(`${id}/schedstat`)?.split(' ')[column] ?? 0), 0);
}

/** How often any thread has been given a CPU. @param {number} pid */
export const wakeUps = (pid) => scheduled(pid, 2);

const libc = koffi.load('libc.so.6');
const clockOf = libc.func('int clock_getcpuclockid(int pid, int *clock)');
const readClock = libc.func('int clock_gettime(int clock, int64_t *time)');

/** The nanoseconds that a process has used. Unlike schedstat, its clock also counts the threads that have ended. @param {number} pid */
function cpuTime(pid) {
  const [clock, time] = [new Int32Array(1), new BigInt64Array(2)];
  if (clockOf(pid, clock) !== 0 || readClock(clock[0], time) !== 0)
    throw new Error(`Process ${pid} has gone.`);
  return Number(time[0]) * 1e9 + Number(time[1]);
}

/**
 * Each call of the result gives the milliseconds of CPU time since the last, so none goes uncounted.
 * @param {number} pid
 * @param {RegExp} [threads] Counts only the threads with such a name.
 */
export function cpuMeter(pid, threads) {
  const read = () => (threads ? scheduled(pid, 0, threads) : cpuTime(pid));
  let last = read();
  return () => {
    const before = last;
    last = read();
    return (last - before) / 1e6;
  };
}

/** @param {number} pid */
export function residentMegabytes(pid) {
  return (Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) * 1024) / 1e6;
}
