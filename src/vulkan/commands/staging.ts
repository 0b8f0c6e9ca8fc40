/** Host memory through which one submission's data travels. It grows to fit, and is then used again. */
import { dispose } from '../../sys/scope.js';
import { DeviceBuffer } from '../resources/device-buffer.js';
import type { LogicalDevice } from '../device/logical-device.js';
import { alignUp } from '../vk/marshal.js';

export interface Slice {
  readonly buffer: DeviceBuffer;
  readonly offset: number;
  readonly size: number;
  readonly bytes: Uint8Array;
}

const FIRST_SIZE = 64 << 10;
/** Enough for a 4K frame. What a larger upload needed is given back. */
const LARGEST_KEPT = 64 << 20;
/** The most that any device asks of an offset. */
const ALIGNMENT = 256;

export class Staging implements Disposable {
  /** Slices come from the last. The others are outgrown, but still in use. */
  readonly #buffers: DeviceBuffer[] = [];
  #used = 0;

  constructor(private readonly device: LogicalDevice) {}

  take(size: number): Slice {
    let buffer = this.#buffers.at(-1);
    let offset = alignUp(this.#used, ALIGNMENT);
    if (!buffer || offset + size > buffer.size) {
      const doubled = buffer ? Math.min(2 * buffer.size, LARGEST_KEPT) : FIRST_SIZE;
      buffer = new DeviceBuffer(this.device, Math.max(size, doubled), 'host');
      this.#buffers.push(buffer);
      offset = 0;
    }
    this.#used = offset + size;
    return { buffer, offset, size, bytes: buffer.mapped!.subarray(offset, offset + size) };
  }

  reset(): void {
    const keep = (this.#buffers.at(-1)?.size ?? 0) <= LARGEST_KEPT ? 1 : 0;
    this.#buffers.splice(0, this.#buffers.length - keep).forEach(dispose);
    this.#used = 0;
  }

  [Symbol.dispose](): void {
    this.#buffers.splice(0).forEach(dispose);
  }
}
