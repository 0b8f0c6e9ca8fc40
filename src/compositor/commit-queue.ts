/** Holds commits back, in order, until the client's GPU has finished drawing their dma-bufs. */
import { UniqueFd } from '../sys/fd.js';
import { READABLE, readiness, Watch } from '../sys/poller.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import type { Client } from '../wire/client.js';
import { LIMITS } from '../wire/limits.js';
import type { Commit } from './commit.js';

export class CommitQueue implements Disposable {
  readonly #waiting: { commit: Commit; apply: (commit: Commit) => void }[] = [];
  readonly #fence = new Slot();

  constructor(private readonly client: Client) {}

  /** Takes over `commit`. */
  push(commit: Commit, apply: (commit: Commit) => void): void {
    if (this.#waiting.length === 0 && busyFd(commit) === undefined) return consume(commit, apply);
    this.#waiting.push({ commit, apply });
    if (this.#waiting.length > LIMITS.waitingCommits)
      throw this.client.limitError(`more than ${LIMITS.waitingCommits} commits that wait for a fence`);
    if (!this.#fence.value) this.#advance();
  }

  #advance(): void {
    this.#fence.set(undefined);
    for (let next; (next = this.#waiting[0]);) {
      const busy = busyFd(next.commit);
      if (busy !== undefined) return this.#waitFor(busy);
      this.#waiting.shift();
      consume(next.commit, next.apply);
    }
  }

  #waitFor(fd: number): void {
    // Another surface may be waiting for the same buffer, and an fd can be in the poll set only once.
    using scope = new Scope();
    const copy = scope.use(UniqueFd.dup(fd));
    scope.use(this.client.reserve('file descriptors'));
    scope.use(new Watch(copy.get(), READABLE, () => this.client.contain(() => this.#advance())));
    this.#fence.set(scope.move());
  }

  [Symbol.dispose](): void {
    dispose(this.#fence);
    for (const { commit } of this.#waiting.splice(0)) dispose(commit);
  }
}

/** Without `using`, which TypeScript lowers to code that takes as long as the rest of a commit. */
function consume(commit: Commit, apply: (commit: Commit) => void): void {
  try {
    apply(commit);
  } finally {
    commit[Symbol.dispose]();
  }
}

/** Of a dma-buf that is still being drawn, in this commit or in those that go with it. */
function busyFd({ buffer, children }: Commit): number | undefined {
  const busy = buffer?.kind === 'dmabuf' && buffer.planes.find(({ fd }) => !readiness(fd.get(), READABLE));
  if (busy) return busy.fd.get();
  if (!children) return undefined;
  for (const child of children.values()) {
    const fd = busyFd(child);
    if (fd !== undefined) return fd;
  }
  return undefined;
}
