/** The wire server as a daemon runs it: on a socket, and traced if WAYLAND_DEBUG asks for that. */
import { UniqueFd } from '../sys/fd.js';
import { lazy } from '../sys/library.js';
import { LineWriter } from '../sys/line-writer.js';
import type { Logger } from '../sys/log.js';
import type { Grant } from '../wire/access.js';
import { acceptFrom, type NamedSocket } from '../wire/listener.js';
import { Server } from '../wire/server.js';

/** It has its own copy of stderr, because the log may be waiting for fd 2, and an fd can be polled only once. */
const traceWriter = lazy(
  () => new LineWriter(UniqueFd.dup(2).release(), (lines) => `[${lines} messages are left out]\n`),
);

export function createServer(log: Logger, grants?: readonly Grant[]): Server {
  const server = new Server(log.child('Wire'), grants);
  // Not for WAYLAND_DEBUG=1: the command that inherits that prints the same messages itself.
  if (process.env.WAYLAND_DEBUG?.includes('server')) {
    const stderr = traceWriter();
    server.trace = (client, line) =>
      stderr.write(
        `[${performance.now().toFixed(3).padStart(11)}] {${client.access.credentials.pid}} ${line}\n`,
      );
  }
  return server;
}

export function acceptClients(server: Server, { fd }: NamedSocket): Disposable {
  return acceptFrom(fd, server.log, (socket) => server.addClient(socket));
}
