/** Samplers. Each is made once, and lasts as long as its device. */
import { choice } from '../checks.js';
import * as Vk from '../vk/generated/api.js';
import { LOD_CLAMP_NONE } from '../vk/types.js';

/** How a new value is compared with a stored one, in a depth test, a stencil test or a comparison sampler. */
export type Comparison =
  'less' | 'less-equal' | 'equal' | 'greater' | 'greater-equal' | 'not-equal' | 'always' | 'never';

export const COMPARISONS: Record<Comparison, Vk.CompareOp> = {
  less: Vk.CompareOp.LESS,
  'less-equal': Vk.CompareOp.LESS_OR_EQUAL,
  equal: Vk.CompareOp.EQUAL,
  greater: Vk.CompareOp.GREATER,
  'greater-equal': Vk.CompareOp.GREATER_OR_EQUAL,
  'not-equal': Vk.CompareOp.NOT_EQUAL,
  always: Vk.CompareOp.ALWAYS,
  never: Vk.CompareOp.NEVER,
};

export interface Sampler {
  readonly filter?: 'nearest' | 'linear';
  readonly mipFilter?: 'nearest' | 'linear';
  readonly wrap?: 'clamp' | 'repeat' | 'mirror';
  readonly anisotropy?: number;
  readonly compare?: Comparison;
}

const FILTERS = { nearest: Vk.Filter.NEAREST, linear: Vk.Filter.LINEAR };
const WRAPS = {
  clamp: Vk.SamplerAddressMode.CLAMP_TO_EDGE,
  repeat: Vk.SamplerAddressMode.REPEAT,
  mirror: Vk.SamplerAddressMode.MIRRORED_REPEAT,
};

export class Samplers {
  readonly #samplers = new Map<string, Vk.Sampler>();

  constructor(
    private readonly vk: Vk.DeviceCommands,
    private readonly maxAnisotropy: number,
  ) {}

  /** A sampler that is not for mipmaps spares the driver from working out a level. */
  get(
    { filter = 'linear', mipFilter = filter, wrap = 'clamp', anisotropy = 1, compare }: Sampler,
    mipmaps: boolean,
  ): Vk.Sampler {
    const key = `${filter} ${wrap} ${anisotropy} ${compare} ${mipmaps && mipFilter}`;
    let sampler = this.#samplers.get(key);
    if (sampler) return sampler;
    const [how, mode] = [
      choice("A sampler's filter", FILTERS, filter),
      choice("A sampler's wrap", WRAPS, wrap),
    ];
    sampler = this.vk
      .createSampler({
        magFilter: how,
        minFilter: how,
        mipmapMode:
          mipmaps && mipFilter === 'linear' ? Vk.SamplerMipmapMode.LINEAR : Vk.SamplerMipmapMode.NEAREST,
        maxLod: mipmaps ? LOD_CLAMP_NONE : 0,
        addressModeU: mode,
        addressModeV: mode,
        addressModeW: mode,
        anisotropyEnable: anisotropy > 1,
        maxAnisotropy: Math.min(anisotropy, this.maxAnisotropy),
        compareEnable: compare !== undefined,
        compareOp: compare && choice("A sampler's comparison", COMPARISONS, compare),
      })
      .get();
    this.#samplers.set(key, sampler);
    return sampler;
  }
}
