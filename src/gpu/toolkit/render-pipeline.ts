/** Shaders and fixed state for drawing. Vulkan's pipeline is made, and kept, for each kind of target. */
import { disposed } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';
import { invalid, unsupported } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import { hasStencil, isDepth } from '../../vulkan/resources/format.js';
import type { GraphicsDescription, Pipeline } from '../../vulkan/pipelines/pipeline.js';
import { checkChoice, checkInteger, checkName, checkOptions } from '../schema/input.js';
import type { Fields, StructSchema, VectorSchema } from '../schema/schema.js';
import type { Bindings } from '../shader/bindings.js';
import type { BindingLayout } from '../shader/layout.js';
import type { ShaderCode } from '../shader/module.js';
import type { FragmentInvocation, VertexInvocation } from '../shader/stages.js';
import type { Expr, ExprLike } from '../shader/types.js';
import type { Arguments } from './arguments.js';
import {
  buildShaders,
  buildShadersAsync,
  type DrawShaders,
  type DrawSource,
  type PrimitiveStages,
} from './draw-shaders.js';
import { type DepthTest, Drawable, type DrawGeometry, type PassFormat } from './drawable.js';
import { implicitDepthFormat } from './pass.js';
import { checkState, type RenderState, STATE_NAMES } from './render-state.js';
import { FORMATS, imageFormatOf, Texture, type TextureFormat } from './texture.js';

type Vec4 = ExprLike<VectorSchema<'f32', 4>>;

/** What a vertex shader returns. Its other fields reach the fragment shader, interpolated. */
export interface VertexOutput {
  /** In clip space: x to the right and y up from -1 to 1, and depth from 0 to 1. */
  readonly position: Vec4;
}

/** What a fragment shader gets when there is no vertex shader. */
export interface FullscreenVaryings extends VertexOutput {
  /** From 0,0 at the viewport's top left corner to 1,1 at its bottom right. */
  readonly uv: Expr<VectorSchema<'f32', 2>>;
}

/** The options of `gpu.renderPipeline()`. */
export interface RenderPipelineOptions<L, V extends Fields, I extends Fields, O>
  extends RenderState, PrimitiveStages {
  /** What the shaders are given, by name. */
  readonly layout?: L;
  /** The schema of a mesh's vertices. */
  readonly vertices?: StructSchema<V>;
  /** The schema of a buffer that has one element for each instance. */
  readonly instances?: StructSchema<I>;
  /** Returns the position, and any values to interpolate. Left out, the fragment shader covers the viewport. */
  readonly vertex?:
    | ((
        attributes: { readonly [Name in keyof (V & I)]: Expr<(V & I)[Name]> },
        bindings: Bindings<L>,
        invocation: VertexInvocation,
      ) => O)
    | ShaderCode;
  /** Returns a linear colour, or one for each colour texture of the target. Leave it out to draw depth alone. */
  readonly fragment?:
    | ((
        varyings: Omit<O, 'position'>,
        bindings: Bindings<L>,
        invocation: FragmentInvocation,
      ) => Vec4 | readonly Vec4[] | void)
    | ShaderCode;
  /** What debuggers and validation messages call it. */
  readonly name?: string;
}

type Source = DrawSource & RenderState & { readonly name?: string };

function checkSource(source: Source): Source {
  const stages = ['vertex', 'tessControl', 'tessEvaluation', 'patchSize', 'geometry', 'fragment'];
  checkOptions(source, "A render pipeline's options", [
    'layout',
    'vertices',
    'instances',
    ...stages,
    ...STATE_NAMES,
    'name',
  ]);
  checkName(source.name);
  return source;
}

/** Shaders and fixed state for drawing. `gpu.renderPipeline()` makes one. */
export class RenderPipeline<
  L extends BindingLayout = BindingLayout,
  V extends Fields = Fields,
  I extends Fields = Fields,
> implements Disposable {
  /** @internal */
  readonly shaders: DrawShaders;
  /** @internal */
  readonly depthTest: DepthTest | undefined;
  /** @internal */
  readonly testsStencil: boolean;
  readonly #context: Context;
  readonly #state: RenderState;
  readonly #name: string | undefined;
  readonly #built = new Map<string, Pipeline>();
  readonly #owned = new Scope();

  /** @internal */
  static create(context: Context, source: Source): RenderPipeline {
    return new RenderPipeline(context, buildShaders(context, checkSource(source)), source);
  }

  /** @internal */
  static async createAsync(context: Context, source: Source): Promise<RenderPipeline> {
    return new RenderPipeline(context, await buildShadersAsync(context, checkSource(source)), source);
  }

  /** @internal */
  constructor(context: Context, shaders: DrawShaders, options: RenderState & { readonly name?: string }) {
    context.assertUsable();
    this.#context = context;
    this.#state = checkState(context, shaders, options);
    this.#name = options.name;
    this.shaders = shaders;
    const { stencil, depth = shaders.colors === 0 && !stencil } = this.#state;
    const { compare = 'less', write = true } = typeof depth === 'object' ? depth : {};
    this.depthTest = depth ? { compare, write } : undefined;
    this.testsStencil = stencil !== undefined;
  }

  /** Each stage's GLSL, as generated or as given. A stage that came as SPIR-V has none. */
  get source(): {
    readonly [Stage in 'vertex' | 'tessControl' | 'tessEvaluation' | 'geometry' | 'fragment']?: string;
  } {
    return Object.fromEntries(this.shaders.modules.map(({ stage, glsl }) => [stage, glsl]));
  }

  /** The same shaders with some state changed. The new pipeline has a life of its own. */
  with(state: RenderState): RenderPipeline<L, V, I> {
    checkOptions(state, 'The state', STATE_NAMES);
    return new RenderPipeline(this.#context, this.shaders, { ...this.#state, ...state, name: this.#name });
  }

  /** Something to draw with this pipeline. It holds no memory of the device, so one for each frame is fine. */
  drawable(
    args: Arguments<L>,
    ...geometry: object extends DrawGeometry<V, I>
      ? [geometry?: DrawGeometry<V, I>]
      : [geometry: DrawGeometry<V, I>]
  ): Drawable<L, V, I> {
    return new Drawable(this, args, geometry[0] ?? {});
  }

  /**
   * Has the driver compile the pipeline for a kind of target, on another thread. Otherwise the first draw does that.
   * `target` is what `render()` will get, or its formats. A window's format is `bgra8srgb`.
   */
  async prepare(
    target: Texture | TextureFormat | readonly (Texture | TextureFormat)[],
    options: { readonly samples?: number } = {},
  ): Promise<void> {
    checkOptions(options, 'The options of prepare()', ['samples']);
    const targets = [target].flat();
    const formats = targets.map((each) =>
      each instanceof Texture ? each.format : checkChoice(each, 'A format', FORMATS),
    );
    const depth = formats.find(isDepth) ?? implicitDepthFormat([this]);
    const format = {
      colors: formats.filter((each) => !isDepth(each)).map((each) => imageFormatOf(this.#context, each)),
      depth: depth && imageFormatOf(this.#context, depth),
      samples: checkInteger(
        options.samples ?? targets.find((each) => each instanceof Texture)?.samples ?? 1,
        'samples',
        1,
      ),
    };
    if (
      !(format.samples & this.#context.limits.framebufferColorSampleCounts) ||
      format.samples & (format.samples - 1)
    )
      throw unsupported(`${this.#context.info.name} lacks multisampling with ${format.samples} samples.`);
    this.#built.set(
      keyOf(format),
      this.#owned.use(await this.#context.pipelines.makeAsync(this.#describe(format))),
    );
  }

  /** @internal */
  build(format: PassFormat): Pipeline {
    const key = keyOf(format);
    let built = this.#built.get(key);
    if (!built)
      this.#built.set(
        key,
        (built = this.#owned.use(this.#context.pipelines.graphics(this.#describe(format)))),
      );
    return built;
  }

  #describe({ colors, depth, samples }: PassFormat): GraphicsDescription {
    if (this.#owned.disposed) throw disposed('A render pipeline');
    const { shaders, depthTest, testsStencil } = this;
    if (shaders.colors !== colors.length && shaders.colors > 0 && colors.length > 0)
      throw invalid(
        `The number of colours is ${shaders.colors} in the fragment shader, but ${colors.length} in the target.`,
      );
    if (shaders.colors > 0 && colors.length === 0 && !depthTest && !testsStencil)
      throw invalid('The target has only depth, so this pipeline would draw nothing: give it depth: true.');
    if (testsStencil && !hasStencil(depth ?? ''))
      throw invalid(
        `A pipeline with stencil needs a depth-stencil texture in the target, not one of ${depth}.`,
      );
    const last = shaders.modules.at(-1)!;
    const onlyColors = !last.affectsDepth && !last.resources.some(({ write }) => write);
    return {
      ...shaders.description,
      ...(colors.length === 0 && onlyColors && { fragment: undefined }),
      ...this.#state,
      ...(shaders.colors === 0 && { colorWrite: false }),
      name: this.#name,
      colors,
      samples,
      depth: depth && { format: depth, test: Boolean(depthTest), write: false, ...depthTest },
    };
  }

  /** Frees the pipeline once submitted work has finished with it. Its drawables cannot be drawn any more. */
  [Symbol.dispose](): void {
    this.#built.clear();
    dispose(this.#owned);
  }
}

function keyOf({ colors, depth, samples }: PassFormat): string {
  return `${colors.join()} ${depth} ${samples}`;
}
