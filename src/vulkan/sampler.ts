/** Samplers. Each is made once, and lasts as long as its device. */
import { choice } from './checks.js';
import * as Vk from './vk/generated/api.js';

export interface Sampler {
  readonly filter?: 'nearest' | 'linear';
  readonly wrap?: 'clamp' | 'repeat' | 'mirror';
}

const FILTERS = { nearest: Vk.Filter.NEAREST, linear: Vk.Filter.LINEAR };
const WRAPS = {
  clamp: Vk.SamplerAddressMode.CLAMP_TO_EDGE,
  repeat: Vk.SamplerAddressMode.REPEAT,
  mirror: Vk.SamplerAddressMode.MIRRORED_REPEAT,
};

export class Samplers {
  readonly #samplers = new Map<string, Vk.Sampler>();

  constructor(private readonly vk: Vk.DeviceCommands) {}

  get({ filter = 'linear', wrap = 'clamp' }: Sampler): Vk.Sampler {
    const { vk } = this;
    const key = `${filter} ${wrap}`;
    let sampler = this.#samplers.get(key);
    if (sampler) return sampler;
    const [how, mode] = [
      choice("A sampler's filter", FILTERS, filter),
      choice("A sampler's wrap", WRAPS, wrap),
    ];
    sampler = vk
      .createSampler({ magFilter: how, minFilter: how, addressModeU: mode, addressModeV: mode })
      .get();
    this.#samplers.set(key, sampler);
    return sampler;
  }
}
