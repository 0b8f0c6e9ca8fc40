/**
 * The ids that one client's objects have on the host. They differ from the client's own, because the guard's objects
 * leave gaps among those, and the host takes only a free id or the next one.
 */
import { FIRST_SERVER_ID } from '../wire/objects.js';
import type { Resource } from '../wire/resource.js';
import { DISPLAY_ID } from './core-protocol.js';

export class HostObjects {
  readonly #byId = new Map<number, Resource>();
  readonly #ids = new Map<Resource, number>();
  readonly #freeIds: number[] = [];
  #nextId = DISPLAY_ID;

  get size(): number {
    return this.#byId.size;
  }

  get(id: number): Resource | undefined {
    return this.#byId.get(id);
  }

  idOf(resource: Resource): number | undefined {
    return this.#ids.get(resource);
  }

  /** Enters an object under the id that the host has chosen for it, or else under one of our choosing. */
  add(resource: Resource, id = this.#freeIds.pop() ?? this.#nextId++): number {
    this.#byId.set(id, resource);
    this.#ids.set(resource, id);
    return id;
  }

  /** Forgets an id that the host has finished with. */
  remove(id: number): Resource | undefined {
    const resource = this.#byId.get(id);
    if (!resource) return undefined;
    this.#byId.delete(id);
    this.#ids.delete(resource);
    if (id < FIRST_SERVER_ID) this.#freeIds.push(id);
    return resource;
  }
}
