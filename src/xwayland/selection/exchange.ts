/** Passes the content of one X selection between X clients and Wayland clients, in both directions. */
import type { DataSource } from '../../compositor/seat/selection.js';
import { dispose } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { XSession } from '../server/session.js';
import { CURRENT_TIME, type SelectionRequest } from '../x11/protocol.js';
import { notify, receiveSelection, sendSelection } from './conversion.js';
import { fromLatin1, mimeTypesFor, targetsFor, toLatin1 } from './targets.js';
import { Transfer } from './transfer.js';

/** Pastes that are under way at once. A reader beyond them gets nothing. */
const MAX_TRANSFERS = 32;
export const MAX_TARGETS = 96;

export class Exchange implements Disposable {
  readonly #transfers = new Set<Transfer>();

  constructor(
    private readonly session: XSession,
    private readonly selection: number,
  ) {}

  /** The targets that a Wayland client's source is offered as. */
  targetsOf({ mimeTypes }: Pick<DataSource, 'mimeTypes'>): Promise<number[]> {
    const names = [...targetsFor(mimeTypes).keys()].slice(0, MAX_TARGETS);
    return Promise.all(names.map((name) => this.session.x.intern(name)));
  }

  /** A source that stands for the X client that owns the selection, and offers these targets. */
  async sourceFor(atoms: readonly number[], time = (): number => CURRENT_TIME): Promise<DataSource> {
    const { x } = this.session;
    const names = await Promise.all(atoms.map(async (atom) => (await x.nameOf(atom)) ?? ''));
    const targets = mimeTypesFor(names);
    return {
      mimeTypes: new Set(targets.keys()),
      destroyed: new Signal(),
      cancel() {},
      send: (mimeType, fd) => {
        const target = targets.get(mimeType);
        const transfer = target && this.#start();
        if (!transfer) return;
        const chunks = receiveSelection(x, transfer, this.selection, atoms[names.indexOf(target)]!, time());
        transfer.run(() => transfer.write(fd, target === 'STRING' ? fromLatin1(chunks) : chunks));
      },
    };
  }

  /** An X client wants what a Wayland client offers. Without a `source`, or unless it is still `allowed`, it is refused. */
  answer(
    asked: SelectionRequest,
    source: Pick<DataSource, 'mimeTypes' | 'send'> | undefined,
    ownedSince: number,
    allowed: () => boolean,
  ): void {
    const { x } = this.session;
    // An obsolete client names no property.
    const request = { ...asked, property: asked.property || asked.target };
    const { requestor, property, target } = request;
    const transfer = source && !x.isInternal(requestor) && this.#start();
    if (!transfer) return notify(x, request, false);

    const { TARGETS, TIMESTAMP, ATOM, INTEGER, STRING, TEXT, UTF8_STRING } = x.atoms;
    const reply = (type: number, numbers: number[]): void => {
      x.setProperty(requestor, property, type, numbers);
      notify(x, request, true);
    };
    transfer.run(async () => {
      if (target === TIMESTAMP) return reply(INTEGER, [ownedSince]);
      if (target === TARGETS)
        return reply(ATOM, [TARGETS, TIMESTAMP, ...(await transfer.wait(this.targetsOf(source)))]);
      const mimeType = targetsFor(source.mimeTypes).get((await transfer.wait(x.nameOf(target))) ?? '');
      if (!mimeType || !allowed()) return notify(x, request, false);
      const chunks = transfer.read((fd) => source.send(mimeType, fd));
      const type = target === TEXT ? UTF8_STRING : target;
      await sendSelection(x, transfer, request, type, target === STRING ? toLatin1(chunks) : chunks);
    });
  }

  #start(): Transfer | undefined {
    if (this.#transfers.size >= MAX_TRANSFERS) return undefined;
    const transfer = new Transfer(this.session);
    this.#transfers.add(transfer);
    transfer.scope.defer(() => this.#transfers.delete(transfer));
    return transfer;
  }

  [Symbol.dispose](): void {
    this.#transfers.forEach(dispose);
  }
}
