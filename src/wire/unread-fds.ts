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
import type { Access } from './access.js';
import { LIMITS } from './limits.js';

/** How often, in milliseconds, the sockets of disconnected clients are checked. The kernel has no event for this. */
const CHECK_PERIOD = 1000;

/** A connection that fds are sent to. */
interface Reader {
  /** Asks the kernel, so it can have fallen since the last time. */
  readonly unreadFds: number;
}

/** A process, a sandbox or a user. */
interface Group {
  readonly key: string;
  readonly share: number;
}

export class UnreadFds implements Disposable {
  readonly #processShare = Math.max(fdLimit() >> 5, LIMITS.unreadFds);
  /** By group. A sum can be too high, because nothing reports that a client has read an fd. */
  readonly #sums = new Map<string, number>();
  readonly #charges = new Map<Reader, { readonly groups: readonly Group[]; readonly count: number }>();
  readonly #disconnected = new Map<Reader, UniqueFd>();
  readonly #timer = new Slot();

  /** `holdsSockets` is told when more or fewer sockets of disconnected clients are kept open. */
  constructor(private readonly holdsSockets: (change: number) => void) {}

  /** Charges for `count` fds that are about to be sent. Throws if they would exceed a share. */
  admit(reader: Reader, access: Access, count: number): void {
    const groups = this.#groupsOf(access);
    for (const { key, share } of groups) {
      const exceeded = (): boolean => (this.#sums.get(key) ?? 0) + count > share;
      if (exceeded()) this.#recount(key);
      if (exceeded()) throw new WaygateError('wire.limit', `${key} has left ${share} fds unread`);
    }
    this.#charge(reader, groups, reader.unreadFds + count);
  }

  /** The connection is about to close `socket`. If its peer has not read all fds, they stay charged until it has. */
  close(reader: Reader, socket: UniqueFd): void {
    const groups = this.#charges.get(reader)?.groups;
    if (!groups) return;
    this.#charge(reader, groups, 0);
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
    this.#charge(remains, groups, count);
    this.#disconnected.set(remains, kept);
    this.holdsSockets(1);
    if (!this.#timer.value) this.#checkLater();
  }

  #groupsOf({ credentials: { uid, pid }, sandbox, confined }: Access): Group[] {
    const share = this.#processShare;
    return [
      { key: `process ${pid} of uid ${uid}`, share },
      ...(confined ? [{ key: `sandbox "${sandbox?.appId ?? ''}" of uid ${uid}`, share: 2 * share }] : []),
      { key: `uid ${uid}`, share: 8 * share },
    ];
  }

  #charge(reader: Reader, groups: readonly Group[], count: number): void {
    const change = count - (this.#charges.get(reader)?.count ?? 0);
    for (const { key } of groups) {
      const sum = (this.#sums.get(key) ?? 0) + change;
      if (sum > 0) this.#sums.set(key, sum);
      else this.#sums.delete(key);
    }
    if (count > 0) this.#charges.set(reader, { groups, count });
    else this.#charges.delete(reader);
  }

  #recount(key: string): void {
    for (const [reader, { groups }] of this.#charges)
      if (groups.some((group) => group.key === key)) this.#charge(reader, groups, reader.unreadFds);
  }

  #checkLater(): void {
    const check = (): void => {
      for (const [reader, socket] of this.#disconnected) {
        if (reader.unreadFds > 0) continue;
        this.#charge(reader, this.#charges.get(reader)?.groups ?? [], 0);
        this.#disconnected.delete(reader);
        dispose(socket);
        this.holdsSockets(-1);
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
