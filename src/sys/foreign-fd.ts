/**
 * Fds that a client holds too. The client can make a read, a write or a close of one block for ever, so the loop leaves
 * those calls to other threads: see native/foreign-fd.c. Every fd that arrives through a socket is a `ForeignFd`.
 */
import { addon } from './addon.js';
import { UniqueFd } from './fd.js';
import { linesOf, linkOf, type Mount, mountsOf, type ProcPath } from './proc.js';
import { dispose } from './scope.js';

const native = addon as {
  inspectForeign(fd: number, device: Uint32Array): number;
  closeForeign(fd: number, isConnection: number): void;
  unfinishedForeignCalls(): number;
};

/** The kind of a file that is neither in memory, nor on a disk, nor a pipe, a socket or a device. */
const ON_OTHER_FILE_SYSTEM = 3;

const device = new Uint32Array(1);
/** How many open `ForeignFd`s are `doubtful`. */
let doubts = 0;

function kindOf(fd: number): 'doubtful' | 'other' {
  const kind = native.inspectForeign(fd, device);
  return kind < 0 || kind === ON_OTHER_FILE_SYSTEM ? 'doubtful' : 'other';
}

export class ForeignFd extends UniqueFd {
  /** What is paid for keeping the fd. It moves with the fd, and ends when that is closed. */
  charge: Disposable | undefined;

  /** Closing a `connection`, our own end of a socket to a client, hangs up. A `doubtful` file may be on FUSE. */
  constructor(
    fd: number,
    readonly kind: 'connection' | 'doubtful' | 'other' = kindOf(fd),
  ) {
    super(fd);
    if (kind === 'doubtful') doubts++;
  }

  /** Takes over our own end of a socket to a client. */
  static connection(socket: UniqueFd): ForeignFd {
    return new ForeignFd(socket.release(), 'connection');
  }

  override release(): number {
    const fd = super.release();
    if (this.kind === 'doubtful') doubts--;
    dispose(this.charge);
    return fd;
  }

  override reset(fd?: number): void {
    if (this.valid) native.closeForeign(this.release(), Number(this.kind === 'connection'));
    super.reset(fd);
  }

  override dup(): ForeignFd {
    return new ForeignFd(super.dup().release(), this.kind === 'doubtful' ? this.kind : 'other');
  }

  override move(): ForeignFd {
    const { charge } = this;
    this.charge = undefined;
    return Object.assign(new ForeignFd(this.release(), this.kind), { charge });
  }
}

/** How many closes and transfers other threads have yet to finish. */
export function unfinishedForeignCalls(): number {
  return native.unfinishedForeignCalls();
}

/** Whether closing this process's fds, as a new child does, could wait for a FUSE server. */
export function holdsDoubtfulFds(): boolean {
  return doubts > 0;
}

/**
 * Whether mapping, polling or even examining the file could wait for a FUSE server. A file system that cannot be
 * identified counts as one. `pid` is the process that sent the fd.
 */
export function mayStall(fd: ForeignFd, pid: number): boolean {
  if (fd.kind !== 'doubtful') return false;
  if (native.inspectForeign(fd.get(), device) < 0) return true;
  const info = new Map(
    linesOf('self', `fdinfo/${fd.get()}`).map((line) => line.split(':\t') as [string, string]),
  );
  // Some kernels call a dma-buf a regular file.
  if (info.has('exp_name')) return false;
  const mountIn = (process: ProcPath): Mount | undefined =>
    mountsOf(process).find((one) => one.id === Number(info.get('mnt_id')) || one.device === `0:${device[0]}`);
  const own = mountIn('self');
  // The daemon has to trust the file system that it runs from.
  if (own?.point === '/') return false;
  // In a user namespace of its own, a client could put an overlay on top of FUSE.
  const mount = own ?? (linkOf(pid, 'ns/user') === linkOf('self', 'ns/user') ? mountIn(pid) : undefined);
  return !mount || /^fuse(\.|$)/.test(mount.type);
}
