/**
 * Shares out the fds that may be on their way to clients.
 *
 * The kernel counts each fd that has been sent and not yet received against the sender's RLIMIT_NOFILE, and then refuses
 * to send more to anyone. An fd cannot be taken back, even by hanging up. So the biggest holder cannot be evicted, as it
 * is for the totals. Instead, each process, sandbox and user is refused further fds once it has used up its share.
 */
import { systemClock } from '../sys/clock.js';
import { WaygateError } from '../sys/errors.js';
import { fdLimit, type UniqueFd } from '../sys/fd.js';
import { dispose, Slot } from '../sys/scope.js';
import { hangUp, peerHasReadAll } from '../sys/socket.js';
import type { Account, Ledger, Payers } from './accounts.js';
import type { Client } from './client.js';
import { LIMITS } from './limits.js';

/** How often, in milliseconds, the sockets of disconnected clients are checked. The kernel has no event for this. */
const CHECK_PERIOD = 1000;

/** A connection that fds are sent to. */
interface Reader {
  /** Asks the kernel, so it can have fallen since the last time. */
  readonly unreadFds: number;
}

export class UnreadFds implements Disposable {
  readonly #processShare = Math.max(fdLimit() >> 5, LIMITS.unreadFds);
  /** A count can be too high, because nothing reports that a client has read an fd. */
  readonly #charges = new Map<Reader, { readonly payers: Payers; readonly count: number }>();
  readonly #disconnected = new Map<Reader, UniqueFd>();
  readonly #timer = new Slot();

  constructor(private readonly ledger: Ledger) {}

  /** Charges for `count` fds that are about to be sent. Throws if they would exceed a share. */
  admit(reader: Reader, { payers, access }: Client, count: number): void {
    this.#check(payers.process, 1, count);
    if (access.confined) this.#check(payers.sandbox, 2, count);
    this.#check(payers.user, 8, count);
    this.#charge(reader, payers, reader.unreadFds + count);
  }

  #check(account: Account, processes: number, count: number): void {
    const share = processes * this.#processShare;
    const fits = (): boolean => account.held('unread fds') + count <= share;
    if (fits()) return;
    for (const [reader, { payers }] of this.#charges)
      if (Object.values(payers).includes(account)) this.#charge(reader, payers, reader.unreadFds);
    if (!fits()) throw new WaygateError('wire.limit', `${String(account.key)} has left ${share} fds unread`);
  }

  /** The connection is about to close `socket`. If its peer has not read all fds, they stay charged until it has. */
  close(reader: Reader, socket: UniqueFd): void {
    const payers = this.#charges.get(reader)?.payers;
    if (!payers) return;
    this.#charge(reader, payers, 0);
    const unread = reader.unreadFds;
    if (unread === 0 || peerHasReadAll(socket)) return;

    // Only an open socket can tell. It costs the daemon an fd, so a share holds 32 such sockets at most.
    const [kept, count] = [socket.move(), Math.max(unread, this.#processShare / 32)];
    hangUp(kept);
    const remains = {
      get unreadFds(): number {
        return peerHasReadAll(kept) ? 0 : count;
      },
    };
    this.#charge(remains, payers, count);
    this.#disconnected.set(remains, kept);
    this.ledger.root.add('file descriptors', 1);
    if (!this.#timer.value) this.#checkLater();
  }

  #charge(reader: Reader, payers: Payers, count: number): void {
    payers.process.add('unread fds', count - (this.#charges.get(reader)?.count ?? 0));
    if (count > 0) this.#charges.set(reader, { payers, count });
    else this.#charges.delete(reader);
  }

  #checkLater(): void {
    const check = (): void => {
      for (const [reader, socket] of this.#disconnected) {
        if (reader.unreadFds > 0) continue;
        const payers = this.#charges.get(reader)?.payers;
        if (payers) this.#charge(reader, payers, 0);
        this.#disconnected.delete(reader);
        dispose(socket);
        this.ledger.root.add('file descriptors', -1);
      }
      this.#checkLater();
    };
    this.#timer.set(this.#disconnected.size > 0 ? systemClock.after(CHECK_PERIOD, check) : undefined);
  }

  [Symbol.dispose](): void {
    dispose(this.#timer);
    this.#disconnected.forEach(dispose);
    this.#disconnected.clear();
    this.#charges.clear();
  }
}
