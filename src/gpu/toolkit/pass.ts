/** One render pass: its attachments, and the depth and multisampled ones that the draws need and the target lacks. */
import { Slot } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import { isDepth } from '../../vulkan/resources/format.js';
import type { PassImage } from '../../vulkan/commands/pass.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import { encode } from '../schema/codec.js';
import { checkInteger, checkNumber, checkOptions, show } from '../schema/input.js';
import { vectorOf } from '../schema/schema.js';
import { type Draw, Drawable, DrawPack, type DrawPipeline } from './drawable.js';
import { Texture, type TextureFormat, type TextureOptions } from './texture.js';

/** How a pass starts and ends. */
export interface RenderOptions {
  /** The linear colour to start from, opaque black by default. `false` keeps the target's colour, depth and stencil. */
  readonly clear?: readonly [red: number, green: number, blue: number, alpha: number] | false;
  /** The depth to start from, even with `clear: false`. The default is 1, or 0 if the draws keep the greater depth. */
  readonly clearDepth?: number;
  /** The stencil value to start from, even with `clear: false`. The default is 0. */
  readonly clearStencil?: number;
  /** Smooths edges: draws with this many samples in each pixel, and averages them into the target. Every device has 4. */
  readonly samples?: number;
  /** If the target itself is multisampled: the textures that its own are averaged into, in the same order. */
  readonly resolve?: Texture | readonly Texture[];
}

/** @internal A texture that is kept from frame to frame, and replaced when the wanted size changes. */
export function reuse(context: Context, slot: Slot<Texture>, options: TextureOptions): Texture {
  if (slot.value?.width !== options.width || slot.value.height !== options.height)
    slot.set(Texture.create(context, options));
  return slot.value!;
}

const implicitTextures = new WeakMap<Context, Map<string, Slot<Texture>>>();

/** `index` tells apart textures of one kind that a pass needs at once. */
function implicitTexture(
  context: Context,
  { width, height }: Texture,
  format: TextureFormat,
  samples: number,
  index = 0,
): Texture {
  const slots = implicitTextures.get(context) ?? new Map<string, Slot<Texture>>();
  const key = `${format} ${samples} ${index}`;
  implicitTextures.set(context, slots.set(key, slots.get(key) ?? new Slot()));
  return reuse(context, slots.get(key)!, { width, height, format, samples });
}

/** @internal */
export function implicitDepthFormat(pipelines: readonly DrawPipeline[]): TextureFormat | undefined {
  if (pipelines.some(({ testsStencil }) => testsStencil)) return 'depth-stencil';
  return pipelines.some(({ depthTest }) => depthTest) ? 'depth32float' : undefined;
}

/** @internal The depth that every fragment beats. The draws that write depth decide, if there are any. */
export function farthestDepth(packs: readonly DrawPack[]): number {
  const tests = packs.flatMap(({ pipeline: { depthTest } }) =>
    depthTest && /^(less|greater)/.test(depthTest.compare) ? depthTest : [],
  );
  const deciding = tests.some(({ write }) => write) ? tests.filter(({ write }) => write) : tests;
  return deciding.length > 0 && deciding.every(({ compare }) => compare.startsWith('greater')) ? 0 : 1;
}

/** @internal */
export function packsOf(draws: readonly Draw[]): DrawPack[] {
  if (!Array.isArray(draws)) throw invalid(`The draws must be an array, not ${show(draws)}.`);
  return draws.map((draw: unknown) => {
    if (draw instanceof DrawPack) return draw;
    if (draw instanceof Drawable) return draw.compile();
    throw invalid(`A draw must be a drawable or a draw pack, not ${show(draw)}.`);
  });
}

function texturesOf(given: Texture | readonly Texture[], what: string): [Texture, ...Texture[]] {
  const [first, ...rest] = [given].flat();
  if (first instanceof Texture && rest.every((each) => each instanceof Texture)) return [first, ...rest];
  throw invalid(`${what} must be a texture or an array of them, not ${show(given)}.`);
}

/** A texture that is drawn into, and the one that it is then averaged into. */
interface Target {
  readonly texture: Texture;
  readonly resolve?: Texture | undefined;
}

function targetsOf(context: Context, textures: [Texture, ...Texture[]], options: RenderOptions): Target[] {
  const samples = checkInteger(options.samples ?? textures[0].samples, 'samples', 1);
  const resolves = options.resolve === undefined ? [] : texturesOf(options.resolve, 'resolve');
  if (resolves.length > textures.length) throw invalid('resolve has more textures than the target.');
  if (samples === textures[0].samples)
    return textures.map((texture, i) => ({ texture, resolve: resolves[i] }));
  if (textures[0].samples > 1 || resolves.length > 0)
    throw invalid('samples is for a target that is not multisampled, and resolve for one that is.');
  if (options.clear === false)
    throw invalid(
      'samples cannot keep what the target holds: draw into a texture that has samples, and give resolve.',
    );
  return textures.map((resolve, i) => ({
    texture: implicitTexture(context, resolve, resolve.format, samples, i),
    resolve,
  }));
}

function imageOf({ image, part }: Texture): PassImage {
  return { image, ...part };
}

/** @internal */
export function render(
  context: Context,
  recorder: Recorder,
  target: Texture | readonly Texture[],
  draws: readonly Draw[],
  options: RenderOptions = {},
  occlusion?: (samples: number[]) => void,
): void {
  checkOptions(options, 'The options of render()', [
    'clear',
    'clearDepth',
    'clearStencil',
    'samples',
    'resolve',
  ]);
  const { clear = [0, 0, 0, 1], clearDepth, clearStencil } = options;
  if (clear !== false) encode(vectorOf('f32', 4), 'std430', clear, 'clear');
  checkNumber(clearDepth ?? 0, 'clearDepth', 0, 1);
  checkInteger(clearStencil ?? 0, 'clearStencil', 0, 255);
  const packs = packsOf(draws);
  const targets = targetsOf(context, texturesOf(target, 'A target'), options);
  const { texture: first } = targets[0]!;
  const colors = targets.filter(({ texture }) => !isDepth(texture.format));
  const [own, second] = targets.filter((each) => !colors.includes(each));
  if (second) throw invalid('A target can have only one depth texture.');
  const needed = implicitDepthFormat(packs.map(({ pipeline }) => pipeline));
  const depth = own ?? (needed && { texture: implicitTexture(context, first, needed, first.samples) });

  const { samples, width, height } = first;
  const format = {
    colors: colors.map(({ texture }) => texture.image.format),
    depth: depth?.texture.image.format,
    samples,
  };
  const attach = ({ texture, resolve }: Target): PassImage & { resolve?: PassImage } => ({
    ...imageOf(texture),
    resolve: resolve && imageOf(resolve),
  });
  const fresh = clear !== false || !own;
  recorder.pass({
    colors: colors.map((color) => ({ ...attach(color), clear: clear ? ([...clear] as const) : undefined })),
    depth: depth && {
      ...attach(depth),
      clear: clearDepth ?? (fresh ? farthestDepth(packs) : undefined),
      clearStencil: clearStencil ?? (fresh ? 0 : undefined),
    },
    draws: packs.map((pack) => pack.record(recorder, format, { x: 0, y: 0, width, height })),
    occlusion,
  });
  const written = [
    ...targets.map(({ texture, resolve }) => resolve ?? texture),
    ...packs.flatMap(({ stored }) => stored),
  ];
  for (const texture of new Set(written)) texture.updateMipmaps(recorder);
}
