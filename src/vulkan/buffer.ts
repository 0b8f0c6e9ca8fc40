/** A run of bytes on the device, fit for every use that a buffer can have. */
import { dispose, Scope } from '../sys/scope.js';
import { checkCount, choice, invalid } from './checks.js';
import type { Context } from './context.js';
import type { MemoryKind } from './memory.js';
import { Resource } from './resource.js';
import { bytesOf } from './vk/foreign.js';
import * as Vk from './vk/generated/api.js';
import { alignUp } from './vk/marshal.js';

export interface BufferOptions {
  readonly memory?: MemoryKind;
  /** Turn it off if every byte is written before it is read. */
  readonly zeroed?: boolean;
}

interface Storage {
  readonly size: number;
  readonly handle: Vk.Buffer;
  readonly resource: Resource;
  readonly mapped: Uint8Array | undefined;
}

const USAGE =
  Vk.BufferUsage.TRANSFER_SRC |
  Vk.BufferUsage.TRANSFER_DST |
  Vk.BufferUsage.UNIFORM_BUFFER |
  Vk.BufferUsage.STORAGE_BUFFER |
  Vk.BufferUsage.INDEX_BUFFER |
  Vk.BufferUsage.VERTEX_BUFFER |
  Vk.BufferUsage.INDIRECT_BUFFER;

/** Its methods take effect in the order of the calls, among themselves and with submitted work. */
export class GpuBuffer implements Disposable {
  readonly memory: MemoryKind;
  #storage: Storage;

  constructor(
    readonly context: Context,
    size: number,
    { memory = 'device', zeroed = true }: BufferOptions = {},
  ) {
    context.assertUsable();
    checkCount("A buffer's size in bytes", size, context.allocator.maxSize - 4);
    const kind = choice(
      "A buffer's memory",
      { device: context.software ? 'host' : 'device', host: 'host' } as const,
      memory,
    );
    const { vk } = context;
    using parts = new Scope();
    // Vulkan has no empty buffers, and fills whole words.
    const handle = parts.use(vk.createBuffer({ size: alignUp(size || 1, 4), usage: USAGE })).get();
    const piece = parts.use(context.allocator.allocate(vk.getBufferMemoryRequirements(handle), kind, false));
    vk.bindBufferMemory(handle, piece.memory, piece.offset);
    const mapped = piece.bytes?.subarray(0, size);
    this.memory = memory;
    this.#storage = { size, handle, mapped, resource: new Resource(context, 'A buffer', parts) };
    if (zeroed && !mapped?.fill(0)) context.queue.post((commands) => commands.fill(this));
  }

  /** In bytes. */
  get size(): number {
    return this.#storage.size;
  }

  get handle(): Vk.Buffer {
    return this.#storage.handle;
  }

  get resource(): Resource {
    return this.#storage.resource;
  }

  /** The memory itself, if the CPU can reach it. Safe to touch only where no submitted work does. */
  get mapped(): Uint8Array | undefined {
    return this.#storage.mapped;
  }

  /** Throws unless the buffer is usable and holds `size` bytes from `offset`. */
  checkRange(offset: number, size: number): void {
    this.resource.assertUsable();
    checkCount('An offset in a buffer', offset);
    if (!Number.isInteger(size) || size < 0 || offset + size > this.size)
      throw invalid(`${size} bytes from offset ${offset} do not fit in a buffer of ${this.size} bytes.`);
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
    [this.#storage, copy.#storage] = [copy.#storage, this.#storage];
  }

  [Symbol.dispose](): void {
    dispose(this.resource);
  }
}
