/** The clipboard and the primary selection. Data never passes through us: a reader's fd goes to the owner. */
import type { UniqueFd } from '../../sys/fd.js';
import { Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Charge } from '../../wire/charge.js';
import { LIMITS } from '../../wire/limits.js';
import type { Resource } from '../../wire/resource.js';

export interface DataSource {
  readonly mimeTypes: ReadonlySet<string>;
  /** Its owner has withdrawn it. */
  readonly destroyed: Signal;
  /** `fd` is borrowed. */
  send(mimeType: string, fd: UniqueFd): void;
  /** Something else has taken its place. */
  cancel(): void;
}

export class Selection {
  readonly changed = new Signal();
  readonly #withdrawal = new Slot();
  #source: DataSource | undefined;
  #serial: number | undefined;

  get source(): DataSource | undefined {
    return this.#source;
  }

  /** Of the event that led to the present selection, if one did. */
  get serial(): number | undefined {
    return this.#serial;
  }

  set(source: DataSource | undefined, serial?: number): void {
    const old = this.#source;
    this.#serial = source && serial;
    if (source === old) return;
    this.#source = source;
    this.#withdrawal.set(source?.destroyed.on(() => this.set(undefined)));
    old?.cancel();
    this.changed.emit();
  }
}

/** Four protocols carry selections. Their source and offer objects have these messages in common. */
interface SourceResource extends Resource {
  sendSend(mimeType: string, fd: UniqueFd): void;
  sendCancelled(): void;
}

export interface OfferResource extends Resource {
  sendOffer(mimeType: string): void;
}

const MESSAGE_OVERHEAD = 16;

/** A source that is a client's object. */
export class ClientSource<R extends SourceResource = SourceResource> implements DataSource {
  readonly mimeTypes = new Set<string>();
  used = false;
  #listSize = 0;
  readonly #charge: Charge;

  constructor(readonly resource: R) {
    this.#charge = resource.scope.use(resource.client.charge('bytes of MIME types'));
  }

  get destroyed(): Signal {
    return this.resource.destroyed;
  }

  offer(mimeType: string): void {
    const { client } = this.resource;
    if (this.mimeTypes.has(mimeType)) return;
    // Every reader is sent the whole list, each type in a message of its own.
    const size = Buffer.byteLength(mimeType) + MESSAGE_OVERHEAD;
    if ((this.#listSize += size) > LIMITS.mimeListBytes)
      throw client.limitError(`more than ${LIMITS.mimeListBytes} bytes of MIME types in one source`);
    this.#charge.set(this.#listSize);
    this.mimeTypes.add(mimeType);
  }

  send(mimeType: string, fd: UniqueFd): void {
    // A reader that asks faster than the owner answers must not get the owner thrown out. It reads an empty file.
    if (!this.resource.client.connection.congested) this.resource.sendSend(mimeType, fd);
  }

  cancel(): void {
    this.resource.sendCancelled();
  }
}

/**
 * Returns a function that calls `tell` for a device. If the device's client lags, the call is made once it has caught
 * up, and only once. So however often the selection changes, nobody can bury a client in offers.
 */
export function paced(device: Resource, tell: () => void): () => void {
  const { client } = device;
  const waiting = device.scope.use(new Slot());
  return function attempt(): void {
    const { lagging, caughtUp } = client.connection;
    waiting.set(lagging ? caughtUp.on(() => client.defer(attempt)) : undefined);
    if (!lagging) tell();
  };
}

/**
 * Offers what `selection` holds now. `introduce` makes the object, with the handler for its `receive`, and announces it.
 * The offer reads an empty file once the selection is replaced, and whenever `allowed` is false.
 */
export function offerSelection<O extends OfferResource>(
  selection: Selection,
  allowed: () => boolean,
  introduce: (receive: DataSource['send']) => O,
): O | null {
  const { source } = selection;
  if (!source) return null;
  const offer = introduce(
    (mimeType, fd) => selection.source === source && allowed() && source.send(mimeType, fd),
  );
  for (const mimeType of source.mimeTypes) offer.sendOffer(mimeType);
  return offer;
}
