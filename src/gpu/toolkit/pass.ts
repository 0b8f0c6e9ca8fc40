/** One render pass: its attachments, and a depth buffer if the draws need one and the target has none. */
import { Slot } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/context.js';
import type { Recorder } from '../../vulkan/recorder.js';
import { encode } from '../schema/codec.js';
import { checkOptions, show } from '../schema/input.js';
import { vectorOf } from '../schema/schema.js';
import { type Draw, Drawable, DrawPack } from './drawable.js';
import { Texture, type TextureFormat } from './texture.js';

export interface RenderOptions {
  /** The linear colour to start from, opaque black by default. `false` draws over what the target holds. */
  readonly clear?: readonly [red: number, green: number, blue: number, alpha: number] | false;
}

/** @internal A texture that is kept from frame to frame, and replaced when the wanted size changes. */
export function reuse(
  context: Context,
  slot: Slot<Texture>,
  format: TextureFormat,
  { width, height }: Pick<Texture, 'width' | 'height'>,
): Texture {
  if (slot.value?.width !== width || slot.value.height !== height) {
    slot.set(Texture.create(context, { width, height, format }));
  }
  return slot.value!;
}

const depthBuffers = new WeakMap<Context, Slot<Texture>>();

function depthBuffer(context: Context, target: Texture): Texture {
  if (!depthBuffers.has(context)) depthBuffers.set(context, new Slot());
  return reuse(context, depthBuffers.get(context)!, 'depth32float', target);
}

function packOf(draw: Draw): DrawPack {
  if (draw instanceof DrawPack) return draw;
  if (draw instanceof Drawable) return draw.compile();
  throw invalid(`A draw must be a drawable or a draw pack, not ${show(draw)}.`);
}

/** @internal */
export function render(
  context: Context,
  recorder: Recorder,
  target: Texture | readonly Texture[],
  draws: readonly Draw[],
  options: RenderOptions = {},
): void {
  checkOptions(options, 'The options of render()', ['clear']);
  const { clear = [0, 0, 0, 1] } = options;
  if (clear !== false) encode(vectorOf('f32', 4), 'std430', clear, 'clear');
  const textures = [target].flat();
  const [first] = textures;
  if (!first || !textures.every((each) => each instanceof Texture)) {
    throw invalid(`A target must be a texture or an array of them, not ${show(target)}.`);
  }
  if (!Array.isArray(draws)) throw invalid(`The draws must be an array, not ${show(draws)}.`);
  const packs = draws.map(packOf);
  const colors = textures.filter(({ format }) => format !== 'depth32float');
  const [own, second] = textures.filter((each) => !colors.includes(each));
  if (second) throw invalid('A target can have only one depth texture.');
  const depth = own ?? (packs.some((pack) => pack.testsDepth) ? depthBuffer(context, first) : undefined);

  const whole = { x: 0, y: 0, width: first.width, height: first.height };
  recorder.pass({
    colors: colors.map(({ image }) => ({ image, clear: clear || undefined })),
    depth: depth && { image: depth.image, clear: clear || !own ? 1 : undefined },
    draws: packs.map((pack) => pack.record(recorder, colors, depth !== undefined, whole)),
  });
}
