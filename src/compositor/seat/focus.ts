/** Who has the keyboard. Everything that wants it makes a claim, and the latest of the highest rank wins. */
import { disposable, dispose, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Client } from '../../wire/client.js';
import type { Surface } from '../surface.js';

/** Lowest first. */
const RANKS = ['window', 'top', 'overlay', 'question', 'lock'] as const;
export type Rank = (typeof RANKS)[number];

interface Claim {
  readonly rank: number;
  readonly surface: Surface | undefined;
  ended?: boolean;
}

export class Focus {
  /** The keyboard is about to go to another client. */
  readonly entering = new Signal<[Client]>();
  readonly changed = new Signal<[previous: Surface | undefined]>();
  /** The session has been locked or unlocked, and the keyboard is about to move. */
  readonly lockChanged = new Signal();
  readonly #barrier = new Slot();
  #locked = false;
  /** For each rank, oldest first. A claim that has ended stays until it is last, or until most have ended. */
  #claims: Claim[][] = RANKS.map(() => []);
  #ended = 0;
  #batching = false;
  #surface: Surface | undefined;

  get surface(): Surface | undefined {
    return this.#surface;
  }

  /** While the session is locked, only a claim of the rank `lock` counts. */
  get locked(): boolean {
    return this.#locked;
  }

  set locked(locked: boolean) {
    this.#locked = locked;
    this.lockChanged.emit();
    this.#barrier.set(locked ? this.claim('lock', undefined) : undefined);
  }

  /** Whether one of the client's surfaces has the keyboard. */
  isHeldBy(client: Client): boolean {
    return this.#surface?.client === client;
  }

  /** Lasts until the result is disposed or the surface destroyed. With no surface it keeps all lower ranks out. */
  claim(rank: Rank, surface: Surface | undefined): Disposable {
    return this.#add({ rank: RANKS.indexOf(rank), surface });
  }

  /** Claims for a popup at the rank that its `owner` has, so that a menu can never outrank the lock screen. */
  claimFor(owner: Surface, surface: Surface): Disposable {
    const rank = this.#claims.findLastIndex((claims) =>
      claims.some(({ surface, ended }) => surface === owner && !ended),
    );
    return this.#add({ rank: Math.max(rank, 0), surface });
  }

  /** The keyboard moves only once, after all that `changes` does to claims. */
  together(changes: () => void): void {
    if (this.#batching) return changes();
    this.#batching = true;
    try {
      changes();
    } finally {
      this.#batching = false;
      this.#decide();
    }
  }

  #add(claim: Claim): Disposable {
    const release = disposable(() => {
      ends.forEach(dispose);
      claim.ended = true;
      this.#ended++;
      this.#decide();
    });
    // A surface that its client destroys can still be named in `leave`.
    const { surface } = claim;
    const ends = [surface?.departing, surface?.resource.destroyed].map((end) =>
      end?.on(() => dispose(release)),
    );
    this.#claims[claim.rank]!.push(claim);
    this.#decide();
    return release;
  }

  #decide(): void {
    if (this.#batching) return;
    for (const claims of this.#claims) for (; claims.at(-1)?.ended; this.#ended--) claims.pop();
    if (2 * this.#ended > this.#claims.reduce((sum, { length }) => sum + length, 0)) {
      this.#claims = this.#claims.map((claims) => claims.filter(({ ended }) => !ended));
      this.#ended = 0;
    }
    const previous = this.#surface;
    this.#surface = this.#claims.findLast(({ length }) => length > 0)?.at(-1)!.surface;
    if (this.#surface && this.#surface.client !== previous?.client) this.entering.emit(this.#surface.client);
    if (this.#surface !== previous) this.changed.emit(previous);
  }
}
