/** Running a trusted program as if it were this process: with its fds, variables, directory and signals. */
import { definedEntries } from '../exec/child.js';
import { onSignals } from '../sys/process-signals.js';
import { Scope } from '../sys/scope.js';
import type { ClientExecRequest } from './exec-request.js';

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
export function allowedOf(request: ClientExecRequest, fds: readonly number[]): Map<number, number> {
  return new Map(fds.filter((fd) => request.allowedFds.has(fd)).map((fd) => [fd, fd]));
}

/** Uses SIGSTOP, because the child is in an orphaned process group, for which the kernel discards SIGTSTP. */
async function suspend(request: ClientExecRequest): Promise<void> {
  request.kill('SIGSTOP');
  await request.roundtrip();
  process.kill(process.pid, 'SIGSTOP');
}

/** Resolves with the program's exit status. */
export async function runAttached(request: ClientExecRequest, fds: readonly number[]): Promise<number> {
  using scope = new Scope();
  if (request.canSignal) {
    scope.use(onSignals(FORWARDED, (signal) => request.kill(signal)));
    scope.use(onSignals(['SIGTSTP'], () => void suspend(request).catch(() => {})));
  }
  return await request.start({ env: definedEntries(process.env), fds: allowedOf(request, fds) }).exit;
}
