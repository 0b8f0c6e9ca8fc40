/**
 * Shares the event loop among accounts. Work runs at once while the loop has time to spare. After that it waits, and
 * the next to run is found by going down the tree of accounts, at each level to the one that has had the least time.
 */
import { atEndOfTurn } from '../sys/poller.js';
import type { Account } from './accounts.js';

/** The milliseconds of work after which the loop looks at its sockets and timers again. */
const SLICE = 4;
/** In milliseconds. An account that has been quiet starts this far ahead of the busy ones. */
const HEAD_START = 1;

/** One account's place in the schedule. */
export class Lane {
  /** The milliseconds that it has had. It gets no credit for time in which it had nothing to do. */
  time = 0;
  /** The `time` of the lane below it that ran last. */
  floor = 0;
  /** The lanes below it that have work, longest waiting first. */
  readonly ready = new Set<Lane>();
  /** Set on a leaf. */
  queue: TaskQueue | undefined;

  constructor(readonly parent?: Lane) {}
}

export class Scheduler {
  readonly #root = new Lane();
  /** The milliseconds of work since the loop last came round. */
  #spent = 0;
  /** Set while work runs. `Date.now` is the cheapest clock, and it is read after every message. */
  #deadline: number | undefined;
  /** Whether `#drain` is going to be called. */
  #draining = false;

  /** Whether the work that is running has had its slice, and should leave the rest to a later task. */
  get overdue(): boolean {
    return this.#deadline !== undefined && Date.now() > this.#deadline;
  }

  laneOf(account: Account): Lane {
    if (!account.parent) return this.#root;
    return (account.lane ??= new Lane(this.laneOf(account.parent)));
  }

  /** Runs `work` if nobody is waiting and there is time to spare. Returns whether it did. */
  tryNow(lane: Lane, work: () => void): boolean {
    if (this.#draining || this.#deadline !== undefined) return false;
    this.#charge(lane, work, true);
    return true;
  }

  enqueue(leaf: Lane): void {
    for (let lane = leaf; lane.parent; lane = lane.parent) {
      if (!lane.parent.ready.has(lane)) lane.time = Math.max(lane.time, lane.parent.floor - HEAD_START);
      lane.parent.ready.add(lane);
    }
    this.#drainSoon();
  }

  /** Once a slice has been spent, the loop first looks at its sockets. */
  #drainSoon(): void {
    if (this.#draining) return;
    this.#draining = true;
    if (this.#spent < SLICE) atEndOfTurn(this.#drain);
    else setImmediate(this.#drain);
  }

  readonly #drain = (): void => {
    const start = Date.now();
    for (this.#spent = 0; this.#spent < SLICE && this.#root.ready.size > 0;) {
      let leaf = this.#root;
      while (!leaf.queue) leaf = leastServed(leaf.ready);
      for (let lane = leaf; lane.parent && lane.ready.size === 0; lane = lane.parent)
        lane.parent.ready.delete(lane);
      this.#charge(leaf, leaf.queue.work, false);
      if (leaf.queue.size > 0) this.enqueue(leaf);
      // Choosing among thousands of lanes takes time too.
      this.#spent = Math.max(this.#spent, Date.now() - start);
    }
    this.#draining = false;
    if (this.#root.ready.size > 0 || this.#spent >= SLICE) this.#drainSoon();
  };

  /** Time that was used `alone`, with nobody waiting, is not held against an account later. */
  #charge(leaf: Lane, work: () => void, alone: boolean): void {
    const start = Date.now();
    this.#deadline = start + SLICE;
    try {
      work();
    } finally {
      this.#deadline = undefined;
      // The clock may have been set.
      const took = Math.min(Math.max(Date.now() - start, 0), 1000);
      for (let lane = leaf; lane.parent; lane = lane.parent) {
        lane.parent.floor = Math.max(lane.parent.floor, lane.time + (alone ? took + HEAD_START : 0));
        lane.time += took;
      }
      if ((this.#spent += took) >= SLICE) this.#drainSoon();
    }
  }
}

function leastServed(lanes: ReadonlySet<Lane>): Lane {
  let least: Lane | undefined;
  for (const lane of lanes) if (!least || lane.time < least.time) least = lane;
  return least!;
}

/** The work that waits for one connection, in order. A task that is waiting already is not added again. */
export class TaskQueue {
  readonly #tasks = new Set<() => void>();
  readonly #lane: Lane;

  /** `contain` runs each task, and must not throw. `rest` is run in the same way after each slice of deferred tasks. */
  constructor(
    private readonly scheduler: Scheduler,
    account: Account,
    private readonly contain: (task: () => void) => void,
    private readonly rest: () => void,
  ) {
    this.#lane = scheduler.laneOf(account);
    this.#lane.queue = this;
  }

  get size(): number {
    return this.#tasks.size;
  }

  /** Whether the task that is running should stop, and defer what it has left. */
  get shouldYield(): boolean {
    return this.#tasks.size > 0 || this.scheduler.overdue;
  }

  /** Runs a task now if it can, and defers it otherwise. Returns whether it has run. */
  run(task: () => void): boolean {
    const ran = this.scheduler.tryNow(this.#lane, () => this.contain(task));
    if (!ran) this.defer(task);
    return ran;
  }

  defer(task: () => void): void {
    if (this.#tasks.add(task).size === 1) this.scheduler.enqueue(this.#lane);
  }

  clear(): void {
    this.#tasks.clear();
  }

  /** For the scheduler. */
  readonly work = (): void => {
    for (const task of this.#tasks) {
      this.#tasks.delete(task);
      this.contain(task);
      if (this.scheduler.overdue) break;
    }
    this.contain(this.rest);
  };
}
