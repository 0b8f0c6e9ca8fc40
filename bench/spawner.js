// A Node process that answers each exec request by starting `true` and waiting for it. It has no policy and no log.
import { Child } from '../dist/exec/child.js';
import { createLogger } from '../dist/sys/log.js';
import { listen } from '../dist/sys/socket.js';
import { ZwlrExecManagerV1 } from '../dist/wire/generated/wlr-exec-secure-unstable-v1.js';
import { XdgWmBase } from '../dist/wire/generated/xdg-shell.js';
import { acceptFrom } from '../dist/wire/listener.js';
import { Server } from '../dist/wire/server.js';

const TRUE = { file: '/usr/bin/true', argv: ['true'], env: [], fds: new Map() };

const log = createLogger('warn');
const server = new Server(log);
// The client does not start without one.
server.addGlobal(XdgWmBase, 1, 'everyone', () => {});
server.addGlobal(ZwlrExecManagerV1, 1, 'everyone', (manager) =>
  manager.implement({
    execProcess: (handle) =>
      handle.implement({
        environment() {},
        fd() {},
        exec() {
          const child = new Child(TRUE);
          handle.sendPid(child.pid);
          child.reaped.on(({ status }) => {
            handle.sendExit(status);
            handle.client.connection.flush();
          });
        },
      }),
  }),
);
acceptFrom(listen(`${process.env.XDG_RUNTIME_DIR}/wayland-0`), log, (socket) => server.addClient(socket));
