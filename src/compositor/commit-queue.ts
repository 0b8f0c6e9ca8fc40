/**
 * Holds a surface's commits back, in order, until their constraints are met. A commit that carries those of
 * subsurfaces has a place in their queues too. Other surfaces never wait for it.
 */
import type { DmabufBuffer } from '../graphics/buffer.js';
import type { UniqueFd } from '../sys/fd.js';
import { READABLE, readiness, Watch } from '../sys/poller.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import type { Client } from '../wire/client.js';
import { LIMITS } from '../wire/limits.js';
import type { Commit, Constraint } from './commit.js';

interface Waiting {
  readonly commit: Commit;
  /** The queue of the commit's own surface. */
  readonly owner: CommitQueue;
  /** With each surface's part of the commit. */
  readonly queues: Map<CommitQueue, Commit>;
  readonly watch: Slot;
}

export class CommitQueue implements Disposable {
  readonly #waiting: Waiting[] = [];
  #open = true;

  constructor(
    private readonly client: Client,
    private readonly apply: (commit: Commit) => void,
  ) {}

  /** Takes over `commit`. */
  push(commit: Commit): void {
    if (this.#waiting.length === 0 && !commit.children && !unmet(commit)) return this.#consume(commit);
    const waiting = { commit, owner: this, queues: this.#partsOf(commit, new Map()), watch: new Slot() };
    for (const queue of waiting.queues.keys()) queue.#waiting.push(waiting);
    for (const queue of waiting.queues.keys())
      if (queue.#waiting.length > LIMITS.waitingCommits)
        throw this.client.limitError(`more than ${LIMITS.waitingCommits} commits that wait on one surface`);
    this.#advance([waiting]);
  }

  #partsOf(commit: Commit, parts: Waiting['queues']): Waiting['queues'] {
    if (!this.#open) return parts;
    commit.children?.forEach((cached, child) => child.queue.#partsOf(cached, parts));
    return parts.set(this, commit);
  }

  /** Applies those of the `candidates` whose turn has come, and then whatever waited behind them. */
  #advance(candidates: Waiting[]): void {
    for (let next; (next = candidates.pop());) {
      const waiting = next;
      const { commit, owner, queues, watch } = waiting;
      if (queues.size === 0 || [...queues.keys()].some((queue) => queue.#waiting[0] !== waiting)) continue;
      dispose(watch);
      const blocker = [...queues.values()].map(unmet).find(Boolean);
      if (blocker) {
        watch.set(blocker.watch(() => this.client.contain(() => this.#advance([waiting]))));
      } else {
        candidates.push(...CommitQueue.#remove(waiting));
        owner.#consume(commit);
      }
    }
  }

  /** Returns those that are then first in its queues. */
  static #remove(waiting: Waiting): Waiting[] {
    const queues = [...waiting.queues.keys()];
    dispose(waiting.watch);
    waiting.queues.clear();
    for (const queue of queues) queue.#waiting.splice(queue.#waiting.indexOf(waiting), 1);
    return [...new Set(queues.flatMap((queue) => queue.#waiting[0] ?? []))];
  }

  /** Without `using`, which TypeScript lowers to code that takes as long as the rest of a commit. */
  #consume(commit: Commit): void {
    try {
      this.apply(commit);
    } finally {
      commit[Symbol.dispose]();
    }
  }

  /** Drops the surface's own commits, and lets those of others go on without it. */
  [Symbol.dispose](): void {
    this.#open = false;
    const freed: Waiting[] = [];
    for (const waiting of this.#waiting.splice(0)) {
      waiting.queues.delete(this);
      if (waiting.owner !== this) {
        freed.push(waiting);
      } else {
        freed.push(...CommitQueue.#remove(waiting));
        dispose(waiting.commit);
      }
    }
    this.#advance(freed);
  }
}

function unmet({ constraints }: Commit): Constraint | undefined {
  return constraints && [...constraints.values()].find((constraint) => !constraint.met());
}

/** Met once the client's GPU has finished drawing the buffer, as far as its driver tells the kernel. */
export function implicitFence({ planes }: DmabufBuffer, client: Client): Constraint {
  const busy = (): UniqueFd | undefined => planes.find(({ fd }) => !readiness(fd.get(), READABLE))?.fd;
  return {
    met: () => !busy(),
    // Another surface may be waiting for the same buffer, and an fd can be in the poll set only once.
    watch: (changed) => whenReadable((busy() ?? planes[0]!.fd).dup(), client, changed),
  };
}

/** Takes over `fd`, and charges the client for it. */
export function whenReadable(fd: UniqueFd, client: Client, ready: () => void): Disposable {
  using scope = new Scope();
  scope.use(fd);
  scope.use(client.reserve('file descriptors'));
  scope.use(new Watch(fd.get(), READABLE, ready));
  return scope.move();
}
