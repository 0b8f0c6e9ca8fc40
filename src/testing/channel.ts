/**
 * The automation server as a child process, and the lines that pass to and from it.
 * Only strings cross this class, because test files in different realms share one instance of it.
 */
import childProcess from 'node:child_process';
import { readSync, writeSync } from 'node:fs';
import type { Socket } from 'node:net';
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
  readonly #lines = new LineSplitter();
  readonly #waiting = new Map<number, (reply: string) => void>();
  #lastId = 0;
  /** The reply to every request once the server has gone. */
  #closedReply: string | undefined;

  private constructor() {
    // The options and the coverage of a test runner are not for the server. Programs get them through `launch`.
    const env = { ...process.env, NODE_OPTIONS: undefined, NODE_V8_COVERAGE: '' };
    // In a session of its own it outlives a signal to the test's process group, and can clean up after that.
    const child = childProcess.spawn(process.execPath, [COMMAND, 'automate'], {
      env,
      detached: true,
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    child.on('error', (error) => this.#end(`could not be started: ${error.message}`)).unref();
    this.#requests = child.stdin as Pipe;
    this.#replies = child.stdout as Pipe;
    this.#requests._handle?.setBlocking(true);
    this.#replies.on('data', (bytes: Buffer) => this.#receive(bytes));
    this.#replies.on('error', () => {}).on('close', () => this.#end());
    // Hanging up would end the displays too, but only after this process has gone.
    process.on('exit', () => this.sendSync({ method: 'closeAll' }));
  }

  /** The one channel of this thread. Jest loads every module again for each test file, except those of Node itself. */
  static get shared(): Channel {
    const holder = childProcess as { [SHARED]?: Channel };
    if (!holder[SHARED]?.open) holder[SHARED] = new Channel();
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
    try {
      for (let sent = 0; sent < bytes.length;) sent += writeSync(this.#requests._handle!.fd, bytes, sent);
    } catch {
      this.#end();
    }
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
    this.#end();
  }

  #receive(bytes: Buffer): void {
    for (const line of this.#lines.push(bytes)) {
      const id = Number(/^\{"id":(\d+)/.exec(line)?.[1]);
      this.#waiting.get(id)?.(line);
      this.#waiting.delete(id);
    }
    if (this.#waiting.size === 0) this.#replies.unref();
  }

  #end(what = 'has ended unexpectedly, and its displays with it'): void {
    const error = {
      code: 'testing.closed',
      message: `The process of \`waygate automate\` ${what}.`,
    } as const;
    this.#closedReply ??= encodeMessage({ error });
    for (const replied of this.#waiting.values()) replied(this.#closedReply);
    this.#waiting.clear();
    this.#requests.destroy();
    this.#replies.unref();
  }
}
