/** Starts an X server like Xvfb, with its display number and its cookie. The compositor can be set up while it loads. */
import type { Size } from '../../graphics/geometry.js';
import { systemClock } from '../../sys/clock.js';
import { WaygateError } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';
import { makeCookie, writeAuthority } from '../server/authority.js';
import { claimFreeNumber, claimNumber, type DisplayNumber } from '../server/display-number.js';
import { XProcess, type XProcessOptions } from '../server/process.js';

/** In milliseconds: how long the server of a run that was killed a moment ago gets to let go of its number. */
const [PATIENCE, PAUSE] = [1000, 20];

export interface RootfulOptions extends Pick<XProcessOptions, 'args' | 'output'> {
  readonly number: number;
  /** Whether another number will do if that one is taken. */
  readonly orNext: boolean;
  /** Whether `args` say what the server is to listen on. */
  readonly ownSockets: boolean;
  /** The compositor's first output must have this size too. */
  readonly size: Size;
  /** Where the cookie is kept. Nobody else may read it. */
  readonly directory: string;
}

/** Disposing it kills the server, and gives up the number. */
export interface RootfulLaunch extends Disposable, Pick<DisplayNumber, 'number' | 'warning'> {
  readonly cookie: Buffer;
  /** The path of the file with the cookie. */
  readonly authority: string;
  readonly process: XProcess;
}

export async function launchRootful(options: RootfulOptions): Promise<RootfulLaunch> {
  const { args, output, ownSockets, size, directory } = options;
  using scope = new Scope();
  const claimed = scope.use(
    options.orNext ? claimFreeNumber(options.number) : await claimExactly(options.number),
  );
  const { number, listeners } = claimed;
  const [cookie, authority] = [makeCookie(), `${directory}/Xauthority`];
  writeAuthority(authority, number, cookie);
  if (ownSockets) claimed.stopListening();
  const fds = ownSockets ? [] : listeners.map((fd) => ['-listenfd', fd] as const);
  // Xwayland 22.1 has the output's size, and no -geometry. It checks nothing after -I, where later ones still look.
  const geometry = ['-I', '-geometry', `${size.width}x${size.height}`];
  // With -shm it draws in software, as Xvfb does, even where there is a GPU.
  const process = scope.use(
    new XProcess({ number, authority, args: ['-shm', ...args, ...geometry], fds, output }),
  );
  // If the server dies, its clients must be refused, and not left to wait.
  listeners.forEach(dispose);
  const owned = scope.move();
  return {
    number,
    warning: ownSockets ? undefined : claimed.warning,
    cookie,
    authority,
    process,
    [Symbol.dispose]: () => dispose(owned),
  };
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
