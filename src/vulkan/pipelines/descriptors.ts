/** Descriptor sets for one submission, from pools that grow in number and are emptied together. */
import { dispose } from '../../sys/scope.js';
import { DESCRIPTOR_TYPES, MAX_DESCRIPTORS, type Pipeline } from './pipeline.js';
import type * as Vk from '../vk/generated/api.js';
import type { Owned } from '../vk/owned.js';

/** Each pool could hold this many descriptors all of one type, so counting them is enough to never run out. */
const CAPACITY = MAX_DESCRIPTORS;

export class Descriptors implements Disposable {
  readonly #pools: Owned<Vk.DescriptorPool>[] = [];
  #inUse = 0;
  #room = 0;

  constructor(private readonly vk: Vk.DeviceCommands) {}

  /** One for each of the pipeline's sets. */
  allocate({ setLayouts, descriptorCount }: Pipeline): Vk.DescriptorSet[] {
    const needed = Math.max(descriptorCount, setLayouts.length);
    if (needed === 0) return [];
    if (this.#room < needed) {
      this.#pools[this.#inUse] ??= this.vk.createDescriptorPool({
        maxSets: CAPACITY,
        poolSizes: Object.values(DESCRIPTOR_TYPES).map((type) => ({ type, descriptorCount: CAPACITY })),
      });
      this.#inUse++;
      this.#room = CAPACITY;
    }
    this.#room -= needed;
    const descriptorPool = this.#pools[this.#inUse - 1]!.get();
    return this.vk.allocateDescriptorSets({ descriptorPool, setLayouts });
  }

  reset(): void {
    for (const pool of this.#pools.slice(0, this.#inUse)) this.vk.resetDescriptorPool(pool.get(), 0);
    this.#inUse = this.#room = 0;
  }

  [Symbol.dispose](): void {
    this.#pools.forEach(dispose);
  }
}
