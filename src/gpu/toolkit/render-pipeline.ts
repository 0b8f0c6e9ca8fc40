/** Shaders and fixed state for drawing. Vulkan's pipeline is made, and cached, for each kind of target. */
import { invalid, unsupported } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/context.js';
import type { Pipeline as RawPipeline } from '../../vulkan/pipeline.js';
import { checkChoice, checkOptions, show } from '../schema/input.js';
import type { Fields, StructSchema, VectorSchema } from '../schema/schema.js';
import type { Bindings } from '../shader/bindings.js';
import type { BindingLayout } from '../shader/layout.js';
import type { ShaderCode } from '../shader/module.js';
import type { FragmentInvocation, VertexInvocation } from '../shader/stages.js';
import type { Expr, ExprLike } from '../shader/types.js';
import type { Arguments } from './arguments.js';
import { buildShaders, type DrawShaders, type DrawSource } from './draw-shaders.js';
import { Drawable, type Geometry } from './drawable.js';
import type { TextureFormat } from './texture.js';

const CHOICES = {
  topology: ['triangles', 'triangle-strip', 'lines', 'line-strip', 'points'],
  cull: ['none', 'back', 'front'],
  blend: ['none', 'alpha', 'premultiplied', 'add'],
} as const;
const COMPARISONS = [
  'less',
  'less-equal',
  'equal',
  'greater',
  'greater-equal',
  'not-equal',
  'always',
  'never',
] as const;
const STATE = [...Object.keys(CHOICES), 'depth', 'wireframe'];

/** The first choice of each is the default. */
export interface RenderState {
  readonly topology?: (typeof CHOICES.topology)[number];
  /** A front face is anticlockwise, with y up. */
  readonly cull?: (typeof CHOICES.cull)[number];
  readonly blend?: (typeof CHOICES.blend)[number];
  /** `true` keeps the nearest fragment. */
  readonly depth?: boolean | { readonly compare?: (typeof COMPARISONS)[number]; readonly write?: boolean };
  readonly wireframe?: boolean;
}

type Vec4 = ExprLike<VectorSchema<'f32', 4>>;

export interface VertexOutput {
  /** In clip space: x to the right and y up from -1 to 1, and depth from 0 to 1. */
  readonly position: Vec4;
}

/** What a fragment shader gets when there is no vertex shader. */
export interface FullscreenVaryings extends VertexOutput {
  readonly uv: Expr<VectorSchema<'f32', 2>>;
}

export interface RenderPipelineOptions<L, V extends Fields, I extends Fields, O> extends RenderState {
  readonly layout?: L;
  /** The schemas of a mesh's vertices and of a buffer with one element for each instance. */
  readonly vertices?: StructSchema<V>;
  readonly instances?: StructSchema<I>;
  /** Returns the position, and any values to interpolate. Left out, the fragment shader covers the viewport. */
  readonly vertex?:
    | ((
        attributes: { readonly [Name in keyof (V & I)]: Expr<(V & I)[Name]> },
        bindings: Bindings<L>,
        invocation: VertexInvocation,
      ) => O)
    | ShaderCode;
  /** Returns a linear colour, or one for each colour texture of the target. */
  readonly fragment:
    | ((
        varyings: Omit<O, 'position'>,
        bindings: Bindings<L>,
        invocation: FragmentInvocation,
      ) => Vec4 | readonly Vec4[])
    | ShaderCode;
}

function checkState(context: Context, state: RenderState): RenderState {
  const { topology, cull, blend, depth = false, wireframe = false } = state;
  for (const [name, choices] of Object.entries(CHOICES)) {
    checkChoice(state[name as keyof typeof CHOICES] ?? choices[0], name, choices);
  }
  if (typeof wireframe !== 'boolean')
    throw invalid(`wireframe must be true or false, not ${show(wireframe)}.`);
  if (wireframe && !context.features.fillModeNonSolid) {
    throw unsupported('This device cannot draw wireframes: use the topology "lines".');
  }
  if (typeof depth === 'boolean') return { topology, cull, blend, depth, wireframe };
  checkOptions(depth, 'depth', ['compare', 'write']);
  checkChoice(depth.compare ?? 'less', 'depth.compare', COMPARISONS);
  return { topology, cull, blend, depth: { ...depth }, wireframe };
}

export class RenderPipeline<
  L extends BindingLayout = BindingLayout,
  V extends Fields = Fields,
  I extends Fields = Fields,
> {
  /** @internal */
  readonly shaders: DrawShaders;
  /** @internal */
  readonly state: RenderState;
  readonly #context: Context;
  readonly #built = new Map<string, RawPipeline>();

  /** @internal */
  static create(context: Context, options: DrawSource & RenderState): RenderPipeline {
    checkOptions(options, "A render pipeline's options", [
      'layout',
      'vertices',
      'instances',
      'vertex',
      'fragment',
      ...STATE,
    ]);
    return new RenderPipeline(context, buildShaders(context, options), options);
  }

  /** @internal */
  constructor(context: Context, shaders: DrawShaders, state: RenderState) {
    this.#context = context;
    this.shaders = shaders;
    this.state = checkState(context, state);
  }

  /** The same shaders with some state changed. */
  with(state: RenderState): RenderPipeline<L, V, I> {
    checkOptions(state, 'The state', STATE);
    return new RenderPipeline(this.#context, this.shaders, { ...this.state, ...state });
  }

  /** Something to draw with this pipeline. It holds no memory of the device, so one for each frame is fine. */
  drawable(
    args: Arguments<L>,
    ...geometry: object extends Geometry<V, I> ? [geometry?: Geometry<V, I>] : [geometry: Geometry<V, I>]
  ): Drawable<L, V, I> {
    return new Drawable(this as never, args, geometry[0] ?? {});
  }

  /** @internal */
  build(colors: TextureFormat[], hasDepth: boolean): RawPipeline {
    const key = `${colors.join()} ${hasDepth}`;
    let built = this.#built.get(key);
    if (!built) {
      const { depth, ...state } = this.state;
      const { compare = 'less', write = Boolean(depth) } = typeof depth === 'object' ? depth : {};
      built = this.#context.pipelines.graphics({
        ...this.shaders.description,
        ...state,
        frontFace: 'ccw',
        colors,
        depth: hasDepth ? { test: Boolean(depth), write, compare } : undefined,
      });
      this.#built.set(key, built);
    }
    return built;
  }
}
