/** An X server like Xvfb: its whole screen is one window of ours, and nothing manages the windows on it. */
import type { Compositor } from '../../compositor/compositor.js';
import type { Window } from '../../compositor/windows/window.js';
import { sameSize } from '../../graphics/geometry.js';
import { orNothing, WaygateError } from '../../sys/errors.js';
import { lazy } from '../../sys/library.js';
import { dispose, Scope } from '../../sys/scope.js';
import { connect } from '../../sys/socket.js';
import { addressesOf } from '../server/display-number.js';
import { mirrorSeat } from '../server/seat-state.js';
import { XServer } from '../server/server.js';
import { XConnection } from '../x11/connection.js';
import type { RootfulLaunch } from './launch.js';
import { type MappedWindow, watchScreen } from './screen-watch.js';

export class RootfulDisplay implements Disposable {
  /** Resolves once Xwayland has bound its first globals. */
  readonly joined: Promise<void>;
  readonly #scope = new Scope();
  readonly #server: XServer;

  /** The screen is the compositor's first output. The caller keeps `launch`. */
  constructor(
    private readonly compositor: Compositor,
    private readonly launch: RootfulLaunch,
  ) {
    if (launch.warning) compositor.log.warn(launch.warning);
    this.#server = this.#scope.use(new XServer(compositor.server, launch.process));
    this.joined = new Promise((resolve) => {
      const watch = compositor.server.dispatched.on(
        (_target, { name }) => name === 'bind' && resolve(dispose(watch)),
      );
    });
    const connection = lazy(async () => {
      const x = this.#connect();
      await x.ready;
      return x;
    });
    this.#scope.use(mirrorSeat(compositor, this.#server, connection));
    this.#scope.use(
      compositor.desktop.mapped.on(
        (window) => window.surface.client === this.#server.client && followScreen(window, compositor),
      ),
    );
    // The command may set a keymap at once, which one of ours must not replace a moment later.
    compositor.seat.keyboard.withholdKeymap(this.#server.client);
  }

  /** Calls `mapped` for every window that appears from the moment that this resolves. */
  async watchWindows(mapped: (window: MappedWindow) => void): Promise<void> {
    const x = this.#connect();
    const watching = watchScreen({ compositor: this.compositor, server: this.#server, x }, mapped);
    if (await Promise.race([watching, x.closed.next()]))
      throw new WaygateError(
        'xwayland.ended',
        'Xwayland has closed the connection that watches for a window.',
      );
  }

  #connect(): XConnection {
    const [abstract, path] = addressesOf(this.launch.number);
    using socket = orNothing(() => connect(abstract)) ?? connect(path);
    return this.#scope.use(new XConnection(socket, this.launch.cookie));
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

/** When an X client resizes the screen through RandR, the output follows, so that X's coordinates stay the global ones. */
function followScreen(window: Window, { outputs }: Compositor): void {
  let { geometry, ready } = window;
  window.surface.committing.on(() => ({ geometry, ready } = window));
  window.surface.applied.on(() => {
    // A window that was not ready is answering a change of the output.
    if (!ready || sameSize(geometry, window.geometry) || outputs.enabled.length !== 1) return;
    const output = outputs.first!;
    const { mode } = output.screen.state;
    const { width, height } = window.geometry;
    if (sameSize(mode, output.rect)) outputs.configure(output, { mode: { ...mode, width, height } });
  });
}
