/** A surface's subsurfaces between two commits. Adding, moving and removing one take no longer for there being many. */
import { ORIGIN } from '../graphics/geometry.js';
import type { StackEntry } from './commit.js';
import type { Surface } from './surface.js';

export class PendingStack {
  /** Back to front. The surface itself is one of them. */
  #entries = new Map<Surface, StackEntry>();
  #changed = false;

  constructor(private readonly owner: Surface) {
    this.set({ surface: owner, position: ORIGIN });
  }

  get children(): Surface[] {
    return [...this.#entries.keys()].filter((surface) => surface !== this.owner);
  }

  /** A surface that is new goes in front. */
  set(entry: StackEntry): void {
    this.#entries.set(entry.surface, entry);
    this.#changed = true;
  }

  delete(surface: Surface): void {
    this.#changed = this.#entries.delete(surface) || this.#changed;
  }

  /** Puts `surface` just `above` or below `sibling`. Returns false if that is neither another child nor the owner. */
  place(surface: Surface, sibling: Surface, above: boolean): boolean {
    if (surface === sibling || !this.#entries.has(sibling)) return false;
    const others = [...this.#entries].filter(([other]) => other !== surface);
    const index = others.findIndex(([other]) => other === sibling) + Number(above);
    this.#entries = new Map(others.toSpliced(index, 0, [surface, this.#entries.get(surface)!]));
    return (this.#changed = true);
  }

  /** The stack for a commit, unless it is the same as for the last one. */
  take(): StackEntry[] | undefined {
    if (!this.#changed) return undefined;
    this.#changed = false;
    return [...this.#entries.values()];
  }
}
