// A display with X11 in the test's own process, and raw X clients that can say anything.
import { readFileSync } from 'node:fs';
import { dispose } from '../../dist/sys/scope.js';
import { Signal } from '../../dist/sys/signal.js';
import { connect } from '../../dist/sys/socket.js';
import { numbersOf, XConnection } from '../../dist/xwayland/x11/connection.js';
import { addressesOf } from '../../dist/xwayland/server/display-number.js';
import { EventMask } from '../../dist/xwayland/x11/protocol.js';
import { startDisplay } from '../support/display.js';
import { complete } from '../support/processes.js';
import { until, waitFor } from '../support/wait.js';

export const program = (name) => `${import.meta.dirname}/programs/${name}`;

export function connectX({ DISPLAY, XAUTHORITY }) {
  const cookie = readFileSync(XAUTHORITY).subarray(-16);
  return new XConnection(connect(addressesOf(Number(DISPLAY.slice(1)))[0]), cookie);
}

/** It ends with `t`, and fails it for an error in the log unless `expectErrors` is set. */
export async function openX11(t, { expectErrors, ...options } = {}) {
  const started = await startDisplay({ x11: true, width: 400, height: 300, ...options });
  const { display, desktop, scene, seat, logs } = started;
  const env = { ...started.env, ...display.environment };
  const clients = [];
  t.teardown(() => {
    [...clients, started].forEach(dispose);
    const errors = logs.filter(({ level }) => level === 'error');
    if (errors.length > 0 && !expectErrors) throw new Error(JSON.stringify(errors));
  });

  const changed = new Signal();
  const follow = (signal) => signal.on(() => changed.emit());
  [scene.settled, scene.redrawn, seat.clipboard.changed, seat.primary.changed].forEach(follow);
  desktop.mapped.on((window) => follow(window.changed));
  display.server.connected.on((client) => follow(client.closed));

  /** Resolves to what `look` returns, once that is something. */
  const untilSeen = (look, what) => until(look, { on: changed, what });

  /** The desktop's window of that title, once it is ready. */
  const shown = (title) =>
    untilSeen(() => desktop.windows.find((one) => one.title === title && one.ready), `the window "${title}"`);

  async function joinX() {
    const x = connectX(env);
    clients.push(x);
    await waitFor('the X server to answer', x.ready);
    const events = [];
    x.event.on((event) => events.push(event));
    [x.event, x.closed].forEach(follow);

    /** `properties` has text or numbers by name. */
    function set(id, properties) {
      for (const [name, value] of Object.entries(properties)) {
        const data = typeof value === 'string' ? Buffer.from(value) : value;
        x.setProperty(id, x.atoms[name], Buffer.isBuffer(data) ? x.atoms.STRING : x.atoms.CARDINAL, data);
      }
    }

    /** Makes a window of one colour and maps it. */
    function map(
      title,
      { rect = [0, 0, 100, 50], color = 0xffffff, overrideRedirect = 0, ...properties } = {},
    ) {
      const id = x.requests.AllocID();
      const eventMask = EventMask.structureNotify | EventMask.focusChange | EventMask.propertyChange | 0b101;
      const attributes = { backgroundPixel: color, overrideRedirect, eventMask };
      x.requests.CreateWindow(id, x.root, ...rect, 0, 0, 1, 0, attributes);
      set(id, { WM_NAME: title, ...properties });
      x.requests.MapWindow(id);
      return id;
    }

    /** Sends the window manager a message about a window. */
    function tell(wid, type, data) {
      const event = { name: 'ClientMessage', format: 32, wid, message_type: x.atoms[type], data };
      x.requests.SendEvent(x.root, 0, EventMask.substructureRedirect, event);
    }

    return Object.assign(x, {
      events,
      set,
      map,
      tell,
      numbers: async (id, name) => numbersOf(await x.getProperty(id, x.atoms[name], 4096)),
      focus: async () => (await x.ask((reply) => x.requests.GetInputFocus(reply))).focus,
      /** Takes the first event that has these fields out of `events`, once there is one. */
      next: (fields) =>
        untilSeen(
          () => {
            const index = events.findIndex((event) =>
              Object.entries(fields).every(([key, value]) => event[key] === value),
            );
            return index >= 0 && events.splice(index, 1)[0];
          },
          `the X event ${JSON.stringify(fields)}`,
        ),
    });
  }

  /** Resolves once the window manager has dealt with all that `x` has sent, by showing a window after it. */
  async function barrier(x) {
    const id = x.map('barrier', {
      overrideRedirect: 1,
      rect: [0, 0, 1, 1],
      _NET_WM_WINDOW_TYPE: [x.atoms._NET_WM_WINDOW_TYPE_DND],
    });
    const there = () => scene.nodes.some(({ content }) => content.shell?.ready && content.size.width === 1);
    await untilSeen(there);
    x.requests.DestroyWindow(id);
    await untilSeen(() => !there());
  }

  const xwayland = () =>
    [...display.server.clients].find(({ access }) => access.sandbox?.engine === 'Xwayland');
  return {
    ...started,
    env,
    until: untilSeen,
    shown,
    joinX,
    barrier,
    xwayland,
    run: (argv, more) => complete(argv, { env, ...more }),
  };
}

/** WM_NORMAL_HINTS. */
export function sizeHints({ min, max, step, base, userPosition }) {
  const flags = (userPosition ? 1 : 0) | (min ? 16 : 0) | (max ? 32 : 0) | (step ? 64 : 0) | (base ? 256 : 0);
  const [none, aspects] = [
    [0, 0],
    [0, 0, 0, 0],
  ];
  return [
    flags,
    0,
    0,
    0,
    0,
    ...(min ?? none),
    ...(max ?? none),
    ...(step ?? none),
    ...aspects,
    ...(base ?? none),
    0,
  ];
}

/** The real xvfb-run. It can lose a race for a display number, so it starts far from those that other tests take. */
export function xvfbRun(args, options) {
  return complete(['xvfb-run', '-n', String(1000 + (process.pid % 5000) * 8), '-a', ...args], options);
}
