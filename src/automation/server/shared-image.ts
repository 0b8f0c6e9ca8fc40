/** Shared memory for raw screenshots, which are too large to send as JSON. A caller reads one, and then releases it. */
import { memoryFile, type UniqueFd } from '../../sys/fd.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Mapping } from '../../sys/shm.js';
import { invalid } from '../checks.js';

const MAX_LENT = 256;

/** By their paths: how to take each back. */
const lent = new Map<string, () => void>();
/** Filling new pages takes several times as long as filling old ones. */
let spare: SharedImage | undefined;

export class SharedImage implements Disposable {
  readonly bytes: Uint8Array;
  readonly #file: UniqueFd;
  readonly #scope: Scope;

  private constructor(size: number) {
    using scope = new Scope();
    this.#file = scope.use(memoryFile(size));
    this.bytes = scope.use(new Mapping(this.#file, size)).bytes;
    this.#scope = scope.move();
  }

  static take(size: number): SharedImage {
    if (lent.size >= MAX_LENT) throw invalid(`${MAX_LENT} shared images have not been released yet.`);
    const image = spare?.bytes.length === size ? spare : new SharedImage(size);
    if (image === spare) spare = undefined;
    return image;
  }

  static release(path: string): void {
    lent.get(path)?.();
  }

  /** Returns a path at which this user's processes can open it, until it is released or its caller hangs up. */
  lend(caller: AbortSignal): string {
    const path = `/proc/${process.pid}/fd/${this.#file.get()}`;
    const release = (): void => {
      caller.removeEventListener('abort', release);
      lent.delete(path);
      keepAsSpare(this);
    };
    lent.set(path, release);
    if (caller.aborted) release();
    else caller.addEventListener('abort', release);
    return path;
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

function keepAsSpare(image: SharedImage): void {
  dispose(spare);
  spare = image;
}
