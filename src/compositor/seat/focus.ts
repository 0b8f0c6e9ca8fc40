/** Who has the keyboard. Everything that wants it stakes a claim, and the latest of the highest rank wins. */
import { disposable, dispose } from '../../sys/scope.js';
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
  #claims: Claim[] = [];
  #surface: Surface | undefined;

  get surface(): Surface | undefined {
    return this.#surface;
  }

  /** Lasts until the result is disposed or the surface destroyed. With no surface it keeps all lower ranks out. */
  claim(rank: Rank, surface: Surface | undefined): Disposable {
    return this.#stake({ rank: RANKS.indexOf(rank), surface });
  }

  /** Claims for a popup at the rank that its `owner` has, so that a menu can never outrank the lock screen. */
  claimFor(owner: Surface, surface: Surface): Disposable {
    return this.#stake({
      rank: this.#claims.findLast((claim) => claim.surface === owner)?.rank ?? 0,
      surface,
    });
  }

  #stake(claim: Claim): Disposable {
    const release = disposable(() => {
      dispose(destroyed);
      this.#decide(this.#claims.filter((other) => other !== claim));
    });
    const destroyed = claim.surface?.resource.destroyed.on(() => dispose(release));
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
