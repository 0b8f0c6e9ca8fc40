/** The display of `waygate run` and `waygate xvfb-run`. It is most of their code, and loads after Xwayland has been started. */
import { PrivateDisplay } from '../../automation/private-display.js';
import { ControlSocket } from '../../automation/server/control-socket.js';
import { usableRuntimeDir } from '../../daemon/session.js';
import { createLogger } from '../../sys/log.js';
import { displayOptions } from '../display.js';
import type { RunFlags } from './run.js';

export { announce } from '../../daemon/lifecycle.js';

export function openDisplay(directory: string, flags: RunFlags): Promise<PrivateDisplay> {
  return PrivateDisplay.open({
    ...flags,
    directory,
    server: displayOptions('headless', flags, createLogger(flags.logLevel)),
    noConfig: 'daemon.no-config',
    runtimeDir: usableRuntimeDir(process.env),
  });
}

export function openControl(
  host: PrivateDisplay,
  { control }: RunFlags,
  started?: Promise<void>,
): ControlSocket {
  const { log } = host.display.compositor;
  return new ControlSocket(control ?? `${host.directory}/control`, { ...host, log, started });
}
