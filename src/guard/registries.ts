/** One client's view of the host's globals. They keep the host's names, which some protocols pass in events. */
import { withoutGrants } from '../wire/access.js';
import type { Client } from '../wire/client.js';
import type { WlRegistry } from '../wire/generated/wayland.js';
import type { GlobalOffer } from '../wire/server.js';
import type { Catalog } from './catalog.js';

export class Registries {
  /** Removed ones stay: a bind may be on its way, and it is for the host to say what becomes of that. */
  readonly #globals = new Map<number, { readonly interfaceName: string; readonly version: number }>();
  /** For each registry, the names that the host lists there, and whether the client has been told of them. */
  readonly #listings = new Map<WlRegistry, Map<number, boolean>>();

  constructor(
    private readonly client: Client,
    private catalog: Catalog,
  ) {}

  add(registry: WlRegistry): void {
    this.#listings.set(registry, new Map());
    registry.scope.defer(() => this.#listings.delete(registry));
  }

  offer(name: number): GlobalOffer | undefined {
    const global = name < this.client.server.firstName ? this.#globals.get(name) : undefined;
    const kind = global && this.catalog.classFor(global.interfaceName, this.client.access);
    return kind && { kind, version: Math.min(global.version, kind.spec.version) };
  }

  needsGrant(interfaceName: string): boolean {
    return !this.catalog.classFor(interfaceName, withoutGrants(this.client.access));
  }

  announce(registry: WlRegistry, name: number, interfaceName: string, version: number): void {
    this.#globals.set(name, { interfaceName, version });
    this.#update(registry, name);
  }

  retract(registry: WlRegistry, name: number): void {
    const listing = this.#listings.get(registry)!;
    if (listing.get(name)) registry.sendGlobalRemove(name);
    listing.delete(name);
  }

  /** Tells the client what it has gained or lost. Objects that it has already bound stay. */
  review(catalog: Catalog): void {
    this.catalog = catalog;
    for (const [registry, listing] of this.#listings)
      for (const name of listing.keys()) this.#update(registry, name);
  }

  #update(registry: WlRegistry, name: number): void {
    const listing = this.#listings.get(registry)!;
    const offer = this.offer(name);
    if (offer && !listing.get(name)) registry.sendGlobal(name, offer.kind.spec.name, offer.version);
    if (!offer && listing.get(name)) registry.sendGlobalRemove(name);
    listing.set(name, offer !== undefined);
  }
}
