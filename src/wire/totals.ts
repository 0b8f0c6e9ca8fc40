/** Adds up what all clients hold, and disconnects the biggest holder when a total is exceeded. */
import { fdLimit } from '../sys/fd.js';
import { dispose } from '../sys/scope.js';
import type { Access } from './access.js';
import { type Budget, FD_RESERVE, TOTALS } from './limits.js';

/** What this file needs of a client. */
interface Holder extends Disposable {
  readonly access: Access;
  holding(budget: Budget): number;
  limitError(excess: string): Error;
  fail(error: unknown): void;
}

/** User, sandbox, process, connection. Widest first, so that a user cannot hide by using many processes. */
const GROUPINGS: readonly ((client: Holder) => unknown)[] = [
  ({ access }) => access.credentials.uid,
  ({ access }) => access.sandbox && (access.sandbox.appId ?? ''),
  ({ access }) => access.credentials.pid,
  (client) => client,
];

/** In a tie, it is the newest client. */
function biggestHolder(clients: Iterable<Holder>, budget: Budget): Holder | undefined {
  let suspects = [...clients];
  for (const groupOf of GROUPINGS) {
    const sums = new Map<unknown, number>();
    for (const one of suspects) sums.set(groupOf(one), (sums.get(groupOf(one)) ?? 0) + one.holding(budget));
    const most = Math.max(...sums.values());
    suspects = suspects.filter((one) => sums.get(groupOf(one)) === most);
  }
  return suspects.at(-1);
}

export class Totals {
  readonly #accounts = new Map<Budget, { readonly limit: number; held: number }>();
  #exceeded = false;

  constructor(private readonly clients: ReadonlySet<Holder>) {
    const fds = fdLimit();
    const limits = { ...TOTALS, 'file descriptors': Math.max(fds - FD_RESERVE, fds >> 1) };
    for (const [budget, limit] of Object.entries(limits))
      this.#accounts.set(budget as Budget, { limit, held: 0 });
  }

  add(budget: Budget, amount: number): void {
    const account = this.#accounts.get(budget);
    if (!account || (account.held += amount) <= account.limit || this.#exceeded) return;
    this.#exceeded = true;
    queueMicrotask(() => this.enforce());
  }

  /** Tears clients down at once, so that the next one finds room. Never call it from within a request. */
  enforce(): void {
    if (!this.#exceeded) return;
    for (const [budget, account] of this.#accounts) {
      for (let client; account.held > account.limit && (client = biggestHolder(this.clients, budget));) {
        const excess = `all clients together have more than ${account.limit} ${budget}`;
        client.fail(client.limitError(`${excess}, and this one's share is the biggest`));
        dispose(client);
      }
    }
    this.#exceeded = false;
  }
}
