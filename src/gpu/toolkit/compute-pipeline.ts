/** Programs in a row, behind one layout. A pipeline can be a step of another. */
import { disposed } from '../../sys/errors.js';
import { invalid } from '../../vulkan/checks.js';
import { show } from '../schema/input.js';
import { type BindingLayout, signatureOf, type StorageEntry } from '../shader/layout.js';
import { type Arguments, bindArguments, checkSynchronous } from './arguments.js';
import type { TypedBuffer } from './buffer.js';
import type { Commands } from './commands.js';

/** Records a compute pipeline's work. It is called for each run, so the steps can depend on the arguments' lengths. */
export type Steps<L> = (
  args: {
    readonly [Name in keyof L]: L[Name] extends StorageEntry<infer S> ? TypedBuffer<S> : Arguments<L>[Name];
  },
  commands: Commands,
) => void;

type Submit = (record: (commands: Commands) => void) => Promise<void>;

/** Several programs that run in one submission. `gpu.pipeline()` makes one. */
export class ComputePipeline<L extends BindingLayout = BindingLayout> implements Disposable {
  readonly #submit: Submit;
  readonly #layout: L;
  #steps: Steps<L> | undefined;

  /** @internal */
  constructor(submit: Submit, layout: L, steps: Steps<L>) {
    signatureOf(layout);
    if (typeof steps !== 'function')
      throw invalid(`pipeline() takes a layout and a function, not ${show(steps)}.`);
    this.#submit = submit;
    this.#layout = { ...layout };
    this.#steps = steps;
  }

  /** Runs all the steps in one submission. */
  async run(args: Arguments<L>): Promise<void> {
    await this.#submit((commands) => this.record(commands, args));
  }

  /** @internal */
  record(commands: Commands, args: Arguments<L>): void {
    if (!this.#steps) throw disposed('A compute pipeline');
    bindArguments(this.#layout, args);
    checkSynchronous(this.#steps(args as never, commands));
  }

  /** Ends the pipeline. The programs that its steps use are not its own, and stay. */
  [Symbol.dispose](): void {
    this.#steps = undefined;
  }
}
