/** Short names for widgets, such as `e12`, which last as long as the widget does. */
const MAX_REFS = 200_000;

export class Refs {
  /** The oldest first. */
  readonly #byKey = new Map<string, string>();
  readonly #keys = new Map<string, string>();
  #count = 0;

  of(key: string): string {
    const ref = this.#byKey.get(key) ?? `e${++this.#count}`;
    this.#byKey.set(key, ref);
    this.#keys.set(ref, key);
    if (this.#keys.size > MAX_REFS) {
      const [oldKey, oldRef] = this.#byKey.entries().next().value!;
      this.#byKey.delete(oldKey);
      this.#keys.delete(oldRef);
    }
    return ref;
  }

  keyOf(ref: string): string | undefined {
    return this.#keys.get(ref);
  }
}
