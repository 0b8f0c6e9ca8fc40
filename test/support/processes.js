// The one way in which tests start and end processes. No process outlives its test file, and ending one cannot hang.
import { spawn } from 'node:child_process';
import { Signal } from '../../dist/sys/signal.js';
import { until, waitFor } from './wait.js';

/** How many milliseconds a process has to obey SIGTERM. */
const GRACE = 20_000;

/** Like `process.kill`, but a process or a group that has already gone is no error. */
export function sendSignal(pid, signal) {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

/** `user` has a uid and a gid, and may have groups. */
function becomeUser({ uid, gid, groups }) {
  if (process.getuid() !== 0) throw new Error('Only root can change user: mark the test with needsRoot().');
  return [`--reuid=${uid}`, `--regid=${gid}`, groups ? `--groups=${groups}` : '--clear-groups'];
}

/**
 * Starts a process in a group of its own. Its stdin gets `input` and is closed, unless `input` is null. `deadline` is
 * for `result`, and other options go to Node's `spawn`. Returns the `ChildProcess`, with these additions:
 *
 * - `output` has the `stdout` and the `stderr` so far, and `running` is true until both have ended.
 * - `until(look, what)` looks again after each piece of output, and fails if the process ends first.
 * - `printed(pattern)` resolves with the match in stdout or stderr.
 * - `result` resolves with `{ status, signal, pid, stdout, stderr, bytes }`, where `bytes` is stdout as it came.
 * - `stop(signal)` ends the process and its group, if they are still there, and resolves with the result.
 */
export function spawnProcess(argv, { user, input, deadline, detached = true, ...options } = {}) {
  const setpriv = [...(user ? becomeUser(user) : []), '--pdeathsig=TERM', '--'];
  const child = spawn('/usr/bin/setpriv', [...setpriv, ...argv], { detached, ...options });
  // Only a wait keeps the test file running, so a process that a failed test left behind does not.
  for (const handle of [child, ...child.stdio]) handle?.unref();
  child.stdin?.on('error', () => {});
  if (input !== null) child.stdin?.end(input);

  const changed = new Signal();
  const chunks = [];
  const output = { stdout: '', stderr: '' };
  child.stdout?.on('data', (chunk) => chunks.push(chunk));
  for (const name of Object.keys(output)) {
    const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
    child[name]?.on('data', (chunk) => {
      output[name] += decoder.decode(chunk, { stream: true });
      changed.emit();
    });
  }
  child.on('error', (error) => (output.stderr += error.message));
  const exited = new Promise((resolve) => child.once('exit', resolve).once('error', resolve));
  const closed = new Promise((resolve) =>
    child.once('close', (status, signal) => {
      child.running = false;
      changed.emit();
      resolve({ status, signal, pid: child.pid, ...output, bytes: Buffer.concat(chunks) });
    }),
  );

  const report = () =>
    `${argv.join(' ')}\nIts output ends with:\n${output.stdout.slice(-2000)}${output.stderr.slice(-2000)}`;
  const patiently = (promise) => waitFor('the end of a process', promise, GRACE).catch(() => {});

  async function stop(signal) {
    if (!child.running) return closed;
    for (const stream of child.stdio.slice(1)) stream?.resume();
    // tap gives a teardown no signal, and a stopped process obeys none until it continues.
    child.kill(typeof signal === 'string' ? signal : 'SIGTERM');
    child.kill('SIGCONT');
    await patiently(exited);
    if (child.running && detached) sendSignal(-child.pid, 'SIGKILL');
    child.kill('SIGKILL');
    await patiently(closed);
    // A process that has left the group may still hold the pipes.
    for (const stream of child.stdio) stream?.destroy();
    return waitFor(() => `SIGKILL to end ${report()}`, closed);
  }

  function untilOutput(look, what = `${look}`) {
    function lookOrFail() {
      const found = look();
      if (found || child.running) return found;
      throw new Error(
        `Waited for ${what}, but this ended with ${child.exitCode ?? child.signalCode}: ${report()}`,
      );
    }
    return until(lookOrFail, { on: changed, what: () => `${what} from ${report()}` });
  }

  const printed = (pattern) =>
    untilOutput(() => pattern.exec(output.stdout) ?? pattern.exec(output.stderr), `${pattern}`);
  Object.assign(child, { running: true, output, until: untilOutput, printed, stop });
  return Object.defineProperty(child, 'result', {
    get: () => waitFor(() => `the end of ${report()}`, closed, deadline),
  });
}

/** Starts a process as `spawnProcess` does, and stops it when `t` ends. */
export function startProcess(t, argv, options) {
  const child = spawnProcess(argv, options);
  t.teardown(child.stop);
  return child;
}

/** Runs a process to its end, and resolves with its result, whatever its status. */
export async function complete(argv, options) {
  const child = spawnProcess(argv, options);
  try {
    return await child.result;
  } finally {
    await child.stop();
  }
}

/** Like `complete`, but rejects unless the status is 0. */
export async function succeed(argv, options) {
  const result = await complete(argv, options);
  if (result.status === 0) return result;
  const { status, signal, stdout, stderr } = result;
  throw Object.assign(new Error(`${argv.join(' ')} ended with ${status ?? signal}:\n${stderr}`), {
    status,
    stdout,
    stderr,
  });
}
