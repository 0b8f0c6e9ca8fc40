/** A compute shader with its layout, and how a wanted size becomes a dispatch. */
import { disposed } from '../../sys/errors.js';
import { dispose } from '../../sys/scope.js';
import { checkCount, invalid } from '../../vulkan/checks.js';
import type { Dispatch, Recorder } from '../../vulkan/commands/recorder.js';
import type { Context } from '../../vulkan/device/context.js';
import type { ComputeDescription, Pipeline } from '../../vulkan/pipelines/pipeline.js';
import { bytesOf } from '../../vulkan/vk/foreign.js';
import { checkInteger, checkName, checkOptions, show } from '../schema/input.js';
import type { VectorSchema } from '../schema/schema.js';
import type { Bindings } from '../shader/bindings.js';
import {
  type BindingLayout,
  type LayoutSlot,
  type Signature,
  signatureOf,
  type ValueEntry,
} from '../shader/layout.js';
import { loadModule, loadModuleAsync, type ShaderCode, type ShaderModule } from '../shader/module.js';
import {
  type Body,
  type ComputeInvocation,
  EXTENT,
  traceCompute,
  type Triple,
  withExtent,
} from '../shader/stages.js';
import { U32 } from '../shader/symbolic.js';
import {
  type Arguments,
  bindArguments,
  type Bound,
  checkBuffer,
  pipelineLayout,
  recordArguments,
  storedTextures,
} from './arguments.js';
import type { BufferOf, TypedBuffer } from './buffer.js';
import { Texture } from './texture.js';

/** A size along one, two or three axes. */
export type Extent = number | readonly [x: number, y: number, z?: number];

/** How many invocations a run has. */
export type DispatchSize =
  /** Exactly this many invocations. */
  | { readonly invocations: Extent }
  /** This many whole workgroups. */
  | { readonly groups: Extent }
  /** As many workgroups as three elements of a buffer say, from index `start`, when the dispatch begins. */
  | { readonly indirect: BufferOf<VectorSchema<'u32', 1>>; readonly start?: number };

type Sized<L> = { [Name in keyof L]: L[Name] extends ValueEntry ? never : Name }[keyof L] & string;

/** The options of `gpu.program()`. */
export interface ProgramOptions<L extends BindingLayout> {
  /** What the shader is given, by name. */
  readonly layout: L;
  /** The shader. A function runs once, on symbolic values, and what it does with them becomes the shader. */
  readonly main: ((bindings: Bindings<L>, invocation: ComputeInvocation) => void) | ShaderCode;
  /**
   * Unless a run gives a size, there is one invocation for each element or texel of this entry.
   * Several entries must then all have the same size.
   */
  readonly over?: NoInfer<Sized<L> | readonly Sized<L>[]>;
  /** The default is 64, or 8 by 8 over a texture. GLSL and SPIR-V state their own. */
  readonly workgroupSize?: Extent;
  /** What debuggers and validation messages call it. */
  readonly name?: string;
}

const AXES = [0, 1, 2] as const;
const UNBOUNDED = 0xffffffff;

function tripleOf(extent: Extent, what: string, min: number): Triple {
  const sides: unknown = typeof extent === 'number' ? [extent] : extent;
  if (!Array.isArray(sides) || sides.length < 1 || sides.length > 3) {
    throw invalid(`${what} must be a number, [x, y] or [x, y, z], not ${show(extent)}.`);
  }
  return eachAxis((axis) => checkInteger(sides[axis] ?? 1, what, min));
}

function eachAxis(side: (axis: 0 | 1 | 2) => number): Triple {
  return [side(0), side(1), side(2)];
}

/** A program's options, checked, and with a body in TypeScript turned into GLSL. */
interface Plan {
  readonly layout: BindingLayout;
  readonly signature: Signature;
  readonly over: readonly LayoutSlot[];
  readonly code: ShaderCode;
  /** Only a traced shader checks its bounds and unfolds a folded dispatch. */
  readonly traced: boolean;
  readonly name: string | undefined;
}

function checkWorkgroup({ limits }: Context, size: Triple): void {
  for (const axis of AXES)
    checkCount(`The workgroup's size in ${'xyz'[axis]}`, size[axis], limits.maxComputeWorkGroupSize[axis]);
  checkCount("The workgroup's size", size[0] * size[1] * size[2], limits.maxComputeWorkGroupInvocations);
}

function planOf<L extends BindingLayout>(context: Context, options: ProgramOptions<L>): Plan {
  checkOptions(options, "A program's options", ['layout', 'main', 'over', 'workgroupSize', 'name']);
  const { layout, main, workgroupSize } = options;
  const signature = signatureOf(layout, context.loopLimit);
  const over = [options.over ?? []].flat().map((name) => {
    const slot = signature.slots.find((each) => each.name === name);
    if (slot && slot.entry.entry !== 'uniform' && !('count' in slot.entry && slot.entry.count)) return slot;
    throw invalid(`over must name a buffer or a texture of the layout, not ${show(name)}.`);
  });
  const plan = { layout: { ...layout }, over, name: checkName(options.name) };
  if (typeof main !== 'function') {
    if (workgroupSize !== undefined)
      throw invalid('GLSL and SPIR-V state their own workgroup size: leave workgroupSize out.');
    return { ...plan, signature, code: main, traced: false };
  }
  const flat = over.some(({ entry }) => entry.entry !== 'storage');
  const size = tripleOf(workgroupSize ?? (flat ? [8, 8] : 64), 'workgroupSize', 1);
  checkWorkgroup(context, size);
  const extended = withExtent(signature);
  return {
    ...plan,
    signature: extended,
    code: { glsl: traceCompute(extended, size, main as Body) },
    traced: true,
  };
}

function describe(context: Context, { signature, name }: Plan, module: ShaderModule): ComputeDescription {
  const { words, entryPoint, workgroupSize, sharedBytes } = module;
  checkWorkgroup(context, workgroupSize);
  checkCount('The size in bytes of shared memory', sharedBytes, context.limits.maxComputeSharedMemorySize);
  return { shader: { words, entryPoint }, name, ...pipelineLayout(context, signature, [module]) };
}

/** A compute shader, ready to run. `gpu.program()` makes one. */
export class Program<L extends BindingLayout = BindingLayout> implements Disposable {
  /** The number of invocations in a workgroup, along each axis. */
  readonly workgroupSize: readonly [x: number, y: number, z: number];
  /** The shader's GLSL, as generated or as given. A shader that came as SPIR-V has none. */
  readonly source: string | undefined;
  readonly #context: Context;
  readonly #plan: Plan;
  readonly #usesBarrier: boolean;
  #pipeline: Pipeline | undefined;

  /** @internal */
  static create<L extends BindingLayout>(context: Context, options: ProgramOptions<L>): Program<L> {
    const plan = planOf(context, options);
    const module = loadModule(plan.code, 'compute', plan.signature);
    return new Program(context, plan, module, context.pipelines.compute(describe(context, plan, module)));
  }

  /** @internal */
  static async createAsync<L extends BindingLayout>(
    context: Context,
    options: ProgramOptions<L>,
  ): Promise<Program<L>> {
    const plan = planOf(context, options);
    const module = await loadModuleAsync(plan.code, 'compute', plan.signature);
    return new Program(
      context,
      plan,
      module,
      await context.pipelines.makeAsync(describe(context, plan, module)),
    );
  }

  private constructor(context: Context, plan: Plan, module: ShaderModule, pipeline: Pipeline) {
    this.workgroupSize = module.workgroupSize;
    this.source = module.glsl;
    this.#context = context;
    this.#plan = plan;
    this.#usesBarrier = module.usesBarrier;
    this.#pipeline = pipeline;
  }

  /** Runs the program by itself. `Commands.dispatch` puts it among other work. */
  async run(args: Arguments<L>, size?: DispatchSize): Promise<void> {
    await this.#context.queue.submit((recorder) => this.record(recorder, args, size));
  }

  /** @internal */
  record(recorder: Recorder, args: Arguments<L>, size?: DispatchSize): void {
    const [{ layout, signature }, pipeline] = [this.#plan, this.#pipeline];
    if (!pipeline) throw disposed('A program');
    const bound = bindArguments(layout, args);
    const { groups, extent } = this.#dispatchOf(size ?? this.#sizeOver(bound));
    const given = { ...bound, [EXTENT]: bytesOf(Uint32Array.from(extent)) };
    const recorded = recordArguments(recorder, signature, given);
    if (extent.slice(0, 3).includes(0)) return;
    recorder.dispatch({ pipeline, groups, ...recorded });
    for (const texture of storedTextures(signature, pipeline.bindings, bound))
      texture.updateMipmaps(recorder);
  }

  /** Frees the program once submitted work has finished with it. */
  [Symbol.dispose](): void {
    dispose(this.#pipeline);
    this.#pipeline = undefined;
  }

  #sizeOver(bound: Bound): DispatchSize {
    const sizes = this.#plan.over.map(({ name }): Extent & object => {
      const value = bound[name] as TypedBuffer | Texture;
      return value instanceof Texture ? [value.width, value.height, value.layers] : [value.length, 1, 1];
    });
    const [invocations] = sizes;
    if (!invocations) {
      throw invalid(
        'This program has no `over`, so it needs a size: { invocations }, { groups } or { indirect }.',
      );
    }
    if (sizes.some((size) => size.join() !== invocations.join())) {
      const each = this.#plan.over.map(
        ({ name }, i) => `${name} has ${sizes[i]!.join('x').replace(/(x1)+$/, '')}`,
      );
      throw invalid(`The sizes must be the same, but ${each.join(' and ')}.`);
    }
    return { invocations };
  }

  /** `extent` is the value of the EXTENT push constant. */
  #dispatchOf(size: DispatchSize): { groups: Dispatch['groups']; extent: number[] } {
    const ways = ['invocations', 'groups', 'indirect'];
    checkOptions(size, "A dispatch's size", [...ways, 'start']);
    if (ways.filter((way) => way in size).length !== 1) {
      throw invalid(`A dispatch's size must have exactly one of ${ways.join(', ')}.`);
    }
    if ('indirect' in size) {
      const buffer = checkBuffer(size.indirect, U32, 'indirect');
      const start = checkInteger(size.start ?? 0, 'start');
      if (start + 3 > buffer.length) {
        throw invalid(
          `An indirect dispatch reads 3 elements from index ${start}, but the buffer has ${buffer.length}.`,
        );
      }
      return {
        groups: { buffer: buffer.raw, offset: start * 4 },
        extent: [UNBOUNDED, UNBOUNDED, UNBOUNDED, 0],
      };
    }

    const group = this.workgroupSize;
    const given =
      'groups' in size ? tripleOf(size.groups, 'groups', 0) : tripleOf(size.invocations, 'invocations', 0);
    const wanted = 'groups' in size ? eachAxis((axis) => given[axis] * group[axis]) : given;
    checkCount('The number of invocations along one axis', Math.max(...wanted), 2 ** 31);
    if (this.#plan.traced && this.#usesBarrier && AXES.some((axis) => wanted[axis] % group[axis] !== 0)) {
      throw invalid(
        `A program with barrier() runs in whole workgroups of ${group.join('x')}, which ${wanted.join('x')} invocations do not fill: dispatch { groups } and compare the index with the length.`,
      );
    }
    const [x, y, z] = eachAxis((axis) => Math.ceil(wanted[axis] / group[axis]));
    const rows =
      this.#plan.traced && y === 1 ? Math.ceil(x / this.#context.limits.maxComputeWorkGroupCount[0]!) : 1;
    if (rows <= 1) return { groups: [x, y, z], extent: [...wanted, 0] };
    const width = Math.ceil(x / rows);
    return { groups: [width, rows, z], extent: [...wanted, width] };
  }
}
