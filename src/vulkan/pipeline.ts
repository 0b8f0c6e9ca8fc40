/** Compute and graphics pipelines from SPIR-V. Each is made once, and lasts as long as its device. */
import { Scope } from '../sys/scope.js';
import { checkCount, choice, invalid } from './checks.js';
import type { LogicalDevice } from './logical-device.js';
import { fixedFunctions, type GraphicsState } from './graphics-state.js';
import * as Vk from './vk/generated/api.js';

export const DESCRIPTOR_TYPES = {
  storage: Vk.DescriptorType.STORAGE_BUFFER,
  uniform: Vk.DescriptorType.UNIFORM_BUFFER,
  sampled: Vk.DescriptorType.COMBINED_IMAGE_SAMPLER,
  storageImage: Vk.DescriptorType.STORAGE_IMAGE,
};

export const MAX_BINDINGS = 64;

/** A binding of descriptor set 0. */
export interface BindingSlot {
  readonly binding: number;
  readonly kind: keyof typeof DESCRIPTOR_TYPES;
  /** Whether a shader stores to it. */
  readonly write?: boolean;
}

interface Interface {
  readonly bindings: readonly BindingSlot[];
  readonly pushBytes?: number;
}

/** Shaders start at `main`, and must not change once they have been given. */
export interface ComputeDescription extends Interface {
  readonly shader: Uint32Array;
}

export interface GraphicsDescription extends Interface, GraphicsState {
  readonly vertex: Uint32Array;
  readonly fragment: Uint32Array;
}

export interface Pipeline extends Required<Interface> {
  readonly device: LogicalDevice;
  readonly handle: Vk.Pipeline;
  readonly layout: Vk.PipelineLayout;
  readonly setLayout: Vk.DescriptorSetLayout;
  readonly stages: Vk.ShaderStage;
  /** Unset for a compute pipeline. */
  readonly graphics?: GraphicsState;
}

const SPIRV_MAGIC = 0x07230203;

export class Pipelines {
  readonly #pipelines = new Map<string, Pipeline>();
  /** Equal code gets the same number, which stands for it in a pipeline's key. */
  readonly #numberByCode = new Map<string, number>();
  readonly #numberByArray = new WeakMap<Uint32Array, number>();

  constructor(private readonly device: LogicalDevice) {}

  compute(options: ComputeDescription): Pipeline {
    const { vk } = this.device;
    return this.#cached(options, Vk.ShaderStage.COMPUTE, (layout, scope) => {
      const stage = this.#stage(Vk.ShaderStage.COMPUTE, options.shader, scope);
      return { handle: vk.createComputePipelines(undefined, [{ layout, stage }])[0]!.get() };
    });
  }

  graphics(options: GraphicsDescription): Pipeline {
    const { vk } = this.device;
    const { vertex, fragment, ...state } = options;
    return this.#cached(options, Vk.ShaderStage.VERTEX | Vk.ShaderStage.FRAGMENT, (layout, scope) => {
      const stages = [
        this.#stage(Vk.ShaderStage.VERTEX, vertex, scope),
        this.#stage(Vk.ShaderStage.FRAGMENT, fragment, scope),
      ];
      const info = { ...fixedFunctions(this.device, state), layout, stages };
      return {
        handle: vk.createGraphicsPipelines(undefined, [info])[0]!.get(),
        graphics: structuredClone(state),
      };
    });
  }

  /** What `make` puts in its scope is needed only while the pipeline is made. */
  #cached(
    options: Interface,
    stages: Vk.ShaderStage,
    make: (layout: Vk.PipelineLayout, scope: Scope) => Pick<Pipeline, 'handle' | 'graphics'>,
  ): Pipeline {
    const { device } = this;
    device.assertUsable();
    const key = JSON.stringify(options, (_, value: unknown) =>
      value instanceof Uint32Array ? this.#numberOf(value) : value,
    );
    let pipeline = this.#pipelines.get(key);
    if (pipeline) return pipeline;

    const { vk } = device;
    const { pushBytes = 0 } = options;
    const bindings = structuredClone(options.bindings);
    checkInterface(device, bindings, pushBytes);
    using kept = new Scope();
    using passing = new Scope();
    const slots = bindings.map(({ binding, kind }) => {
      const descriptorType = choice("A binding's kind", DESCRIPTOR_TYPES, kind);
      return { binding, descriptorType, descriptorCount: 1, stageFlags: stages };
    });
    const setLayout = kept.use(vk.createDescriptorSetLayout({ bindings: slots })).get();
    const pushConstantRanges = pushBytes > 0 ? [{ stageFlags: stages, size: pushBytes }] : [];
    const layout = kept.use(vk.createPipelineLayout({ setLayouts: [setLayout], pushConstantRanges })).get();
    pipeline = { device, layout, setLayout, stages, bindings, pushBytes, ...make(layout, passing) };
    this.#pipelines.set(key, pipeline);
    device.children.add(kept.move());
    return pipeline;
  }

  #numberOf(code: Uint32Array): number {
    let number = this.#numberByArray.get(code);
    if (number !== undefined) return number;
    const text = Buffer.from(code.buffer, code.byteOffset, code.byteLength).toString('latin1');
    number = this.#numberByCode.get(text) ?? this.#numberByCode.size;
    this.#numberByCode.set(text, number);
    this.#numberByArray.set(code, number);
    return number;
  }

  #stage(stage: Vk.ShaderStage, code: Uint32Array, scope: Scope): Vk.PipelineShaderStageCreateInfo {
    if (code[0] !== SPIRV_MAGIC) throw invalid('A shader is not SPIR-V: it lacks the magic number.');
    return { stage, name: 'main', module: scope.use(this.device.vk.createShaderModule({ code })).get() };
  }
}

function checkInterface(
  { limits }: LogicalDevice,
  bindings: readonly BindingSlot[],
  pushBytes: number,
): void {
  checkCount('The size of the push constants', pushBytes, limits.maxPushConstantsSize);
  if (pushBytes % 4 !== 0) throw invalid(`Push constants are whole 32-bit words, not ${pushBytes} bytes.`);
  checkCount('The number of bindings', bindings.length, MAX_BINDINGS);
  if (new Set(bindings.map(({ binding }) => binding)).size < bindings.length)
    throw invalid('Two bindings have the same number.');
  const most = {
    storage: limits.maxPerStageDescriptorStorageBuffers,
    uniform: limits.maxPerStageDescriptorUniformBuffers,
    sampled: Math.min(limits.maxPerStageDescriptorSampledImages, limits.maxPerStageDescriptorSamplers),
    storageImage: limits.maxPerStageDescriptorStorageImages,
  };
  for (const [kind, limit] of Object.entries(most))
    checkCount(`The number of ${kind} bindings`, bindings.filter((slot) => slot.kind === kind).length, limit);
}
