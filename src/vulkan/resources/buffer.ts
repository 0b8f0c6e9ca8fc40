/** A buffer that submits its own reads, writes and copies. */
import { invalid } from '../checks.js';
import type { Context } from '../device/context.js';
import { DeviceBuffer } from './device-buffer.js';
import type { MemoryKind } from '../device/memory.js';
import { bytesOf } from '../vk/foreign.js';

interface AllocationOptions {
  readonly memory?: MemoryKind;
  /** Turn it off if every byte is written before it is read. */
  readonly zeroed?: boolean;
}

/** Its methods take effect in the order of the calls, among themselves and with submitted work. */
export class GpuBuffer extends DeviceBuffer {
  constructor(
    readonly context: Context,
    size: number,
    { memory = 'device', zeroed = true }: AllocationOptions = {},
  ) {
    super(context, size, memory);
    if (zeroed && !this.mapped?.fill(0)) context.queue.post((commands) => commands.fill(this));
  }

  /** `data` may be changed as soon as this returns. */
  write(data: ArrayBufferView, offset = 0): void {
    this.context.queue.post((commands) => commands.writeBuffer(this, data, offset));
  }

  async read(into: ArrayBufferView, offset = 0): Promise<void> {
    await this.context.queue.submit((commands) => commands.readBuffer(this, bytesOf(into), offset));
  }

  /** The buffer's own memory, once the work on it has finished. Resizing or disposing empties the view. */
  async map(): Promise<Uint8Array> {
    if (this.memory !== 'host') throw invalid("Only a buffer in 'host' memory can be mapped.");
    while (!this.resource.idle) await new Promise<void>((resolve) => this.context.queue.whenDone(resolve));
    this.resource.assertUsable();
    return this.mapped!;
  }

  /** A copy, cut short or padded with zeroes to `size`. */
  duplicate(size = this.size): GpuBuffer {
    this.resource.assertUsable();
    const copy = new GpuBuffer(this.context, size, { memory: this.memory, zeroed: size > this.size });
    this.context.queue.post((commands) =>
      commands.copyBuffer(this, copy, { size: Math.min(size, this.size) }),
    );
    return copy;
  }

  /** Keeps the bytes that still fit. */
  resize(size: number): void {
    using copy = this.duplicate(size);
    this.swap(copy);
  }
}
