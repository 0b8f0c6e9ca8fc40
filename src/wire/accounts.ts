/**
 * Who pays for what. Accounts form a tree: the server, each user, each of a user's sandboxes, each launch or process in
 * that, and each of its connections. What is charged to an account is charged to all above it, so nobody gains by
 * opening more connections. Time is shared out along the same tree: see scheduler.ts.
 */
import { fdLimit } from '../sys/fd.js';
import { dispose } from '../sys/scope.js';
import type { Access } from './access.js';
import { type Budget, BUDGET_NAMES, FD_RESERVE, TOTALS } from './limits.js';
import type { Lane } from './scheduler.js';

const INDEX = new Map(BUDGET_NAMES.map((budget, index) => [budget, index]));

export class Account {
  /** The scheduler's. In a WeakMap, a lane would keep its client in memory until the next full collection. */
  lane: Lane | undefined;
  readonly #children = new Map<unknown, Account>();
  readonly #held = new Float64Array(INDEX.size);

  /** `key` tells it from its siblings. For all but the leaves, it is the name that messages use. */
  constructor(
    readonly key: unknown,
    public parent?: Account,
  ) {}

  held(budget: Budget): number {
    return this.#held[INDEX.get(budget)!]!;
  }

  /** Changes what this account holds, whatever its limits, and returns the new sum. */
  add(budget: Budget, change: number): number {
    const index = INDEX.get(budget)!;
    this.#add(index, change);
    if (change < 0 && this.#children.size === 0 && typeof this.key === 'string') this.#prune();
    return this.#held[index]!;
  }

  #add(index: number, change: number): void {
    this.#held[index]! += change;
    for (let above = this.parent; above; above = above.parent) above.#held[index]! += change;
  }

  /** The account below this one that has that key. It is made if there is none. */
  child(key: unknown): Account {
    if (!this.#children.has(key)) this.#children.set(key, new Account(key, this));
    return this.#children.get(key)!;
  }

  /** Takes this account, with all that it holds, out of its parent's and into another, or into none. */
  moveTo(parent: Account | undefined): void {
    const old = this.parent;
    this.parent = parent;
    if (parent) parent.#children.set(this.key, this);
    if (old) old.#children.delete(this.key);
    this.#held.forEach((sum, index) => {
      if (sum !== 0 && old) old.#add(index, -sum);
      if (sum !== 0 && parent) parent.#add(index, sum);
    });
    if (old) old.#prune();
  }

  /** The leaf that is reached by going to the biggest holder at each level. In a tie, that is the newest. */
  biggest(budget: Budget): Account {
    let most: Account | undefined;
    for (const child of this.#children.values())
      if (child.held(budget) >= (most?.held(budget) ?? 1)) most = child;
    return most?.biggest(budget) ?? this;
  }

  #prune(): void {
    if (this.parent && this.#children.size === 0 && this.#held.every((sum) => sum === 0))
      this.moveTo(undefined);
  }
}

/** The accounts above a connection's own. They outlast it for as long as they hold anything, such as a running child. */
export type Payers = Readonly<Record<'user' | 'sandbox' | 'process', Account>>;

/** What a leaf of the tree stands for, such as a connection. Disposing it frees all that it holds at once. */
export interface Holder extends Disposable {
  /** Makes it leave. `excess` words the total that has been exceeded. */
  evict(excess: string): void;
}

/** The root of the tree. When a total is exceeded, it evicts the biggest holder. */
export class Ledger {
  readonly root = new Account('the server');
  /** The holders that have gone, and whose objects are still being freed. They count against nobody. */
  readonly leaving = new Account('leaving');
  /** Each total, and how far beyond it the daemon may go while evicted holders are freed. */
  readonly #totals = new Map<Budget, { readonly limit: number; readonly slack: number }>();
  #due = false;

  constructor() {
    const fds = fdLimit();
    const reserve = Math.min(FD_RESERVE, fds >> 1);
    for (const [budget, limit] of Object.entries(TOTALS))
      this.#totals.set(budget as Budget, { limit, slack: limit / 4 });
    this.#totals.set('file descriptors', { limit: fds - reserve, slack: reserve / 2 });
  }

  /** The processes of a `launch`, which is named by its first pid, share one account. Open a leaf in it at once. */
  payersOf({ credentials: { uid, pid }, sandbox, confined }: Access, launch = pid): Payers {
    const user = this.root.child(`uid ${uid}`);
    const group = user.child(
      confined ? `sandbox "${sandbox?.appId ?? ''}" of uid ${uid}` : `uid ${uid}, unconfined`,
    );
    return { user, sandbox: group, process: group.child(`process ${launch} of uid ${uid}`) };
  }

  /** Call it after a charge. If that has exceeded a total, the totals are enforced soon. */
  review(budget: Budget): void {
    const total = this.#totals.get(budget);
    if (!total || this.#due || this.root.held(budget) + this.leaving.held(budget) <= total.limit) return;
    this.#due = true;
    queueMicrotask(() => this.enforce());
  }

  /** Never call it from within a request. */
  enforce(): void {
    if (!this.#due) return;
    const { root, leaving } = this;
    const holderIn = (account: Account, budget: Budget): Holder | undefined => {
      const { key } = account.biggest(budget);
      return typeof key === 'string' ? undefined : (key as Holder);
    };
    this.#due = false;
    for (const [budget, { limit, slack }] of this.#totals) {
      for (let holder; root.held(budget) > limit && (holder = holderIn(root, budget));)
        holder.evict(
          `all clients together have more than ${limit} ${budget}, and this one's share is the biggest`,
        );
      for (
        let holder;
        root.held(budget) + leaving.held(budget) > limit + slack && (holder = holderIn(leaving, budget));
      )
        dispose(holder);
    }
  }
}
