/** An X server like Xvfb: its whole screen is one window of ours, and nothing manages the windows on it. */
import type { Compositor } from '../../compositor/compositor.js';
import { systemClock } from '../../sys/clock.js';
import { WaygateError } from '../../sys/errors.js';
import type { UniqueFd } from '../../sys/fd.js';
import { lazy } from '../../sys/library.js';
import { dispose, Scope } from '../../sys/scope.js';
import { connect } from '../../sys/socket.js';
import { makeCookie, writeAuthority } from '../server/authority.js';
import { addressesOf, claimFreeNumber, claimNumber, type DisplayNumber } from '../server/display-number.js';
import { mirrorSeat } from '../server/seat-state.js';
import { XServer, type XServerOptions } from '../server/server.js';
import { XConnection } from '../x11/connection.js';
import { type MappedWindow, watchScreen } from './screen-watch.js';

/** In milliseconds: how long the server of a run that was killed a moment ago gets to let go of its number. */
const [PATIENCE, PAUSE] = [1000, 20];

export interface RootfulOptions extends Pick<XServerOptions, 'args' | 'output'> {
  readonly number: number;
  /** Whether another number will do if that one is taken. */
  readonly orNext: boolean;
  /** Whether `args` say what the server is to listen on. */
  readonly ownSockets: boolean;
  /** Where the cookie is kept. Nobody else may read it. */
  readonly directory: string;
}

export class RootfulDisplay implements Disposable {
  readonly cookie = makeCookie();
  readonly authority: string;
  readonly number: number;
  readonly server: XServer;
  readonly #scope = new Scope();
  readonly #connection = lazy(async () => {
    using socket = this.#connect();
    const x = this.#scope.use(new XConnection(socket, this.cookie));
    await x.ready;
    return x;
  });

  private constructor(
    private readonly compositor: Compositor,
    claimed: DisplayNumber,
    { args, output, ownSockets, directory }: RootfulOptions,
  ) {
    using scope = new Scope();
    const { number, listeners } = scope.use(claimed);
    if (claimed.warning && !ownSockets) compositor.log.warn(claimed.warning);
    const authority = `${directory}/Xauthority`;
    writeAuthority(authority, number, this.cookie);
    if (ownSockets) claimed.stopListening();
    const fds = ownSockets ? [] : listeners.map((fd) => ['-listenfd', fd] as const);
    const { width, height } = compositor.outputs.first!.rect;
    // Xwayland 22.1 has the output's size, and no -geometry. It checks nothing after -I, where later ones still look.
    const geometry = ['-I', '-geometry', `${width}x${height}`];
    // With -shm it draws in software, as Xvfb does, even where there is a GPU.
    this.server = scope.use(
      new XServer(compositor.server, {
        number,
        authority,
        args: ['-shm', ...args, ...geometry],
        fds,
        output,
      }),
    );
    // If the server dies, its clients must be refused, and not left to wait.
    listeners.forEach(dispose);
    this.number = number;
    this.authority = authority;
    this.#scope.use(scope.move());
    this.#scope.use(mirrorSeat(compositor, this.server, this.#connection));
    // The command may set a keymap at once, which one of ours must not replace a moment later.
    compositor.seat.keyboard.withholdKeymap(this.server.client);
  }

  /** Resolves once X clients can connect. The screen is the compositor's first output. */
  static async open(compositor: Compositor, options: RootfulOptions): Promise<RootfulDisplay> {
    using unfinished = new Scope();
    const claimed = options.orNext ? claimFreeNumber(options.number) : await claimExactly(options.number);
    const display = unfinished.use(new RootfulDisplay(compositor, unfinished.use(claimed), options));
    const { server } = display;
    const exit = await Promise.race([server.listening, server.child.exited]);
    if (exit) throw server.explain(exit);
    unfinished.move();
    return display;
  }

  /** Calls `mapped` for every window that appears from the moment that this resolves. */
  async watchWindows(mapped: (window: MappedWindow) => void): Promise<void> {
    const { compositor, server } = this;
    using socket = this.#connect();
    const x = this.#scope.use(new XConnection(socket, this.cookie));
    const watching = watchScreen({ compositor, server, x }, mapped);
    if (await Promise.race([watching, x.closed.next()]))
      throw new WaygateError(
        'xwayland.ended',
        'Xwayland has closed the connection that watches for a window.',
      );
  }

  #connect(): UniqueFd {
    const [abstract, path] = addressesOf(this.number);
    try {
      return connect(abstract);
    } catch {
      return connect(path);
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

async function claimExactly(number: number): Promise<DisplayNumber> {
  for (let waited = 0; waited <= PATIENCE; waited += PAUSE) {
    const claimed = claimNumber(number);
    if (claimed) return claimed;
    await new Promise<void>((resolve) => systemClock.after(PAUSE, resolve));
  }
  throw new WaygateError(
    'xwayland.display-in-use',
    `The X display :${number} is in use: choose another, or pass -a.`,
  );
}
