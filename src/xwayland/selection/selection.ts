/** Joins an X selection to the seat's clipboard or primary selection. Whichever side owns it, we stand in for it on the other. */
import type { DataSource, Selection } from '../../compositor/seat/selection.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { XSession } from '../server/session.js';
import { xHasFocus } from '../wm/focus.js';
import { numbersOf } from '../x11/connection.js';
import { CURRENT_TIME, type Extensions, NONE, type SelectionRequest, type XEvent } from '../x11/protocol.js';
import { notify, receiveSelection, sendSelection } from './conversion.js';
import { fromLatin1, mimeTypesFor, targetsFor, toLatin1 } from './targets.js';
import { Transfer } from './transfer.js';

/** Pastes that are under way at once. A reader beyond them gets nothing. */
const MAX_TRANSFERS = 32;
const MAX_TARGETS = 96;
const EVERY_CHANGE_OF_OWNER = 0b111;

export class SelectionBridge implements Disposable {
  readonly #scope = new Scope();
  readonly #window: number;
  readonly #transfers = new Set<Transfer>();
  /** Asks an X client that has become the owner what it offers. */
  readonly #inquiry = new Slot<Transfer>();
  /** What stands for an X client's selection on the seat. */
  #proxy: DataSource | undefined;
  /** Set while the seat's selection is changed to follow X. */
  #following = false;
  /** Set while the server may still report an owner from before our last change. */
  #claiming = false;
  /** When the present owner took it, by the server's clock. */
  #ownedSince = CURRENT_TIME;

  constructor(
    private readonly session: XSession,
    fixes: Extensions['fixes'],
    private readonly atom: number,
    private readonly selection: Selection,
  ) {
    const { x, compositor, server } = session;
    this.#window = x.createWindow();
    fixes.SelectSelectionInput(this.#window, atom, EVERY_CHANGE_OF_OWNER);
    const claim = x.coalesce(async () => {
      if (selection.source && selection.source === this.#proxy) return;
      x.requests.SetSelectionOwner(selection.source ? this.#window : NONE, atom, CURRENT_TIME);
      await x.roundTrip();
    });
    const claimAnew = (): void => {
      dispose(this.#inquiry);
      this.#claiming = !!selection.source;
      claim();
    };
    if (selection.source) claimAnew();

    this.#scope.defer(() => {
      [this.#inquiry, ...this.#transfers].forEach(dispose);
      if (this.#proxy === selection.source) selection.set(undefined);
    });
    this.#scope.use(selection.changed.on(() => this.#following || claimAnew()));
    this.#scope.use(x.event.on((event, synthetic) => synthetic || this.#handle(event)));
    this.#scope.use(
      compositor.seat.focus.entering.on((client) => {
        // Toolkits remember that they were refused until the owner changes. The old time cannot oust a newer owner.
        if (client === server.client && this.#waylandSource)
          x.requests.SetSelectionOwner(this.#window, atom, this.#ownedSince);
      }),
    );
  }

  get #waylandSource(): DataSource | undefined {
    const { source } = this.selection;
    return source === this.#proxy ? undefined : source;
  }

  #handle(event: XEvent): void {
    if (!('selection' in event) || event.selection !== this.atom) return;
    // An obsolete client names no property.
    if (event.name === 'SelectionRequest')
      this.#answer({ ...event, property: event.property || event.target });
    if (event.name !== 'SelectionOwnerNotify') return;
    if (event.owner === this.#window) {
      this.#claiming = false;
      this.#ownedSince = event.selectionTimestamp;
    } else if (!this.#claiming) {
      this.#follow(undefined);
      this.#inquiry.set(event.owner === NONE ? undefined : new Transfer(this.session));
      this.#inquiry.value?.run(() => this.#inquire(this.#inquiry.value!));
    }
  }

  #follow(proxy: DataSource | undefined): void {
    this.#proxy = proxy;
    this.#following = true;
    this.selection.set(proxy);
    this.#following = false;
  }

  async #inquire(inquiry: Transfer): Promise<void> {
    const { x } = this.session;
    const first = await receiveSelection(x, inquiry, this.atom, x.atoms.TARGETS).next();
    const atoms = first.done ? [] : numbersOf({ format: 32, data: first.value.subarray(0, 4 * MAX_TARGETS) });
    const names = await inquiry.wait(Promise.all(atoms.map(async (atom) => (await x.nameOf(atom)) ?? '')));
    const targets = mimeTypesFor(names);
    this.#follow({
      mimeTypes: new Set(targets.keys()),
      destroyed: new Signal(),
      cancel() {},
      send: (mimeType, fd) => {
        const target = targets.get(mimeType);
        const transfer = target && this.#startTransfer();
        if (!transfer) return;
        const chunks = receiveSelection(x, transfer, this.atom, atoms[names.indexOf(target)]!);
        transfer.run(() => transfer.write(fd, target === 'STRING' ? fromLatin1(chunks) : chunks));
      },
    });
  }

  /** An X client wants what a Wayland client has copied. */
  #answer(request: SelectionRequest): void {
    const { x } = this.session;
    const { requestor, property, target } = request;
    const source = this.#waylandSource;
    const transfer = source && xHasFocus(this.session) && !x.isInternal(requestor) && this.#startTransfer();
    if (!transfer) return notify(x, request, false);

    const offered = targetsFor(source.mimeTypes);
    const { TARGETS, TIMESTAMP, ATOM, INTEGER, STRING, TEXT, UTF8_STRING } = x.atoms;
    const reply = (type: number, numbers: number[]): void => {
      x.setProperty(requestor, property, type, numbers);
      notify(x, request, true);
    };
    transfer.run(async () => {
      if (target === TIMESTAMP) return reply(INTEGER, [this.#ownedSince]);
      if (target === TARGETS) {
        const atoms = [...offered.keys()].slice(0, MAX_TARGETS).map((name) => x.intern(name));
        return reply(ATOM, [TARGETS, TIMESTAMP, ...(await transfer.wait(Promise.all(atoms)))]);
      }
      const mimeType = offered.get((await transfer.wait(x.nameOf(target))) ?? '');
      const { compositor, server } = this.session;
      const allowed = compositor.seat.serials.recentInput.allows(server.client);
      if (!mimeType || !allowed || source !== this.selection.source) return notify(x, request, false);
      const chunks = transfer.read((fd) => source.send(mimeType, fd));
      const type = target === TEXT ? UTF8_STRING : target;
      await sendSelection(x, transfer, request, type, target === STRING ? toLatin1(chunks) : chunks);
    });
  }

  #startTransfer(): Transfer | undefined {
    if (this.#transfers.size >= MAX_TRANSFERS) return undefined;
    const transfer = new Transfer(this.session);
    this.#transfers.add(transfer);
    transfer.scope.defer(() => this.#transfers.delete(transfer));
    return transfer;
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
