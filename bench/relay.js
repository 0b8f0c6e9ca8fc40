// relay.js UPSTREAM: c/relay.c in Node, with fds. It shows what waking up costs a Node process that does nothing else.
import { READABLE, Watch } from '../dist/sys/poller.js';
import { dispose } from '../dist/sys/scope.js';
import { accept, connect, listen, receive, send } from '../dist/sys/socket.js';

/** @import { UniqueFd } from '../dist/sys/fd.js' */

const bytes = new Uint8Array(4096);
const listener = listen(`${process.env.XDG_RUNTIME_DIR}/wayland-0`);

/**
 * @param {UniqueFd} from
 * @param {UniqueFd} to
 */
function carry(from, to) {
  const watch = new Watch(from.get(), READABLE, () => {
    /** @type {UniqueFd[]} */
    const fds = [];
    const size = receive(from, bytes, 0, fds);
    if (size > 0) send(to, bytes, 0, size, fds);
    else dispose(watch);
    fds.forEach(dispose);
  });
}

new Watch(listener.get(), READABLE, () => {
  const client = accept(listener);
  if (!client) return;
  const host = connect(String(process.argv[2]));
  carry(client, host);
  carry(host, client);
});
