/** The process of Xwayland. It needs no compositor to start, and waits for one on its socket. */
import { type Child, definedEntries, type Exit, locate } from '../../exec/child.js';
import { Launch } from '../../exec/launch.js';
import { missing, WaygateError } from '../../sys/errors.js';
import type { UniqueFd } from '../../sys/fd.js';
import { READABLE, Watch } from '../../sys/poller.js';
import { dispose, Scope } from '../../sys/scope.js';
import { receive, socketPair, WOULD_BLOCK } from '../../sys/socket.js';

/** Variables that would point Xwayland at the desktop or the service manager around us. */
const WITHHELD = /^(WAYLAND_(DISPLAY|SOCKET)|LIBEI_SOCKET|NOTIFY_SOCKET|LISTEN_\w+)$/;
const REMEMBERED_OUTPUT = 16 << 10;

export interface XProcessOptions {
  readonly number: number;
  /** The path of the file with the cookie. */
  readonly authority: string;
  readonly args: readonly string[];
  /** Options that take an fd, such as `-listenfd`. The fds are borrowed. */
  readonly fds: readonly (readonly [option: string, fd: UniqueFd])[];
  /** Gets what the server prints. */
  readonly output: (bytes: Buffer) => void;
}

export function findXwayland(): string {
  const file = locate('Xwayland', process.env.PATH);
  if (!file.ok) throw missing('Xwayland', 'xwayland');
  return String(file.value);
}

/** Disposing it kills the process. */
export class XProcess implements Disposable {
  readonly child: Child;
  /** The compositor's end of its Wayland connection. */
  readonly socket: UniqueFd;
  /** Resolves once X clients can connect. It never does if the server fails to start. */
  readonly listening: Promise<void>;
  readonly #scope: Scope;
  #output = '';

  constructor({ number, authority, args, fds: options, output }: XProcessOptions) {
    using scope = new Scope();
    let announce!: () => void;
    this.listening = new Promise((resolve) => (announce = resolve));
    const announcements = scope.use(new Channel(() => announce()));
    const messages = scope.use(
      new Channel((bytes) => {
        this.#output = (this.#output + bytes.toString()).slice(-REMEMBERED_OUTPUT);
        output(bytes);
      }),
    );
    using displayFd = announcements.writeEnd;
    using stderr = messages.writeEnd;

    const fds = new Map([1, 2].map((number) => [number, stderr.get()]));
    // A reset would need a second connection to the compositor.
    const argv = ['Xwayland', `:${number}`, '-auth', authority, '-noreset'];
    for (const [index, [option, fd]] of [['-displayfd', displayFd] as const, ...options].entries()) {
      fds.set(3 + index, fd.get());
      argv.push(option, String(3 + index));
    }
    const env = definedEntries(process.env).filter(([name]) => !WITHHELD.test(name));
    const confine = { noNewPrivs: true };
    const launch = scope.use(
      new Launch({ file: findXwayland(), argv: [...argv, ...args], env, fds, confine, connected: true }),
    );
    this.socket = launch.socket;
    this.child = launch.child;
    this.child.ended.on(() => messages.read());
    scope.defer(() => messages.read());
    this.#scope = scope.move();
  }

  /** Resolves with `milestone`. If the process ends before that, it rejects and says why. */
  async reaches(milestone: Promise<unknown>): Promise<void> {
    const exit = await Promise.race([milestone.then(() => undefined), this.child.exited]);
    if (exit) throw this.explain(exit);
  }

  /** Says why the process has ended. */
  explain({ status, failure }: Exit): WaygateError {
    const said = /Fatal server error:\s*(?:\(EE\) )?(.+)|(.+)\s*$/.exec(
      this.#output.split(/(?=Fatal server)/).at(-1)!,
    );
    const reason = failure ?? (status < 128 ? (said?.[1] ?? said?.[2]) : undefined);
    return new WaygateError(
      'xwayland.ended',
      `Xwayland ended with status ${status}${reason ? `: ${reason.trim()}` : '.'}`,
    );
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

/** A way for the server to write to us. */
class Channel implements Disposable {
  readonly writeEnd: UniqueFd;
  readonly #readEnd: UniqueFd;
  readonly #watch: Watch;

  constructor(private readonly received: (bytes: Buffer) => void) {
    [this.#readEnd, this.writeEnd] = socketPair();
    this.#watch = new Watch(this.#readEnd.get(), READABLE, () => this.read());
  }

  read(): void {
    if (!this.#readEnd.valid) return;
    const bytes = Buffer.allocUnsafe(64 << 10);
    const size = receive(this.#readEnd, bytes, 0, []);
    if (size > 0) this.received(bytes.subarray(0, size));
    else if (size !== WOULD_BLOCK) dispose(this.#watch);
  }

  [Symbol.dispose](): void {
    [this.#watch, this.#readEnd, this.writeEnd].forEach(dispose);
  }
}
