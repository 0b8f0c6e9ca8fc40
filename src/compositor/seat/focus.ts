/** Who has the keyboard. Everything that wants it makes a claim, and the latest of the highest rank wins. */
import { disposable, dispose, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Client } from '../../wire/client.js';
import type { Surface } from '../surface.js';

/** Lowest first. */
const RANKS = ['window', 'top', 'overlay', 'lock'] as const;
export type Rank = (typeof RANKS)[number];

interface Claim {
  readonly rank: number;
  readonly surface: Surface | undefined;
}

export class Focus {
  /** The keyboard is about to go to another client. */
  readonly entering = new Signal<[Client]>();
  readonly changed = new Signal<[previous: Surface | undefined]>();
  /** The session has been locked or unlocked, and the keyboard is about to move. */
  readonly lockChanged = new Signal();
  readonly #barrier = new Slot();
  #locked = false;
  #claims: Claim[] = [];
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
    return this.#add({
      rank: this.#claims.findLast((claim) => claim.surface === owner)?.rank ?? 0,
      surface,
    });
  }

  #add(claim: Claim): Disposable {
    const release = disposable(() => {
      ends.forEach(dispose);
      this.#decide(this.#claims.filter((other) => other !== claim));
    });
    // A surface that its client destroys can still be named in `leave`.
    const { surface } = claim;
    const ends = [surface?.departing, surface?.resource.destroyed].map((end) =>
      end?.on(() => dispose(release)),
    );
    this.#decide([...this.#claims, claim].sort((a, b) => a.rank - b.rank));
    return release;
  }

  #decide(claims: Claim[]): void {
    const previous = this.#surface;
    this.#claims = claims;
    this.#surface = claims.at(-1)?.surface;
    if (this.#surface && this.#surface.client !== previous?.client) this.entering.emit(this.#surface.client);
    if (this.#surface !== previous) this.changed.emit(previous);
  }
}
