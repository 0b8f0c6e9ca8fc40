/** X windows beside Wayland ones: an X display whose server starts at the first connection, and again after it has died. */
import { chmodSync, chownSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Compositor } from '../compositor/compositor.js';
import { sharedName } from '../exec/leftovers.js';
import { GRACE } from '../exec/process-group.js';
import { systemClock } from '../sys/clock.js';
import { messageOf } from '../sys/errors.js';
import { sharedFolder } from '../sys/folders.js';
import type { Logger } from '../sys/log.js';
import { READABLE, Watch } from '../sys/poller.js';
import { statusOf } from '../sys/process-signals.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import { accept, adoptListener, socketPair } from '../sys/socket.js';
import { passOnX11Drags } from './drag/from-x11.js';
import { acceptWaylandDrags } from './drag/to-x11.js';
import { Exchange } from './selection/exchange.js';
import { SelectionBridge } from './selection/selection.js';
import { makeCookie, writeAuthority } from './server/authority.js';
import { claimFreeNumber, type DisplayNumber } from './server/display-number.js';
import { detachButtonlessDevices } from './server/gesture-workaround.js';
import { findXwayland, XProcess } from './server/process.js';
import { mirrorSeat } from './server/seat-state.js';
import { XServer } from './server/server.js';
import { Surfaces } from './server/surfaces.js';
import { WindowManager } from './wm/window-manager.js';
import { XConnection } from './x11/connection.js';

/** Once DISPLAY is set, some toolkits would prefer it. Of a list, they take the first that works. */
const TOOLKITS = {
  GDK_BACKEND: 'wayland,x11',
  QT_QPA_PLATFORM: 'wayland;xcb',
  SDL_VIDEODRIVER: 'wayland,x11',
  SDL_VIDEO_DRIVER: 'wayland,x11',
  ELECTRON_OZONE_PLATFORM_HINT: 'wayland',
  MOZ_ENABLE_WAYLAND: '1',
  // Without it, Java waits for a frame around each window, and draws nothing.
  _JAVA_AWT_WM_NONREPARENTING: '1',
};
/** The displays of desktops, and of `ssh -X`, are below this, and may want their number while we have it. */
const FIRST_NUMBER = 32;

export class RootlessDisplay implements Disposable {
  /** What a program needs in its environment to use this display. */
  readonly environment: Readonly<Record<string, string>>;
  readonly #log: Logger;
  readonly #number: DisplayNumber;
  readonly #authority: string;
  readonly #cookie = makeCookie();
  /** By uid, the path of that user's copy of the cookie. */
  readonly #copies = new Map<number, string>();
  /** The watches on the sockets, or else the running server with all that belongs to it. */
  readonly #state = new Slot<Scope>();

  /** The cookie is kept in `directory`, which nobody else may read. */
  constructor(
    private readonly compositor: Compositor,
    directory: string,
  ) {
    findXwayland();
    this.#log = compositor.log.child('X11');
    this.#authority = `${directory}/Xauthority`;
    using scope = new Scope();
    this.#number = scope.use(claimFreeNumber(FIRST_NUMBER));
    if (this.#number.warning) this.#log.warn(this.#number.warning);
    writeAuthority(this.#authority, this.#number.number, this.#cookie);
    this.environment = { ...TOOLKITS, DISPLAY: `:${this.#number.number}`, XAUTHORITY: this.#authority };
    this.#log.info('listening', { display: this.environment.DISPLAY, xauthority: this.#authority });
    this.#awaitClient();
    scope.move();
  }

  /** As `environment`, for a program that may run as another user. That user gets a copy of the cookie. */
  environmentFor(uid: number): Readonly<Record<string, string>> {
    if (uid === process.geteuid!()) return this.environment;
    if (!this.#copies.has(uid)) {
      const path = `${sharedFolder()}/${sharedName('x11')}/Xauthority`;
      mkdirSync(dirname(path), 0o700);
      this.#copies.set(uid, path);
      writeAuthority(path, this.#number.number, this.#cookie);
      chownSync(path, uid, -1);
      chmodSync(dirname(path), 0o711);
    }
    return { ...this.environment, XAUTHORITY: this.#copies.get(uid)! };
  }

  #awaitClient(): void {
    const scope = new Scope();
    this.#state.set(scope);
    for (const listener of this.#number.listeners)
      scope.use(new Watch(listener.get(), READABLE, () => this.#start()));
  }

  #start(): void {
    const scope = new Scope();
    this.#state.set(scope);
    let started = false;
    const end = (reason?: unknown): void => {
      if (scope.disposed) return;
      if (reason) this.#log[started ? 'warn' : 'error'](messageOf(reason));
      // They would wait for ever, and have us try again and again.
      if (!started) this.#turnClientsAway();
      this.#awaitClient();
    };
    this.#run(scope, end).then(() => (started = true), end);
  }

  /** Resolves once the server takes clients. */
  async #run(scope: Scope, end: (reason?: unknown) => void): Promise<void> {
    const { compositor } = this;
    const { server, x } = this.#launch(scope);
    const { child } = server.process;
    // It is asked to end along with everything else that a command has started, and that is no fault.
    child.ended.on((exit) =>
      end([0, statusOf('SIGTERM')].includes(exit.status) ? undefined : server.process.explain(exit)),
    );
    x.closed.on((error) => {
      if (error) return end(error);
      // Most often the server is on its way out, and its exit status will say why.
      child.kill('SIGTERM');
      scope.use(systemClock.after(GRACE, () => end('Xwayland has hung up on its window manager.')));
    });
    const surfaces = scope.use(new Surfaces(server.client));

    await x.ready;
    const [composite, fixes, res] = await Promise.all([
      x.extension('composite'),
      x.extension('fixes'),
      x.extension('res'),
      detachButtonlessDevices(x),
    ]);
    const session = { compositor, server, x };
    x.serve(() => {
      scope.use(new SelectionBridge(session, fixes, x.atoms.CLIPBOARD, compositor.seat.clipboard));
      scope.use(new SelectionBridge(session, fixes, x.atoms.PRIMARY, compositor.seat.primary));
      const dragged = scope.use(new Exchange(session, x.atoms.XdndSelection));
      acceptWaylandDrags(session, dragged, scope);
      passOnX11Drags(session, fixes, dragged, scope);
    });
    scope.use(mirrorSeat(compositor, server, () => Promise.resolve(x)));
    await x.finished();
    x.serve(() => scope.use(new WindowManager(session, surfaces, { composite, res })));
    await x.roundTrip();
    this.#log.info('started Xwayland', { pid: child.pid });
  }

  #launch(scope: Scope): { server: XServer; x: XConnection } {
    const ends = socketPair();
    using near = ends[0];
    using far = ends[1];
    const xwayland = scope.use(
      new XProcess({
        number: this.#number.number,
        authority: this.#authority,
        args: ['-rootless'],
        fds: [['-wm', far], ...this.#number.listeners.map((fd) => ['-listenfd', fd] as const)],
        output: (bytes) => this.#log.debug(bytes.toString().trimEnd()),
      }),
    );
    const server = scope.use(new XServer(this.compositor.server, xwayland));
    // The window manager's work is charged to the X server, which stands for all X clients.
    return { server, x: scope.use(new XConnection(near, undefined, (read) => server.client.schedule(read))) };
  }

  #turnClientsAway(): void {
    for (const listener of this.#number.listeners) {
      try {
        if (adoptListener(listener)) dispose(accept(listener));
      } catch {
        // There is no fd to accept it with. The next start tries again.
      }
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#state);
    dispose(this.#number);
    for (const path of this.#copies.values()) rmSync(dirname(path), { recursive: true, force: true });
  }
}
