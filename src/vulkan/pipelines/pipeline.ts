/** Compute and graphics pipelines from SPIR-V. Equal ones are shared, and last until all who asked have disposed them. */
import { dispose, Scope } from '../../sys/scope.js';
import { checkCount, choice, invalid } from '../checks.js';
import type { LogicalDevice } from '../device/logical-device.js';
import { GpuResource } from '../resources/resource.js';
import * as Vk from '../vk/generated/api.js';
import type { Owned } from '../vk/owned.js';
import { fixedFunctions, type GraphicsState, type VECTOR_FORMATS } from './graphics-state.js';

export const DESCRIPTOR_TYPES = {
  storage: Vk.DescriptorType.STORAGE_BUFFER,
  uniform: Vk.DescriptorType.UNIFORM_BUFFER,
  sampled: Vk.DescriptorType.COMBINED_IMAGE_SAMPLER,
  storageImage: Vk.DescriptorType.STORAGE_IMAGE,
  uniformTexels: Vk.DescriptorType.UNIFORM_TEXEL_BUFFER,
  storageTexels: Vk.DescriptorType.STORAGE_TEXEL_BUFFER,
};

/** In all of a pipeline's sets together. */
export const MAX_DESCRIPTORS = 256;

/** Each stage's bit among shader stages, and among pipeline stages. */
export const STAGES = {
  compute: [Vk.ShaderStage.COMPUTE, Vk.PipelineStage2.COMPUTE_SHADER],
  vertex: [Vk.ShaderStage.VERTEX, Vk.PipelineStage2.VERTEX_SHADER],
  tessControl: [Vk.ShaderStage.TESSELLATION_CONTROL, Vk.PipelineStage2.TESSELLATION_CONTROL_SHADER],
  tessEvaluation: [Vk.ShaderStage.TESSELLATION_EVALUATION, Vk.PipelineStage2.TESSELLATION_EVALUATION_SHADER],
  geometry: [Vk.ShaderStage.GEOMETRY, Vk.PipelineStage2.GEOMETRY_SHADER],
  fragment: [Vk.ShaderStage.FRAGMENT, Vk.PipelineStage2.FRAGMENT_SHADER],
} as const;

export interface BindingSlot {
  /** The default is 0. */
  readonly set?: number;
  readonly binding: number;
  readonly kind: keyof typeof DESCRIPTOR_TYPES;
  /** For an array of images. */
  readonly count?: number;
  /** For a texel buffer. */
  readonly texel?: { readonly kind: keyof typeof VECTOR_FORMATS; readonly size: number };
  /** Whether a shader stores to it. */
  readonly write?: boolean;
}

interface Interface {
  readonly bindings: readonly BindingSlot[];
  readonly pushBytes?: number;
  /** For debuggers. */
  readonly name?: string;
}

/** SPIR-V that starts at `main`, or at the named entry point. */
export type StageCode = Uint32Array | { readonly words: Uint32Array; readonly entryPoint: string };

export interface ComputeDescription extends Interface {
  readonly shader: StageCode;
}

export interface GraphicsDescription extends Interface, GraphicsState {
  readonly vertex: StageCode;
  readonly tessControl?: StageCode;
  readonly tessEvaluation?: StageCode;
  readonly geometry?: StageCode;
  readonly fragment?: StageCode;
}

export interface Pipeline extends Disposable {
  readonly resource: GpuResource;
  readonly handle: Vk.Pipeline;
  readonly layout: Vk.PipelineLayout;
  readonly setLayouts: readonly Vk.DescriptorSetLayout[];
  readonly bindings: readonly BindingSlot[];
  readonly descriptorCount: number;
  readonly pushBytes: number;
  readonly stages: Vk.ShaderStage;
  /** The same stages, as barriers name them. */
  readonly barrierStages: number;
  /** Unset for a compute pipeline. */
  readonly graphics?: GraphicsState;
}

/** A pipeline's parts, before the driver has compiled it. */
interface Plan extends Disposable {
  readonly info: Vk.ComputePipelineCreateInfo & Vk.GraphicsPipelineCreateInfo;
  finish(made: Owned<Vk.Pipeline>[]): Pipeline;
}

type Description = ComputeDescription | GraphicsDescription;

const SPIRV_MAGIC = 0x07230203;

export class Pipelines {
  readonly #cache = new Map<string, { readonly pipeline: Pipeline; owners: number }>();

  /** `hold` keeps the device until the work has ended. */
  constructor(
    private readonly device: LogicalDevice,
    private readonly hold: <T>(work: () => Promise<T>) => Promise<T>,
  ) {}

  compute(description: ComputeDescription): Pipeline {
    return this.#make(description, (info) => this.device.vk.createComputePipelines(undefined, [info]));
  }

  graphics(description: GraphicsDescription): Pipeline {
    return this.#make(description, (info) => this.device.vk.createGraphicsPipelines(undefined, [info]));
  }

  /** Has the driver compile either kind on another thread. */
  makeAsync(description: Description): Promise<Pipeline> {
    const [{ vk }, key] = [this.device, this.#keyOf(description)];
    return this.hold(async () => {
      const cached = this.#share(key);
      if (cached) return cached;
      using plan = this.#plan(description, key);
      const infos = [plan.info];
      const making =
        'shader' in description
          ? vk.createComputePipelinesAsync(undefined, infos)
          : vk.createGraphicsPipelinesAsync(undefined, infos);
      const made = await making;
      this.device.assertUsable();
      const meanwhile = this.#share(key);
      if (meanwhile) made.forEach(dispose);
      return meanwhile ?? plan.finish(made);
    });
  }

  #make(description: Description, create: (info: Plan['info']) => Owned<Vk.Pipeline>[]): Pipeline {
    const key = this.#keyOf(description);
    const cached = this.#share(key);
    if (cached) return cached;
    using plan = this.#plan(description, key);
    return plan.finish(create(plan.info));
  }

  #keyOf(description: Description): string {
    this.device.assertUsable();
    return JSON.stringify(description, (_, value: unknown) =>
      value instanceof Uint32Array
        ? Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64')
        : value,
    );
  }

  #share(key: string): Pipeline | undefined {
    const entry = this.#cache.get(key);
    if (entry) entry.owners++;
    return entry?.pipeline;
  }

  #release(key: string): void {
    const entry = this.#cache.get(key)!;
    if (--entry.owners > 0) return;
    this.#cache.delete(key);
    dispose(entry.pipeline.resource);
  }

  #plan(description: Description, key: string): Plan {
    const { device } = this;
    const { pushBytes = 0, name } = description;
    const bindings = structuredClone(description.bindings);
    const codes: Partial<Record<keyof typeof STAGES, StageCode>> =
      'shader' in description ? { compute: description.shader } : description;
    const present = (Object.keys(STAGES) as (keyof typeof STAGES)[]).filter((stage) => codes[stage]);
    const stages: Vk.ShaderStage = present.reduce<number>((bits, stage) => bits | STAGES[stage][0], 0);
    const barrierStages = present.reduce((bits, stage) => bits | STAGES[stage][1], 0);
    const descriptorCount = checkInterface(device, bindings, pushBytes);
    const graphics = 'shader' in description ? undefined : stateOf(description);

    using scope = new Scope();
    const kept = scope.use(new Scope());
    const setLayouts = setLayoutsOf(device, bindings, stages, kept);
    const pushConstantRanges = pushBytes > 0 ? [{ stageFlags: stages, size: pushBytes }] : [];
    const layout = kept.use(device.vk.createPipelineLayout({ setLayouts, pushConstantRanges })).get();
    const infos = present.map((stage) => stageInfo(device, STAGES[stage][0], codes[stage]!, scope));
    const info = graphics
      ? { ...fixedFunctions(device, graphics), layout, stages: infos }
      : { layout, stage: infos[0] };
    const parts = scope.move();
    const finish: Plan['finish'] = ([made]) => {
      const handle = kept.use(made!).get();
      device.setName(Vk.ObjectType.PIPELINE, handle, name);
      const pipeline = {
        ...{
          handle,
          layout,
          setLayouts,
          bindings,
          descriptorCount,
          pushBytes,
          stages,
          barrierStages,
          graphics,
        },
        resource: new GpuResource(device, 'A pipeline', kept),
        [Symbol.dispose]: () => this.#release(key),
      };
      this.#cache.set(key, { pipeline, owners: 1 });
      return pipeline;
    };
    return { info, finish, [Symbol.dispose]: () => dispose(parts) };
  }
}

function stateOf(description: GraphicsDescription): GraphicsState {
  const state = Object.entries(description).filter(([key]) => !(key in STAGES));
  return structuredClone(Object.fromEntries(state)) as GraphicsState;
}

function stageInfo(
  { vk }: LogicalDevice,
  stage: Vk.ShaderStage,
  code: StageCode,
  scope: Scope,
): Vk.PipelineShaderStageCreateInfo {
  const { words, entryPoint } = 'words' in code ? code : { words: code, entryPoint: 'main' };
  if (words[0] !== SPIRV_MAGIC) throw invalid('A shader is not SPIR-V: it lacks the magic number.');
  return { stage, name: entryPoint, module: scope.use(vk.createShaderModule({ code: words })).get() };
}

/** One for each set up to the highest, whether it has bindings or not. */
function setLayoutsOf(
  { vk }: LogicalDevice,
  slots: readonly BindingSlot[],
  stageFlags: Vk.ShaderStage,
  scope: Scope,
): Vk.DescriptorSetLayout[] {
  return Array.from({ length: Math.max(-1, ...slots.map(({ set = 0 }) => set)) + 1 }, (_, index) => {
    const bindings = slots
      .filter(({ set = 0 }) => set === index)
      .map(({ binding, kind, count = 1 }) => {
        const descriptorType = choice("A binding's kind", DESCRIPTOR_TYPES, kind);
        return { binding, descriptorType, descriptorCount: count, stageFlags };
      });
    return scope.use(vk.createDescriptorSetLayout({ bindings })).get();
  });
}

/** Returns the number of descriptors. */
function checkInterface(
  { limits }: LogicalDevice,
  bindings: readonly BindingSlot[],
  pushBytes: number,
): number {
  const total = (slots: readonly BindingSlot[]): number =>
    slots.reduce((sum, { count = 1 }) => sum + count, 0);
  checkCount('The size of the push constants', pushBytes, limits.maxPushConstantsSize);
  if (pushBytes % 4 !== 0) throw invalid(`Push constants are whole 32-bit words, not ${pushBytes} bytes.`);
  checkCount('The number of bindings', total(bindings), MAX_DESCRIPTORS);
  for (const { set = 0 } of bindings)
    checkCount("A descriptor set's number", set, limits.maxBoundDescriptorSets - 1);
  if (new Set(bindings.map(({ set = 0, binding }) => `${set} ${binding}`)).size < bindings.length)
    throw invalid('Two bindings have the same number.');
  const most = {
    storage: limits.maxPerStageDescriptorStorageBuffers,
    uniform: limits.maxPerStageDescriptorUniformBuffers,
    sampled: Math.min(limits.maxPerStageDescriptorSampledImages, limits.maxPerStageDescriptorSamplers),
    storageImage: limits.maxPerStageDescriptorStorageImages,
  };
  for (const [kind, limit] of Object.entries(most))
    checkCount(`The number of ${kind} bindings`, total(bindings.filter((slot) => slot.kind === kind)), limit);
  return total(bindings);
}
