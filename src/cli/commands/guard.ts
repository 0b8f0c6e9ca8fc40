/** `waygate guard`: the gate in front of another compositor. */
import { ControlSocket } from '../../automation/server/control-socket.js';
import { type DaemonFlags, runDaemon } from '../../daemon/lifecycle.js';
import { acceptClients, createServer } from '../../daemon/server.js';
import { Gate } from '../../exec/gate.js';
import { Guard } from '../../guard/guard.js';
import { Host, upstreamPath } from '../../guard/host.js';
import { NO_CONFIG } from '../../policy/rules.js';
import { systemClock as clock } from '../../sys/clock.js';
import { dispose, Scope } from '../../sys/scope.js';

export interface GuardFlags extends DaemonFlags {
  readonly upstream?: string;
  readonly control?: string;
}

export function guard(flags: GuardFlags): Promise<number> {
  return runDaemon(flags, async ({ socket, config = NO_CONFIG, log, end, reload }) => {
    using unfinished = new Scope();
    const path = upstreamPath(flags.upstream ?? process.env.WAYLAND_DISPLAY, socket.path);
    const host = unfinished.use(await Host.reach(path, clock));
    const server = unfinished.use(createServer(log));
    const relays = unfinished.use(new Guard({ server, host, config, log, clock }));
    const gate = unfinished.use(new Gate({ server, config, log, clock, socket }));
    if (config.bindings.length > 0)
      log.warn('The guard ignores [[bind]]: bind the keys in the host, to `waygate exec`.');
    if (flags.control !== undefined)
      unfinished.use(new ControlSocket(flags.control, { display: { server, gate }, log, reload }));
    unfinished.use(acceptClients(server, socket));
    void host.gone.then(() => {
      log.info('the compositor has gone', { upstream: path });
      end(0);
    });

    const scope = unfinished.move();
    return {
      reload(next) {
        // First the parts that can refuse the config.
        gate.services.checkUpdate(next.services);
        relays.reload(next);
        gate.reload(next);
      },
      stop: () => gate.stop(),
      [Symbol.dispose]: () => dispose(scope),
    };
  });
}
