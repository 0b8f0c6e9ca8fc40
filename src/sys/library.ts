/** Opens system libraries through koffi, which itself loads on first use. */
import type Koffi from 'koffi';
import { missing } from './errors.js';
import { requireLate } from './package.js';

export type Library = ReturnType<typeof Koffi.load>;

let loaded: typeof Koffi | undefined;

export function koffi(): typeof Koffi {
  if (loaded) return loaded;
  loaded = requireLate('koffi') as typeof Koffi;
  try {
    // C runs on koffi's own stacks, and shader compilers need deep ones.
    loaded.config({ ...loaded.config(), sync_stack_size: 8 << 20, async_stack_size: 8 << 20 });
  } catch {
    // The host program has already opened a library through koffi, which fixes the settings.
  }
  return loaded;
}

export function openLibrary(soname: string, debianPackage: string): Library {
  const ffi = koffi();
  try {
    return ffi.load(soname);
  } catch (cause) {
    throw missing(`The library ${soname}`, debianPackage, cause);
  }
}

/** Puts off `make` until its result is first needed, and then keeps the result. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}
