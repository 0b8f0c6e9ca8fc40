/** Makes typed functions of a C library's prototypes. The library is opened by the first call. */
import { koffi, lazy, openLibrary } from './library.js';

export type NativePointer = bigint;

/** Takes a C prototype. `F` is what the function looks like from TypeScript. */
type Declare = <F>(prototype: string) => F;

export function bind<T>(soname: string, debianPackage: string, declare: (func: Declare) => T): () => T {
  return lazy(() => {
    const library = openLibrary(soname, debianPackage);
    return declare(<F>(prototype: string) => library.func(prototype) as F);
  });
}

/** The result of a call that returns -1 or NULL and sets errno, as -errno. Nothing may run in between. */
export function lastError(): number {
  return -koffi().errno() || -1;
}

/** A table of function pointers, in memory that C may keep. The callbacks must not throw. */
export class Callbacks implements Disposable {
  readonly pointer: NativePointer;
  readonly #registered: NativePointer[];

  constructor(...entries: [result: string, parameters: string[], call: (...args: never[]) => unknown][]) {
    const ffi = koffi();
    this.#registered = entries.map(([result, parameters, call]) =>
      ffi.register(call, ffi.pointer(ffi.proto(result, parameters))),
    );
    this.pointer = ffi.alloc('void *', entries.length) as NativePointer;
    ffi.encode(this.pointer, 'void *', this.#registered, entries.length);
  }

  [Symbol.dispose](): void {
    if (this.#registered.length > 0) koffi().free(this.pointer);
    for (const callback of this.#registered.splice(0)) koffi().unregister(callback);
  }
}
