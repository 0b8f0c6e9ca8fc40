/** `waygate automate` and `waygate mcp`: the automation server, on stdin and stdout. */
import { fstatSync } from 'node:fs';
import { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { AutomationServer } from '../../automation/server/server.js';
import { readConfig } from '../../daemon/lifecycle.js';
import { adoptOrphans, endDescendants } from '../../exec/family.js';
import { hardenDaemon } from '../../exec/harden.js';
import { onSignals, statusOf } from '../../sys/process-signals.js';
import { dispose, Scope } from '../../sys/scope.js';
import { complain } from '../complain.js';

/** process.stdout writes to a pipe synchronously, so a caller that is busy would stop every display. */
function openStdout(): Writable {
  const stats = fstatSync(1);
  return stats.isFIFO() || stats.isSocket() ? new Socket({ fd: 1, readable: false }) : process.stdout;
}

export function automate(): Promise<number> {
  return serveOnStdio((server, stdout) => server.serve(process.stdin, stdout));
}

export async function mcp({ config }: { readonly config?: string }): Promise<number> {
  if (config !== undefined) hardenDaemon();
  await readConfig(config);
  const [{ serveMcp }, { AgentSession }, { toolbox }] = await Promise.all([
    import('../mcp/protocol.js'),
    import('../mcp/session.js'),
    import('../mcp/tools.js'),
  ]);
  return serveOnStdio((server, stdout) =>
    serveMcp(process.stdin, stdout, toolbox(new AgentSession(server, config), config !== undefined)),
  );
}

/** `serve` resolves when the caller has hung up. */
async function serveOnStdio(
  serve: (server: AutomationServer, stdout: Writable) => Promise<void>,
): Promise<number> {
  using scope = new Scope();
  scope.use(adoptOrphans());
  const server = scope.use(new AutomationServer());
  // Even a crash must leave no program and no file behind.
  process.on('exit', () => dispose(server));
  const signalled = new Promise<NodeJS.Signals>((resolve) =>
    scope.use(onSignals(['SIGHUP', 'SIGINT', 'SIGTERM'], resolve)),
  );
  let failure: Error | undefined;
  const stdout = openStdout().on('error', (error: NodeJS.ErrnoException) => {
    if (!['EPIPE', 'ECONNRESET'].includes(error.code!)) failure = error;
  });
  const signal = await Promise.race([serve(server, stdout), signalled]);
  await server.closeAll();
  await endDescendants();
  if (failure) complain(`Cannot write to stdout: ${failure.message}.`);
  // Replies that nobody reads, or an open stdin, would keep the process alive.
  process.exit(signal ? statusOf(signal) : failure ? 125 : 0);
}
