/** `waygate guard`: the gate in front of another compositor. */
import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { type DaemonFlags, runDaemon } from '../../daemon/lifecycle.js';
import { acceptClients, createServer } from '../../daemon/server.js';
import { Gate } from '../../exec/gate.js';
import { Guard } from '../../guard/guard.js';
import { Host } from '../../guard/host.js';
import { NO_CONFIG } from '../../policy/rules.js';
import { systemClock as clock } from '../../sys/clock.js';
import { WaygateError } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';

export interface GuardFlags extends DaemonFlags {
  readonly upstream?: string;
}

function upstreamPath(name: string | undefined, ownPath: string): string {
  function refuse(problem: string): never {
    throw new WaygateError('guard.no-upstream', problem);
  }
  if (!name) refuse('WAYLAND_DISPLAY is not set: name the compositor to guard with --upstream.');
  const directory = isAbsolute(name) ? '/' : process.env.XDG_RUNTIME_DIR;
  if (!directory) refuse('XDG_RUNTIME_DIR is not set: set it, or give --upstream an absolute path.');
  const path = join(directory, name);
  if (existsSync(path) && realpathSync(path) === realpathSync(ownPath))
    refuse(`${name} is the guard's own socket: name a running compositor's with --upstream.`);
  return path;
}

export function guard(flags: GuardFlags): Promise<number> {
  return runDaemon(flags, async ({ socket, config = NO_CONFIG, log, end }) => {
    using unfinished = new Scope();
    const path = upstreamPath(flags.upstream ?? process.env.WAYLAND_DISPLAY, socket.path);
    const host = unfinished.use(await Host.reach(path, clock));
    const server = unfinished.use(createServer(log));
    const relays = unfinished.use(new Guard({ server, host, config: config.guard, log, clock }));
    const gate = unfinished.use(new Gate({ server, config, log, clock, socket }));
    unfinished.use(acceptClients(server, socket));
    void host.gone.then(() => {
      log.info('the compositor has gone', { upstream: path });
      end(0);
    });

    const scope = unfinished.move();
    return {
      reload(next) {
        // First the part that can refuse the config.
        relays.reload(next.guard);
        gate.reload(next);
      },
      stop: () => gate.stop(),
      [Symbol.dispose]: () => dispose(scope),
    };
  });
}
