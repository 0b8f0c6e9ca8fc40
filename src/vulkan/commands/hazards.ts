/** Works out barriers and layouts from what each command of a recording says that it will touch. */
import { invalid } from '../checks.js';
import type { DeviceBuffer } from '../resources/device-buffer.js';
import type { LogicalDevice } from '../device/logical-device.js';
import type { DeviceImage } from '../resources/device-image.js';
import { type History, NOTHING, type GpuResource, type Use } from '../resources/resource.js';
import * as Vk from '../vk/generated/api.js';
import { QUEUE_FAMILY_FOREIGN, QUEUE_FAMILY_IGNORED } from '../vk/types.js';

const [Stage, Access, Layout] = [Vk.PipelineStage2, Vk.Access2, Vk.ImageLayout];

const WRITES =
  Access.MEMORY_WRITE |
  Access.SHADER_WRITE |
  Access.TRANSFER_WRITE |
  Access.COLOR_ATTACHMENT_WRITE |
  Access.DEPTH_STENCIL_ATTACHMENT_WRITE;

export const USES = {
  copyFrom: { stages: Stage.ALL_TRANSFER, access: Access.TRANSFER_READ, layout: Layout.TRANSFER_SRC_OPTIMAL },
  copyTo: { stages: Stage.ALL_TRANSFER, access: Access.TRANSFER_WRITE, layout: Layout.TRANSFER_DST_OPTIMAL },
  copyWithin: {
    stages: Stage.ALL_TRANSFER,
    access: Access.TRANSFER_READ | Access.TRANSFER_WRITE,
    layout: Layout.GENERAL,
  },
  anything: {
    stages: Stage.ALL_COMMANDS,
    access: Access.MEMORY_READ | Access.MEMORY_WRITE,
    layout: Layout.GENERAL,
  },
  indirect: { stages: Stage.DRAW_INDIRECT, access: Access.INDIRECT_COMMAND_READ },
  vertices: { stages: Stage.VERTEX_INPUT, access: Access.VERTEX_ATTRIBUTE_READ },
  indices: { stages: Stage.VERTEX_INPUT, access: Access.INDEX_READ },
  color: {
    stages: Stage.COLOR_ATTACHMENT_OUTPUT,
    access: Access.COLOR_ATTACHMENT_READ | Access.COLOR_ATTACHMENT_WRITE,
    layout: Layout.COLOR_ATTACHMENT_OPTIMAL,
  },
  depth: {
    stages: Stage.EARLY_FRAGMENT_TESTS | Stage.LATE_FRAGMENT_TESTS,
    access: Access.DEPTH_STENCIL_ATTACHMENT_READ | Access.DEPTH_STENCIL_ATTACHMENT_WRITE,
    layout: Layout.DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
  },
} satisfies Record<string, Use>;

/** The CPU may touch a mapped image only in the general layout, so that is where it stays. */
export function layoutFor(image: DeviceImage, { layout }: Pick<Use, 'layout'>): Vk.ImageLayout {
  return image.mapped ? Layout.GENERAL : layout!;
}

interface Entry {
  readonly image: DeviceImage | undefined;
  history: History;
  /** It is shared, and has yet to be taken from its other users. */
  foreign: boolean;
}

export class Hazards {
  readonly #entries = new Map<GpuResource, Entry>();
  readonly #next = new Map<Entry, Use>();
  /** What needs no barriers, but must outlive the work. */
  readonly #kept = new Set<GpuResource>();
  #wrote = false;

  constructor(private readonly device: LogicalDevice) {}

  /** Declares a use by the next command, and keeps the buffer or image alive until `release`. */
  use(target: DeviceBuffer | DeviceImage, use: Use): void {
    const entry = this.#entryOf(target);
    const other = this.#next.get(entry);
    if (other && entry.image && other.layout !== use.layout)
      throw invalid('One command cannot use an image in two ways, such as sampling it and drawing into it.');
    const { stages, access } = other ?? NOTHING;
    this.#next.set(entry, { stages: stages | use.stages, access: access | use.access, layout: use.layout });
  }

  /** Keeps a pipeline alive until `release`. */
  keep(resource: GpuResource): void {
    resource.assertUsable(this.device);
    if (!this.#kept.has(resource)) resource.retain();
    this.#kept.add(resource);
  }

  #entryOf(target: DeviceBuffer | DeviceImage): Entry {
    const { resource } = target;
    resource.assertUsable(this.device);
    let entry = this.#entries.get(resource);
    if (entry) return entry;
    if (resource.recording)
      throw invalid(
        'A buffer or texture was written or read while commands that use it are being recorded: do that before those commands, or after the submission.',
      );
    const image = 'format' in target ? target : undefined;
    const { history } = resource;
    entry = { image, history, foreign: Boolean(image?.shared) && history.layout !== Layout.UNDEFINED };
    this.#entries.set(resource, entry);
    resource.recording = true;
    resource.retain();
    return entry;
  }

  /** Records what has to stand between the commands so far and the declared uses. */
  settle(commands: Vk.CommandBuffer): void {
    const memoryBarriers: Vk.MemoryBarrier2[] = [];
    const imageMemoryBarriers: Vk.ImageMemoryBarrier2[] = [];
    for (const [entry, use] of this.#next) {
      const { image, history, foreign } = entry;
      const layout = image ? layoutFor(image, use) : history.layout;
      const moves = foreign || layout !== history.layout;
      const writes = (use.access & WRITES) !== 0;
      let source = history.write;
      if (writes || moves) {
        source = everything(history);
        const write = { stages: use.stages, access: use.access & WRITES };
        entry.history = { layout, write, reads: writes ? [] : [use] };
      } else if (history.reads.some((read) => covers(read, use))) {
        continue;
      } else {
        entry.history = { ...history, reads: [...history.reads, use] };
      }
      entry.foreign = false;
      this.#wrote ||= writes;

      if (image && moves) {
        const [from, to] = foreign ? [QUEUE_FAMILY_FOREIGN, this.device.physical.queueFamily] : [];
        imageMemoryBarriers.push({
          ...between(source, use),
          ...move(image, history.layout, layout, from, to),
        });
      } else if (source.stages) {
        memoryBarriers.push(between(source, use));
      }
    }
    this.#next.clear();
    this.#record(commands, memoryBarriers, imageMemoryBarriers);
  }

  /** Makes what was written visible to the CPU, and hands shared images back to their other users. */
  finish(commands: Vk.CommandBuffer): void {
    const handovers: Vk.ImageMemoryBarrier2[] = [];
    for (const entry of this.#entries.values()) {
      const { image, history } = entry;
      if (!image?.shared || entry.foreign) continue;
      const { queueFamily } = this.device.physical;
      const handover = move(image, history.layout, Layout.GENERAL, queueFamily, QUEUE_FAMILY_FOREIGN);
      const write = { stages: Stage.ALL_COMMANDS, access: 0 };
      handovers.push({ ...between(everything(history), write), ...handover });
      entry.history = { layout: Layout.GENERAL, write, reads: [] };
    }
    const toHost = between(
      { stages: Stage.ALL_COMMANDS, access: Access.MEMORY_WRITE },
      { stages: Stage.HOST, access: Access.HOST_READ | Access.HOST_WRITE },
    );
    this.#record(commands, this.#wrote ? [toHost] : [], handovers);
  }

  #record(
    commands: Vk.CommandBuffer,
    memoryBarriers: Vk.MemoryBarrier2[],
    imageMemoryBarriers: Vk.ImageMemoryBarrier2[],
  ): void {
    if (memoryBarriers.length + imageMemoryBarriers.length > 0)
      this.device.vk.cmdPipelineBarrier2(commands, { memoryBarriers, imageMemoryBarriers });
  }

  /** Ends the recording. Later ones start from where it left each resource, if it was submitted. */
  close(submitted: boolean): void {
    for (const [resource, { history }] of this.#entries) {
      resource.recording = false;
      if (submitted) resource.history = history;
    }
  }

  release(): void {
    for (const resource of [...this.#entries.keys(), ...this.#kept]) resource.release();
  }
}

function covers(a: Use, b: Use): boolean {
  return (b.stages & ~a.stages) === 0 && (b.access & ~a.access) === 0;
}

/** What a write has to wait for. */
function everything({ write, reads }: History): Use {
  return { stages: reads.reduce((stages, read) => stages | read.stages, write.stages), access: write.access };
}

function between(from: Use, to: Use): Vk.MemoryBarrier2 {
  return {
    srcStageMask: from.stages,
    srcAccessMask: from.access,
    dstStageMask: to.stages,
    dstAccessMask: to.access,
  };
}

function move(
  { handle, range }: DeviceImage,
  oldLayout: Vk.ImageLayout,
  newLayout: Vk.ImageLayout,
  srcQueueFamilyIndex = QUEUE_FAMILY_IGNORED,
  dstQueueFamilyIndex = QUEUE_FAMILY_IGNORED,
): Vk.ImageMemoryBarrier2 {
  return {
    image: handle,
    subresourceRange: range,
    oldLayout,
    newLayout,
    srcQueueFamilyIndex,
    dstQueueFamilyIndex,
  };
}
