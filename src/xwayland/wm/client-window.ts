/** A child of the X root window, from its mapping to its unmapping: its hints, its process and its Wayland surface. */
import type { Surface } from '../../compositor/surface.js';
import type { View } from '../../compositor/view.js';
import type { RectIn } from '../../graphics/geometry.js';
import { disposable, dispose, Scope } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { serverCaughtUp, type XSession } from '../server/session.js';
import type { SurfaceName, Surfaces } from '../server/surfaces.js';
import { type AtomName, CLIENT_WINDOW_EVENTS, CURRENT_TIME, type Extensions } from '../x11/protocol.js';
import { type Hints, readHints } from './hints.js';
import { clientIdle } from './ping-fallback.js';

const LOCAL_CLIENT_PID = 2;

export class X11Window implements Disposable {
  readonly hintsChanged = new Signal();
  /** Someone other than the window manager has changed `rect`. */
  readonly moved = new Signal();
  /** It has lost its `view`, but is still mapped. */
  readonly hidden = new Signal();
  readonly gone = new Signal();
  readonly scope = new Scope();
  /** Reads the hints again. */
  readonly refresh: () => void;
  /** These three are set once `load` has resolved. `rect` is where the X server has the window. */
  hints!: Hints;
  rect = {} as RectIn<'global'>;
  pid = 0;
  /** Until it is `mapped`, what the server reports is about an earlier mapping of the same window. */
  phase: 'requested' | 'mapping' | 'mapped' | 'iconic';
  /** Set once it has a surface and a role. */
  view: View | undefined;
  readonly #surface: Promise<Surface>;
  #found!: (surface: Surface) => void;
  #named = false;
  readonly #pings = new Map<number, () => void>();
  #lastPing = 0;

  constructor(
    readonly session: XSession,
    readonly id: number,
    readonly overrideRedirect: boolean,
  ) {
    this.phase = overrideRedirect ? 'mapped' : 'requested';
    this.#surface = new Promise((resolve) => (this.#found = resolve));
    this.refresh = session.x.coalesce(async () => {
      this.hints = await readHints(session.x, id);
      if (this.alive) this.hintsChanged.emit();
    });
  }

  get alive(): boolean {
    return !this.scope.disposed;
  }

  /** Resolves to false if the window has gone meanwhile. */
  async load(resources: Extensions['res'] | undefined): Promise<boolean> {
    const { x } = this.session;
    x.requests.ChangeWindowAttributes(this.id, { eventMask: CLIENT_WINDOW_EVENTS });
    const [hints, geometry, ids] = await Promise.all([
      readHints(x, this.id),
      x.geometryOf(this.id),
      // The server has this from the kernel, whereas _NET_WM_PID is whatever the client says.
      resources &&
        x.ask<{ value: number[] }[]>((reply) =>
          resources.QueryClientIds([{ client: this.id, mask: LOCAL_CLIENT_PID }], reply),
        ),
    ]);
    if (!geometry) return false;
    this.hints ??= hints;
    this.rect = { ...geometry, ...this.rect };
    this.pid = ids?.[0]?.value[0] ?? 0;
    return this.alive;
  }

  /** Xwayland has said which surface shows it. */
  pair(surfaces: Surfaces, name: SurfaceName): void {
    if (this.phase !== 'mapped' || this.#named) return;
    this.#named = true;
    this.scope.use(surfaces.find(name, this.#found));
  }

  /** Resolves once there is one: to undefined if it or the window has gone again. */
  async surface(): Promise<Surface | undefined> {
    const surface = await this.#surface;
    return this.alive && surface.resource.alive && !surface.shell ? surface : undefined;
  }

  /** Whether both windows belong to one program. Some programs have several connections. */
  isSiblingOf(other: X11Window): boolean {
    const { x } = this.session;
    return x.clientOf(other.id) === x.clientOf(this.id) || (this.pid > 0 && other.pid === this.pid);
  }

  supports(protocol: AtomName): boolean {
    return this.hints.protocols.includes(this.session.x.atoms[protocol]);
  }

  /** Asks the client to close it. ICCCM has a client that cannot be asked disconnected. */
  close(): void {
    const { x } = this.session;
    if (this.supports('WM_DELETE_WINDOW')) x.sendProtocol(this.id, x.atoms.WM_DELETE_WINDOW, CURRENT_TIME);
    else x.requests.KillClient(this.id);
  }

  /** As `ShellSurface.ping`. With `drawn`, it also waits until the client has done the drawing that it was asked for. */
  ping(answered: () => void, { drawn = false } = {}): Disposable {
    const { x } = this.session;
    const token = ++this.#lastPing;
    let cancelled = false;
    const over = (): boolean => cancelled || !this.alive;
    const wait = async (): Promise<void> => {
      await serverCaughtUp(this.session);
      const answers = this.supports('_NET_WM_PING');
      if (answers && !over()) {
        x.sendProtocol(this.id, x.atoms._NET_WM_PING, token);
        await new Promise<void>((resolve) => this.#pings.set(token, resolve));
      }
      if (drawn || !answers) await clientIdle(x, this.pid, over);
    };

    const cancel = disposable(() => {
      cancelled = true;
      this.#pings.delete(token);
      dispose(leaving);
    });
    function finish(): void {
      if (cancelled) return;
      dispose(cancel);
      answered();
    }
    // The X server may be what has gone, and then no round trip ends.
    const leaving = this.gone.on(finish);
    x.contain((this.alive ? wait() : Promise.resolve()).then(finish));
    return cancel;
  }

  pong(token: number): void {
    this.#pings.get(token)?.();
  }

  [Symbol.dispose](): void {
    if (!this.alive) return;
    dispose(this.scope);
    this.view = undefined;
    this.gone.emit();
  }
}
