/**
 * The lines that pass to and from an automation server: a child process of our own, or a running display.
 * Only strings cross this class, because test files in different realms share one instance of it.
 */
import childProcess from 'node:child_process';
import { once } from 'node:events';
import { readSync, writeSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { type AutomationRequest, encodeMessage, LineSplitter } from '../automation/api/protocol.js';

const COMMAND = fileURLToPath(new URL('../../bin/waygate.js', import.meta.url));
const SHARED = Symbol.for(`waygate.channel:${COMMAND}`);

/** Node has no public way to wait on a child's pipe, which a synchronous call has to do. */
type Pipe = Socket & {
  readonly _handle: { readonly fd: number; setBlocking(blocking: boolean): void } | null;
};

export class Channel {
  /** Tells the server when a test has let go of a closed display, whose trace and output it keeps until then. */
  readonly abandoned = new FinalizationRegistry<number>((display) =>
    this.send({ method: 'forget', params: { display } }, () => {}),
  );
  readonly #requests: Pipe;
  readonly #replies: Pipe;
  readonly #ending: string;
  readonly #lines = new LineSplitter();
  readonly #waiting = new Map<number, (reply: string) => void>();
  #lastId = 0;
  /** The reply to every request once the server has gone. */
  #closedReply: string | undefined;

  private constructor(requests: Socket, replies: Socket, ending: string) {
    this.#requests = requests as Pipe;
    this.#replies = replies as Pipe;
    this.#ending = ending;
    this.#replies.on('data', (bytes: Buffer) => this.#receive(bytes));
    this.#replies.on('error', () => {}).on('close', () => this.close());
  }

  static async connect(path: string): Promise<Channel> {
    const socket = connect(path);
    await once(socket, 'connect');
    return new Channel(socket, socket, 'The connection to the display has ended.');
  }

  static #spawn(): Channel {
    // A test runner's options and coverage are not for the server, nor are certificates, which Node is slow to load.
    // Programs get these variables through `launch`.
    const env = {
      ...process.env,
      NODE_OPTIONS: undefined,
      NODE_V8_COVERAGE: '',
      NODE_EXTRA_CA_CERTS: undefined,
    };
    // In a session of its own it outlives a signal to the test's process group, and can clean up after that.
    const child = childProcess.spawn(process.execPath, [COMMAND, 'automate'], {
      env,
      detached: true,
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    const subject = 'The process of `waygate automate`';
    const channel = new Channel(
      child.stdin as Socket,
      child.stdout as Socket,
      `${subject} has ended unexpectedly, and its displays with it.`,
    );
    child.on('error', (error) => channel.close(`${subject} could not be started: ${error.message}.`)).unref();
    // Hanging up would end the displays too, but only after this process has gone.
    process.on('exit', () => channel.sendSync({ method: 'closeAll' }));
    return channel;
  }

  /** The one channel of this thread. Jest loads every module again for each test file, except those of Node itself. */
  static get shared(): Channel {
    const holder = childProcess as { [SHARED]?: Channel };
    if (!holder[SHARED]?.open) holder[SHARED] = Channel.#spawn();
    return holder[SHARED];
  }

  get open(): boolean {
    return this.#closedReply === undefined;
  }

  /** The process stays alive only while a reply is awaited. */
  send(request: AutomationRequest, replied: (reply: string) => void): void {
    if (this.#closedReply) return replied(this.#closedReply);
    const bytes = Buffer.from(encodeMessage({ id: ++this.#lastId, ...request }));
    this.#waiting.set(this.#lastId, replied);
    this.#replies.ref();
    const handle = this.#requests._handle;
    handle?.setBlocking(true);
    try {
      for (let sent = 0; sent < bytes.length;) sent += writeSync(handle!.fd, bytes, sent);
    } catch {
      // A refusal may still be there to be read, and the end of the replies follows it.
      if (this.#requests !== this.#replies) this.close();
    }
    if (this.#requests === this.#replies) handle?.setBlocking(false);
  }

  /** Blocks until the reply has come. Replies to other requests are passed on meanwhile. */
  sendSync(request: AutomationRequest): string {
    let reply: string | undefined;
    this.send(request, (line) => (reply = line));
    const handle = this.#replies._handle;
    handle?.setBlocking(true);
    try {
      while (reply === undefined) this.#readOnce(handle?.fd);
      return reply;
    } finally {
      handle?.setBlocking(false);
    }
  }

  #readOnce(fd = -1): void {
    const bytes = Buffer.allocUnsafe(1 << 16);
    try {
      const size = readSync(fd, bytes);
      if (size > 0) return this.#receive(bytes.subarray(0, size));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EINTR') return;
    }
    this.close();
  }

  #receive(bytes: Buffer): void {
    for (const line of this.#lines.push(bytes)) {
      const id = Number(/^\{"id":(\d+)/.exec(line)?.[1]);
      // A control socket that refuses a connection says so without an id.
      if (line.startsWith('{"error"')) this.#closedReply ??= line;
      this.#waiting.get(id)?.(line);
      this.#waiting.delete(id);
    }
    if (this.#waiting.size === 0) this.#replies.unref();
  }

  /** Fails the calls that are under way, and all later ones. */
  close(message = this.#ending): void {
    this.#closedReply ??= encodeMessage({ error: { code: 'testing.closed', message } });
    for (const replied of this.#waiting.values()) replied(this.#closedReply);
    this.#waiting.clear();
    this.#requests.destroy();
    this.#replies.unref();
  }
}
