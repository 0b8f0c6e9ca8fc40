/** Joins an X selection to the seat's clipboard or primary selection. Whichever side owns it, we stand in for it on the other. */
import type { DataSource, Selection } from '../../compositor/seat/selection.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import type { XSession } from '../server/session.js';
import { xHasFocus } from '../wm/focus.js';
import { numbersOf } from '../x11/connection.js';
import { CURRENT_TIME, type Extensions, NONE, type SelectionRequest, type XEvent } from '../x11/protocol.js';
import { receiveSelection } from './conversion.js';
import { Exchange, MAX_TARGETS } from './exchange.js';
import { Transfer } from './transfer.js';

const EVERY_CHANGE_OF_OWNER = 0b111;

export class SelectionBridge implements Disposable {
  readonly #scope = new Scope();
  readonly #window: number;
  readonly #exchange: Exchange;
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
    this.#exchange = new Exchange(session, atom);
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
      [this.#inquiry, this.#exchange].forEach(dispose);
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
    if (event.name === 'SelectionRequest') this.#answer(event);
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
    this.#follow(await inquiry.wait(this.#exchange.sourceFor(atoms)));
  }

  #answer(request: SelectionRequest): void {
    const { compositor, server } = this.session;
    const source = xHasFocus(this.session) ? this.#waylandSource : undefined;
    const allowed = (): boolean =>
      compositor.seat.serials.recentInput.allows(server.client) && source === this.selection.source;
    this.#exchange.answer(request, source, this.#ownedSince, allowed);
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
