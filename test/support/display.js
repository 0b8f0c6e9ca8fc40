// A real headless display in the test's own process, and raw clients for it that can draw.
import { backend } from '../../dist/daemon/backends.js';
import { DisplayServer } from '../../dist/daemon/display.js';
import { displayEnvironment, PrivateDirectory } from '../../dist/daemon/session.js';
import { systemClock } from '../../dist/sys/clock.js';
import { createLogger } from '../../dist/sys/log.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { socketPair } from '../../dist/sys/socket.js';
import { claimSocket } from '../../dist/wire/listener.js';
import { App } from './app.js';
import { openFds } from './leaks.js';

/** Other options go to `DisplayServer.open`. `logs` collects its warnings and errors. */
export async function startDisplay({ width = 200, height = 100, refresh = 240, scale = 1, ...options } = {}) {
  const scope = new Scope();
  const directory = scope.use(new PrivateDirectory({})).path;
  const socket = scope.use(claimSocket('wayland-0', directory));
  const logs = [];
  const display = scope.use(
    await DisplayServer.open({
      socket,
      backend: backend('headless', { mode: { width, height, refresh: refresh * 1000 }, scale }),
      layout: 'kiosk',
      renderer: 'pixman',
      clock: systemClock,
      log: createLogger('warn', { write: (json) => logs.push(JSON.parse(json)) }),
      ...options,
    }),
  );

  return {
    display,
    ...display.compositor,
    logs,
    /** For real programs. */
    env: displayEnvironment(process.env, socket.name, directory),
    /** Connects a client, with these options of `Server.addClient`. `app.peer` is the server's side of it. */
    async join(access) {
      const [near, far] = socketPair();
      const peer = display.server.addClient(near, access);
      const app = Object.assign(scope.use(new App(far)), { peer });
      await app.roundtrip();
      return app;
    },
    /** What an output shows: `at(x, y)` is 0xRRGGBB. */
    shot: (output, options) =>
      display.capture(
        ({ size, stride, bytes }) => {
          const copy = Buffer.from(bytes);
          return { ...size, at: (x, y) => copy.readUInt32LE(y * stride + 4 * x) & 0xffffff };
        },
        output,
        options,
      ),
    [Symbol.dispose]: () => dispose(scope),
  };
}

/** A display that ends with `t`, and fails it for an error in the log or an fd that is left open. */
export async function openDisplay(t, options) {
  const isOurs = (target) => /^(socket:|pipe:|\/memfd:waygate)/.test(target);
  const before = openFds().filter(isOurs);
  const started = await startDisplay(options);
  t.teardown(() => {
    dispose(started);
    const left = openFds().filter((target) => isOurs(target) && !before.includes(target));
    const errors = started.logs.filter(({ level }) => level === 'error');
    if (left.length > 0 || errors.length > 0)
      throw new Error(`After the display: ${JSON.stringify({ left, errors }, null, 2)}`);
  });
  return started;
}
