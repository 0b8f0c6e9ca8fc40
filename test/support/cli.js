// Runs the real command line.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const WAYGATE = fileURLToPath(new URL('../../bin/waygate.js', import.meta.url));

/** Only what any machine has: no display, and no runtime directory. */
export const BARE_ENV = Object.fromEntries(
  // The last two are set under AddressSanitizer.
  ['PATH', 'HOME', 'LD_PRELOAD', 'ASAN_OPTIONS'].map((name) => [name, process.env[name]]),
);

/** The child, with `result`: a promise of `{ status, signal, stdout, stderr }`, and `printed(pattern)` to wait for output. */
export function startWaygate(args, { env, input, ...options } = {}) {
  const child = spawn(process.execPath, [WAYGATE, ...args], { env: { ...BARE_ENV, ...env }, ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) {
    child[name]?.setEncoding('utf8').on('data', (text) => {
      output[name] += text;
      child.emit('output');
    });
  }
  child.stdin?.end(input);
  const result = once(child, 'close').then(([status, signal]) => ({ status, signal, ...output }));

  async function printed(pattern) {
    const ended = result.then(() => 'ended');
    for (let last = false; ; last = (await Promise.race([once(child, 'output'), ended])) === 'ended') {
      const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
      if (match) return match;
      if (last)
        throw new Error(`waygate ended without printing ${pattern}:\n${output.stdout}${output.stderr}`);
    }
  }
  return Object.assign(child, { result, printed });
}

export function waygate(args, options) {
  return startWaygate(args, options).result;
}
