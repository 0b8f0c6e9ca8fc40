/** Memory that is shared with another process, and safe to touch whatever that process does to the file. */
import { addon } from './addon.js';
import { check, disposed } from './errors.js';
import type { UniqueFd } from './fd.js';
import { ForeignFd } from './foreign-fd.js';

const native = addon as {
  map(fd: number, size: number, offset: number, shared: number, writable: number): ArrayBuffer | number;
  remap(buffer: ArrayBuffer, size: number): ArrayBuffer | number;
  unmap(buffer: ArrayBuffer, later: number): void;
  isBroken(buffer: ArrayBuffer): number;
  faultCount(): ArrayBuffer;
};

const faults = new Uint32Array(native.faultCount());

/** The guard against SIGBUS covers this thread only: never hand a client's bytes to a driver's threads. */
export class Mapping implements Disposable {
  #bytes: Uint8Array<ArrayBuffer> | undefined;
  /** Whoever lets go of a file last has to free its pages, and a client can make that any number. */
  readonly #foreign: boolean;
  readonly #faultsBefore = faults[0];

  /** With `shared` false, stores stay private, and the file may be read-only or sealed. Writing without `writable` crashes. */
  constructor(fd: UniqueFd, size: number, { offset = 0, shared = true, writable = true } = {}) {
    this.#foreign = fd instanceof ForeignFd;
    this.#bytes = view(native.map(fd.get(), size, offset, Number(shared), Number(writable)), size);
  }

  /** A view that turns empty when the mapping is resized or disposed. */
  get bytes(): Uint8Array<ArrayBuffer> {
    if (!this.#bytes) throw disposed('A memory mapping');
    return this.#bytes;
  }

  /** Whether an access has run past the file's end. From then on the memory is private zeroes. */
  get broken(): boolean {
    return Atomics.load(faults, 0) !== this.#faultsBefore && native.isBroken(this.bytes.buffer) === 1;
  }

  resize(size: number): void {
    this.#bytes = view(native.remap(this.bytes.buffer, size), size);
  }

  [Symbol.dispose](): void {
    if (this.#bytes) native.unmap(this.#bytes.buffer, Number(this.#foreign));
    this.#bytes = undefined;
  }
}

function view(result: ArrayBuffer | number, size: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(check(result, `map ${size} bytes`) as ArrayBuffer);
}
