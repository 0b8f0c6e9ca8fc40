/** Running a trusted program as if it were this process: with its fds, variables, directory and signals. */
import { definedEntries } from '../exec/child.js';
import { Scope } from '../sys/scope.js';
import type { ExecRequest } from './exec-request.js';

const FORWARDED: readonly NodeJS.Signals[] = [
  'SIGHUP',
  'SIGINT',
  'SIGQUIT',
  'SIGTERM',
  'SIGUSR1',
  'SIGUSR2',
  'SIGALRM',
  'SIGWINCH',
  'SIGCONT',
];

/** Those of `fds` that the rule allows, each under its own number. */
export function allowedOf(request: ExecRequest, fds: readonly number[]): Map<number, number> {
  return new Map(fds.filter((fd) => request.allowedFds.has(fd)).map((fd) => [fd, fd]));
}

/** Resolves with the program's exit status. */
export async function runAttached(request: ExecRequest, fds: readonly number[]): Promise<number> {
  using scope = new Scope();
  function on(signal: NodeJS.Signals, listener: () => void): void {
    process.on(signal, listener);
    scope.defer(() => process.off(signal, listener));
  }
  if (request.canSignal) {
    for (const signal of FORWARDED) on(signal, () => request.kill(signal));
    // The kernel discards SIGTSTP for a process that, like the child, has no shell in its session.
    on('SIGTSTP', () => {
      request.kill('SIGSTOP');
      request.settled().then(
        () => process.kill(process.pid, 'SIGSTOP'),
        () => {},
      );
    });
  }
  return await request.start({ env: definedEntries(process.env), fds: allowedOf(request, fds) }).exit;
}
