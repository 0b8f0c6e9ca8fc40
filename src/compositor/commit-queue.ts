/**
 * Holds a surface's commits back, in order, until their constraints are met. A commit that carries the commits
 * of subsurfaces has a place in their queues too. Other surfaces never wait for it.
 */
import type { DmabufBuffer } from '../graphics/buffer.js';
import type { UniqueFd } from '../sys/fd.js';
import { READABLE, readiness, Watch } from '../sys/poller.js';
import { dispose, Scope } from '../sys/scope.js';
import type { Client } from '../wire/client.js';
import { LIMITS } from '../wire/limits.js';
import type { Commit, Constraint } from './commit.js';

/** One surface's part of a commit. */
interface Part {
  readonly queue: CommitQueue;
  readonly commit: Commit;
  /** Takes it out of the commit of the surface's parent. Unset on the last part, which carries the others. */
  readonly detach?: () => void;
}

interface Waiting {
  readonly commit: Commit;
  /** The queue of the commit's own surface. */
  readonly owner: CommitQueue;
  /** Empty once it has left the queues. */
  parts: Part[];
  /** Whether it has so many parts that they are applied one by one, the subsurfaces first. */
  readonly piecemeal: boolean;
  /** How many of the parts, from the start, are known to be ready. */
  ready: number;
  watch: Disposable | undefined;
  /** Whether it is already among the candidates that `#advance` will look at. */
  listed: boolean;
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
    const parts = this.#partsOf(commit, []);
    const piecemeal = parts.length > LIMITS.surfacesInOneStep;
    const waiting = { commit, owner: this, parts, piecemeal, ready: 0, watch: undefined, listed: true };
    let longest = 0;
    parts.forEach(({ queue }) => (longest = Math.max(longest, queue.#waiting.push(waiting))));
    if (longest > LIMITS.waitingCommits)
      throw this.client.limitError(`more than ${LIMITS.waitingCommits} commits that wait on one surface`);
    this.#advance([waiting]);
  }

  #partsOf(commit: Commit, parts: Part[], detach?: () => void): Part[] {
    if (!this.#open) return parts;
    commit.children?.forEach((cached, child, all) =>
      child.queue.#partsOf(cached, parts, () => all.delete(child)),
    );
    parts.push({ queue: this, commit, detach });
    return parts;
  }

  /** Applies each of the `candidates` whose turn has come, and then whatever waited behind them. */
  #advance(candidates: Waiting[]): void {
    for (let next; (next = candidates.pop());) {
      next.listed = false;
      if (next.parts.length > 0 && this.#isDue(next)) CommitQueue.#apply(next, candidates);
      if (candidates.length > 0 && this.client.server.scheduler.overdue)
        return this.client.defer(() => this.#advance(candidates));
    }
  }

  /** If a constraint is what holds the commit back, it is looked at again when that changes. */
  #isDue(waiting: Waiting): boolean {
    for (const { parts } = waiting; waiting.ready < parts.length; waiting.ready++) {
      const { queue, commit } = parts[waiting.ready]!;
      if (!queue.#open) continue;
      if (queue.#waiting[0] !== waiting) return false;
      const blocker = unmet(commit);
      if (!blocker) continue;
      dispose(waiting.watch);
      waiting.watch = blocker.watch(() => {
        // A fence stays readable, and would be reported again at every turn of the loop.
        dispose(waiting.watch);
        this.client.defer(() => this.#advance([waiting]));
      });
      return false;
    }
    return true;
  }

  /** Applies a commit that is due, or one part of it, and adds what may be due next to `freed`. */
  static #apply(waiting: Waiting, freed: Waiting[]): void {
    if (!waiting.piecemeal || waiting.parts.length === 1) {
      CommitQueue.#remove(waiting, freed);
      return waiting.owner.#consume(waiting.commit);
    }
    const { queue, commit, detach } = waiting.parts.shift()!;
    waiting.ready--;
    detach!();
    queue.#release(waiting, freed);
    list(waiting, freed);
    queue.#consume(commit);
  }

  /** Takes a commit out of its queues, and adds the commits that are then first in them to `freed`. */
  static #remove(waiting: Waiting, freed: Waiting[]): void {
    dispose(waiting.watch);
    waiting.parts.forEach(({ queue }) => queue.#release(waiting, freed));
    waiting.parts = [];
  }

  #release(waiting: Waiting, freed: Waiting[]): void {
    const line = this.#waiting;
    line.splice(line.indexOf(waiting), 1);
    if (line[0]) list(line[0], freed);
  }

  /** Without `using`, which TypeScript lowers to code that takes as long as the rest of a commit. */
  #consume(commit: Commit): void {
    try {
      this.apply(commit);
    } finally {
      commit[Symbol.dispose]();
    }
  }

  /** Drops the surface's own commits, and lets other surfaces' commits go on without it. */
  [Symbol.dispose](): void {
    this.#open = false;
    const freed: Waiting[] = [];
    for (const waiting of this.#waiting.splice(0)) {
      if (waiting.owner !== this) {
        freed.push(waiting);
      } else {
        CommitQueue.#remove(waiting, freed);
        dispose(waiting.commit);
      }
    }
    this.#advance(freed);
  }
}

function list(waiting: Waiting, candidates: Waiting[]): void {
  if (!waiting.listed) candidates.push(waiting);
  waiting.listed = true;
}

function unmet({ constraints }: Commit): Constraint | undefined {
  if (!constraints) return undefined;
  const { buffer, fifo, timing } = constraints;
  if (buffer && !buffer.met()) return buffer;
  if (fifo && !fifo.met()) return fifo;
  return timing && !timing.met() ? timing : undefined;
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
  scope.use(client.charge('file descriptors', 1));
  scope.use(new Watch(fd.get(), READABLE, ready));
  return scope.move();
}
