/** Hands out device memory in pieces of large blocks, because drivers allow few allocations and make them slowly. */
import { dispose } from '../../sys/scope.js';
import { checkCount, unsupported } from '../checks.js';
import { foreign } from '../vk/foreign.js';
import * as Vk from '../vk/generated/api.js';
import { alignUp } from '../vk/marshal.js';
import type { Owned } from '../vk/owned.js';
import { type Address, type Filled, WHOLE_SIZE } from '../vk/types.js';
import type { PhysicalDevice } from './devices.js';
import type { Instance } from './instance.js';

/** `device` is the quickest for shaders. `host` can always be mapped. */
export type MemoryKind = 'device' | 'host';

export interface Allocation extends Disposable {
  readonly memory: Vk.DeviceMemory;
  readonly offset: number;
  /** Set if the CPU can use the memory in place. It turns empty on disposal. */
  readonly bytes: Uint8Array | undefined;
}

/** A driver may clear a whole block as it makes it, which has to fit in one slice of a frame. */
const BLOCK_SIZE = 8 << 20;

const { DEVICE_LOCAL, HOST_VISIBLE, HOST_COHERENT, HOST_CACHED } = Vk.MemoryProperty;
const MAPPABLE = HOST_VISIBLE | HOST_COHERENT;

/** The properties to look for, best first. */
const PREFERENCES: Record<MemoryKind, number[]> = {
  device: [DEVICE_LOCAL, 0],
  host: [MAPPABLE | HOST_CACHED, MAPPABLE],
};

/** The free parts of a block, in order, with neighbours joined. */
export class FreeList {
  readonly #gaps: { start: number; end: number }[];

  constructor(readonly size: number) {
    this.#gaps = [{ start: 0, end: size }];
  }

  get unused(): boolean {
    return this.#gaps[0]?.start === 0 && this.#gaps[0].end === this.size;
  }

  take(size: number, alignment: number): number | undefined {
    const index = this.#gaps.findIndex(({ start, end }) => alignUp(start, alignment) + size <= end);
    const gap = this.#gaps[index];
    if (!gap) return undefined;
    const offset = alignUp(gap.start, alignment);
    const rest = [
      { start: gap.start, end: offset },
      { start: offset + size, end: gap.end },
    ];
    this.#gaps.splice(index, 1, ...rest.filter(({ start, end }) => start < end));
    return offset;
  }

  give(offset: number, size: number): void {
    const gaps = this.#gaps;
    const freed = { start: offset, end: offset + size };
    let index = gaps.findLastIndex(({ start }) => start < offset) + 1;
    if (gaps[index]?.start === freed.end) freed.end = gaps.splice(index, 1)[0]!.end;
    if (gaps[index - 1]?.end === freed.start) freed.start = gaps.splice(--index, 1)[0]!.start;
    gaps.splice(index, 0, freed);
  }
}

interface Block {
  readonly memory: Owned<Vk.DeviceMemory>;
  readonly free: FreeList;
  address?: Address;
}

export class Allocator {
  /** The most bytes that one buffer or image can have. */
  readonly maxSize: number;
  readonly #types: readonly number[];
  readonly #pools = new Map<string, Set<Block>>();

  constructor(
    instance: Instance,
    private readonly physical: PhysicalDevice,
    private readonly vk: Vk.DeviceCommands,
  ) {
    const { handle } = physical;
    const { memoryTypes, memoryTypeCount } = instance.vk.getPhysicalDeviceMemoryProperties(handle);
    this.#types = memoryTypes.slice(0, memoryTypeCount).map(({ propertyFlags }) => propertyFlags);
    const { next } = instance.vk.getPhysicalDeviceProperties2(
      handle,
      'physicalDeviceMaintenance3Properties',
      'physicalDeviceMaintenance4Properties',
    );
    const { maxMemoryAllocationSize } = next.physicalDeviceMaintenance3Properties;
    const { maxBufferSize } = next.physicalDeviceMaintenance4Properties;
    // The last is the longest typed array.
    this.maxSize = Math.min(maxMemoryAllocationSize, maxBufferSize, 2 ** 32 - 1);
  }

  /** The index of the best memory type among the bits of `allowed`. */
  typeFor(allowed: number, kind: MemoryKind): number {
    for (const wanted of PREFERENCES[kind]) {
      const index = this.#types.findIndex((flags, i) => allowed & (1 << i) && (flags & wanted) === wanted);
      if (index >= 0) return index;
    }
    throw unsupported(`${this.physical.info.name} has no ${kind} memory that suits this resource.`);
  }

  /** Tiled images get blocks of their own, so that bufferImageGranularity never applies. */
  allocate(needs: Filled<Vk.MemoryRequirements>, kind: MemoryKind, tiled: boolean): Allocation {
    const { size, alignment, memoryTypeBits } = needs;
    checkCount('The size of an allocation', size, this.maxSize);
    const type = this.typeFor(memoryTypeBits, kind);
    const key = `${type} ${tiled}`;
    const pool = this.#pools.get(key) ?? new Set();
    this.#pools.set(key, pool);

    for (const block of pool) {
      const offset = block.free.take(size, alignment);
      if (offset !== undefined) return this.#piece(pool, block, offset, size, kind);
    }
    const allocationSize = Math.max(size, BLOCK_SIZE);
    const memory = this.vk.allocateMemory({ allocationSize, memoryTypeIndex: type });
    const block = { memory, free: new FreeList(allocationSize) };
    pool.add(block);
    return this.#piece(pool, block, block.free.take(size, alignment)!, size, kind);
  }

  #piece(pool: Set<Block>, block: Block, offset: number, size: number, kind: MemoryKind): Allocation {
    const memory = block.memory.get();
    let view: ArrayBuffer | undefined;
    if (kind === 'host') {
      block.address ??= this.vk.mapMemory(memory, 0, WHOLE_SIZE, 0);
      view = foreign.viewAt(block.address + offset, size);
    }
    const free = (): void => {
      if (view) foreign.detach(view);
      block.free.give(offset, size);
      if (!block.free.unused) return;
      // One empty block stays, so that a loop which makes and frees a buffer does not reach the driver.
      const spare = [...pool].some((other) => other !== block && other.free.unused);
      if (!spare && block.free.size === BLOCK_SIZE) return;
      pool.delete(block);
      dispose(block.memory);
    };
    return { memory, offset, bytes: view && new Uint8Array(view), [Symbol.dispose]: free };
  }
}
