/** File descriptors with one owner. */
import { closeSync, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import { addon } from './addon.js';
import { check, disposed } from './errors.js';

const native = addon as {
  close(fd: number): number;
  dup(fd: number): number;
  pipe(ends: Int32Array): number;
  memfd(): number;
  seal(fd: number): number;
  tryLock(fd: number): number;
  fdLimit(): number;
};

/** Closes its fd when disposed. A function that takes one borrows it, and calls `move` to keep it. */
export class UniqueFd implements Disposable {
  #fd: number;

  /** Takes ownership of `fd`. Without one, it is empty. */
  constructor(fd = -1) {
    this.#fd = fd;
  }

  /** Opens a file. The arguments are those of `fs.openSync`. */
  static open(path: string, flags: string | number, mode?: number): UniqueFd {
    // When a worker thread ends, Node closes every fd number that `fs` has opened and has not closed itself.
    const fd = openSync(path, flags, mode);
    try {
      return UniqueFd.dup(fd);
    } finally {
      closeSync(fd);
    }
  }

  /** A copy of an fd that belongs to someone else. */
  static dup(fd: number): UniqueFd {
    return new UniqueFd(check(native.dup(fd), `duplicate fd ${fd}`));
  }

  /** Whether it holds an fd. */
  get valid(): boolean {
    return this.#fd >= 0;
  }

  /** The number, which stays this object's to close. Throws if it is empty. */
  get(): number {
    if (this.#fd < 0) throw disposed('A file descriptor');
    return this.#fd;
  }

  /** Gives up the fd without closing it. */
  release(): number {
    const fd = this.get();
    this.#fd = -1;
    return fd;
  }

  /** Closes the fd, and takes `fd` in its place. */
  reset(fd = -1): void {
    if (this.#fd >= 0 && this.#fd !== fd) native.close(this.#fd);
    this.#fd = fd;
  }

  /** A second fd for the same open file, with an owner of its own. */
  dup(): UniqueFd {
    return UniqueFd.dup(this.get());
  }

  /** Hands the fd to a new owner, and leaves this one empty. */
  move(): UniqueFd {
    return new UniqueFd(this.release());
  }

  /** Closes the fd, if it holds one. */
  [Symbol.dispose](): void {
    this.reset();
  }
}

/** Runs a call that fills in two fds, and owns them. */
export function fdPair(call: (ends: Int32Array) => number, action: string): [UniqueFd, UniqueFd] {
  const ends = new Int32Array(2);
  check(call(ends), action);
  return [new UniqueFd(ends[0]), new UniqueFd(ends[1])];
}

export function pipe(): [read: UniqueFd, write: UniqueFd] {
  return fdPair((ends) => native.pipe(ends), 'make a pipe');
}

/** A file of zeroes that lives in memory. */
export function memoryFile(size: number): UniqueFd {
  using fd = new UniqueFd(check(native.memfd(), 'make a memory file'));
  ftruncateSync(fd.get(), size);
  return fd.move();
}

/** A file that nobody can change, so one copy can go to every client. */
export function sealedFile(content: Uint8Array): UniqueFd {
  using fd = memoryFile(0);
  writeFileSync(fd.get(), content);
  check(native.seal(fd.get()), 'seal a memory file');
  return fd.move();
}

/** Takes an exclusive lock that lasts as long as the fd, unless someone else holds it. */
export function tryLock(fd: UniqueFd): boolean {
  return native.tryLock(fd.get()) === 0;
}

/** How many fds this process may have open: its RLIMIT_NOFILE. */
export function fdLimit(): number {
  return native.fdLimit();
}
