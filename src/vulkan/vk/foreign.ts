/** Crossing between JavaScript's memory and a C library's. */
import { addon } from '../../sys/addon.js';
import type { Address } from './types.js';

export const foreign = addon as {
  /** Valid for as long as `bytes` is reachable. */
  pointerTo(bytes: Uint8Array): Address;
  /** The owner of the memory calls `detach` before it frees it. */
  viewAt(address: Address, size: number): ArrayBuffer;
  detach(view: ArrayBuffer): void;
  /** A debug messenger's callback. Its user data is an fd, to which it appends each message and a NUL. */
  vulkanMessenger(): Address;
};

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return view instanceof Uint8Array ? view : new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}
