/** One connection's ids. Each side makes ids in its own range: a free one, or else exactly the next. */

export const FIRST_SERVER_ID = 0xff000000;

export class ObjectTable<T> {
  readonly #clientMade: (T | undefined)[] = [undefined];
  readonly #serverMade: (T | undefined)[] = [];
  readonly #freeServerIds: number[] = [];

  get(id: number): T | undefined {
    return id < FIRST_SERVER_ID ? this.#clientMade[id] : this.#serverMade[id - FIRST_SERVER_ID];
  }

  isFreeForClient(id: number): boolean {
    return id > 0 && id <= this.#clientMade.length && !this.#clientMade[id];
  }

  takeServerId(): number {
    return this.#freeServerIds.pop() ?? FIRST_SERVER_ID + this.#serverMade.length;
  }

  set(id: number, object: T | undefined): void {
    if (id < FIRST_SERVER_ID) this.#clientMade[id] = object;
    else this.#serverMade[id - FIRST_SERVER_ID] = object;
  }

  delete(id: number): void {
    this.set(id, undefined);
    if (id >= FIRST_SERVER_ID) this.#freeServerIds.push(id);
  }

  /** Whether so few ids have been used that going through all of them takes no time. */
  get small(): boolean {
    return this.#clientMade.length + this.#serverMade.length <= 256;
  }

  get empty(): boolean {
    return this.#clientMade.length + this.#serverMade.length === 0;
  }

  /** Removes the highest id, whether it is in use or not. Only for a connection that has ended. */
  pop(): T | undefined {
    return (this.#serverMade.length > 0 ? this.#serverMade : this.#clientMade).pop();
  }
}
