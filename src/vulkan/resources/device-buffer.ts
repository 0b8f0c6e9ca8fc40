/** A VkBuffer with its memory, fit for every use that a buffer can have. */
import { dispose, Scope } from '../../sys/scope.js';
import { checkCount, choice, invalid } from '../checks.js';
import type { LogicalDevice } from '../device/logical-device.js';
import type { MemoryKind } from '../device/memory.js';
import * as Vk from '../vk/generated/api.js';
import { alignUp } from '../vk/marshal.js';
import { GpuResource } from './resource.js';

interface Storage {
  readonly size: number;
  readonly handle: Vk.Buffer;
  readonly resource: GpuResource;
  readonly mapped: Uint8Array | undefined;
}

const USAGE =
  Vk.BufferUsage.TRANSFER_SRC |
  Vk.BufferUsage.TRANSFER_DST |
  Vk.BufferUsage.UNIFORM_BUFFER |
  Vk.BufferUsage.STORAGE_BUFFER |
  Vk.BufferUsage.UNIFORM_TEXEL_BUFFER |
  Vk.BufferUsage.STORAGE_TEXEL_BUFFER |
  Vk.BufferUsage.INDEX_BUFFER |
  Vk.BufferUsage.VERTEX_BUFFER |
  Vk.BufferUsage.INDIRECT_BUFFER;

export class DeviceBuffer implements Disposable {
  #storage: Storage;

  /** It starts with no particular contents. */
  constructor(
    device: LogicalDevice,
    size: number,
    readonly memory: MemoryKind,
  ) {
    device.assertUsable();
    checkCount("A buffer's size in bytes", size, device.allocator.maxSize - 4);
    const kind = choice(
      "A buffer's memory",
      { device: device.software ? 'host' : 'device', host: 'host' } as const,
      memory,
    );
    const { vk } = device;
    using parts = new Scope();
    // Vulkan has no empty buffers, and fills whole words.
    const handle = parts.use(vk.createBuffer({ size: alignUp(size || 1, 4), usage: USAGE })).get();
    const piece = parts.use(device.allocator.allocate(vk.getBufferMemoryRequirements(handle), kind, false));
    vk.bindBufferMemory(handle, piece.memory, piece.offset);
    const mapped = piece.bytes?.subarray(0, size);
    this.#storage = { size, handle, mapped, resource: new GpuResource(device, 'A buffer', parts) };
  }

  /** In bytes. */
  get size(): number {
    return this.#storage.size;
  }

  get handle(): Vk.Buffer {
    return this.#storage.handle;
  }

  get resource(): GpuResource {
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

  /** Exchanges the two buffers' handles and memory. */
  protected swap(other: DeviceBuffer): void {
    [this.#storage, other.#storage] = [other.#storage, this.#storage];
  }

  [Symbol.dispose](): void {
    dispose(this.resource);
  }
}
