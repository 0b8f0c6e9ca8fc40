/** `waygate serve`: the daemon. */
import { ControlSocket, objectionUnlessRoot } from '../../automation/server/control-socket.js';
import type { BackendName } from '../../daemon/backends.js';
import { DisplayServer } from '../../daemon/display.js';
import { followHealth } from '../../daemon/health.js';
import { runDaemon } from '../../daemon/lifecycle.js';
import { displayEnvironment } from '../../daemon/session.js';
import { adoptOrphans, endDescendants } from '../../exec/family.js';
import { inheritedFds } from '../../exec/inherited.js';
import { dispose, Scope } from '../../sys/scope.js';
import { launch } from '../command.js';
import { displayOptions } from '../display.js';
import type { DisplayFlags } from '../options.js';

export interface ServeFlags extends DisplayFlags {
  readonly backend: BackendName;
  readonly rootControl?: string;
}

export function serve(command: readonly string[], flags: ServeFlags): Promise<number> {
  // A socket that systemd passes is for the daemon alone.
  const fds = process.env.LISTEN_FDS ? [0, 1, 2] : inheritedFds(flags.readyFd);
  return runDaemon(flags, async ({ socket, config, log, end, reload, report }) => {
    using unfinished = new Scope();
    const display = unfinished.use(
      await DisplayServer.open({ ...displayOptions(flags.backend, flags, log), socket, config }),
    );
    display.stopped.on((error) => end(error ?? 0));
    const control =
      flags.control === undefined
        ? undefined
        : unfinished.use(new ControlSocket(flags.control, { display, log, reload }));
    if (flags.rootControl !== undefined)
      unfinished.use(new ControlSocket(flags.rootControl, { display, log, reload }, objectionUnlessRoot));
    if (config) unfinished.use(followHealth(display, report));
    if (command.length > 0) {
      unfinished.use(adoptOrphans());
      const env = displayEnvironment(process.env, socket.name, process.env.XDG_RUNTIME_DIR);
      launch(command, { ...env, ...display.environment, WAYGATE_CONTROL: control?.path }, fds).ended.on(
        ({ status }) => end(status),
      );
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
