/** `needs_input` for one relayed client. It watches the input that passes by, and holds back reads of a selection. */
import type { Client } from '../wire/client.js';
import type { RecentInput } from '../wire/recent-input.js';
import type { Argument, Resource } from '../wire/resource.js';
import type { MessageSpec } from '../wire/spec.js';

const OFFERS = new Set(['wl_data_offer', 'zwp_primary_selection_offer_v1']);

export class Selections {
  /** The offer that each device has for its selection now. */
  readonly #current = new Map<Resource, Resource>();
  readonly #mimeTypes = new WeakMap<Resource, Uint8Array[]>();
  /** The user is dragging these over the client, so it may read them. */
  readonly #dragged = new WeakSet<Resource>();
  readonly #refused = new WeakSet<Resource>();

  /** `replace` makes a new object for the client that stands for the same offer of the host. */
  constructor(
    private readonly client: Client,
    private readonly input: RecentInput,
    private readonly replace: (offer: Resource) => Resource,
  ) {}

  /** Whether to drop a request. The client then reads an empty file. */
  refuses(target: Resource, request: MessageSpec): boolean {
    if (request.name !== 'receive' || !OFFERS.has(target.spec.name)) return false;
    if (this.#dragged.has(target) || this.input.allows(this.client)) return false;
    this.#refused.add(target);
    return true;
  }

  /** Call it before the event goes to the client. */
  observe(target: Resource, event: MessageSpec, args: readonly Argument[]): void {
    const { client, input } = this;
    if (!input.required) return;
    const last = args.at(-1);
    switch (`${target.spec.name}.${event.name}`) {
      case 'wl_keyboard.key':
        return last === 1 ? this.#pressed() : undefined;
      case 'wl_pointer.button':
      case 'zwp_tablet_tool_v2.button':
        return last === 1 ? this.#pressed() : input.released(client);
      case 'wl_touch.down':
      case 'zwp_tablet_tool_v2.down':
        return this.#pressed();
      case 'wl_touch.up':
      case 'zwp_tablet_tool_v2.up':
        return input.released(client);
      case 'wl_keyboard.enter':
        return input.entered(client);
      case 'wl_keyboard.leave':
        return input.left(client);
      case 'wl_data_device.enter':
        return void (last && this.#dragged.add(last as Resource));
      case 'wl_data_device.selection':
      case 'zwp_primary_selection_device_v1.selection':
        for (const device of this.#current.keys()) if (!device.alive) this.#current.delete(device);
        return void (last ? this.#current.set(target, last as Resource) : this.#current.delete(target));
      case 'wl_data_offer.offer':
      case 'zwp_primary_selection_offer_v1.offer':
        if (!this.#mimeTypes.has(target)) this.#mimeTypes.set(target, []);
        return void this.#mimeTypes.get(target)!.push(Uint8Array.from(last as Uint8Array));
    }
  }

  /** Qt remembers that an offer was empty. So one that has been refused is made anew before the user can paste. */
  #pressed(): void {
    this.input.pressed(this.client);
    for (const [device, stale] of this.#current) {
      if (!this.#refused.has(stale) || !stale.alive || !device.alive) continue;
      const offer = this.replace(stale);
      const mimeTypes = this.#mimeTypes.get(stale) ?? [];
      this.#mimeTypes.set(offer, mimeTypes);
      this.#current.set(device, offer);
      this.#post(device, 'data_offer', offer);
      for (const mimeType of mimeTypes) this.#post(offer, 'offer', mimeType);
      this.#post(device, 'selection', offer);
    }
  }

  #post(target: Resource, name: string, argument: Argument): void {
    const opcode = target.spec.events.findIndex((event) => event.name === name);
    this.client.post(target, opcode, target.spec.events[opcode]!, [argument]);
  }
}
