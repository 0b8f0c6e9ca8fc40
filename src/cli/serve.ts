/** `waygate serve`: the daemon. */
import { backend, type BackendName } from '../daemon/backends.js';
import { Display } from '../daemon/display.js';
import { runDaemon } from '../daemon/lifecycle.js';
import { displayEnvironment } from '../daemon/session.js';
import { adoptOrphans, endDescendants } from '../exec/family.js';
import { inheritedFds } from '../exec/inherited.js';
import { systemClock } from '../sys/clock.js';
import { dispose, Scope } from '../sys/scope.js';
import { ControlSocket } from '../testing/control-socket.js';
import { launch } from './command.js';
import { type DisplayFlags, screenOf } from './options.js';

export interface ServeFlags extends DisplayFlags {
  readonly backend: BackendName;
}

export function serve(command: readonly string[], flags: ServeFlags): Promise<number> {
  // A socket that systemd passes is for the daemon alone.
  const fds = process.env.LISTEN_FDS ? [0, 1, 2] : inheritedFds(flags.readyFd);
  return runDaemon(flags, async ({ socket, config, log, end, reload }) => {
    using unfinished = new Scope();
    const start = backend(flags.backend, screenOf(flags));
    const display = unfinished.use(
      await Display.open({
        ...flags,
        grants: flags.grant,
        backend: start,
        socket,
        config,
        log,
        clock: systemClock,
      }),
    );
    display.stopped.on((error) => end(error ?? 0));
    const control =
      flags.control === undefined
        ? undefined
        : unfinished.use(new ControlSocket(flags.control, { display, log, reload }));
    if (command.length > 0) {
      unfinished.use(adoptOrphans());
      const env = displayEnvironment(process.env, socket.name, process.env.XDG_RUNTIME_DIR);
      launch(command, { ...env, WAYGATE_CONTROL: control?.path }, fds).ended.on(({ status }) => end(status));
    }

    const scope = unfinished.move();
    return {
      reload: (next) => display.reload(next),
      async stop() {
        await Promise.all([display.gate.stop(), command.length > 0 && endDescendants()]);
      },
      [Symbol.dispose]: () => dispose(scope),
    };
  });
}
