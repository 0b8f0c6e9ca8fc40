/** What a renderer keeps for each buffer or picture, for as long as that lasts. */
import type { Scope } from '../sys/scope.js';

export class Attachments<Owner extends { readonly scope: Scope }, Value> {
  readonly #values = new WeakMap<Owner, Value>();

  /** `make` hangs its clean-up on the owner's scope. */
  constructor(private readonly make: (owner: Owner) => Value) {}

  of(owner: Owner): Value {
    if (!this.#values.has(owner)) this.#values.set(owner, this.make(owner));
    return this.#values.get(owner)!;
  }
}
