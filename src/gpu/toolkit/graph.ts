/** Passes that name what they read and write. Their order follows from that, and the attachments are made for them. */
import { disposed, WaygateError } from '../../sys/errors.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import { checkChoice, checkInteger, checkNames, checkOptions, show } from '../schema/input.js';
import type { Draw } from './drawable.js';
import { farthestDepth, packsOf, render, type RenderOptions, reuse } from './pass.js';
import { FORMATS, Texture, type TextureFormat } from './texture.js';

/** An attachment has the target's size unless it states its own. */
export type Attachment =
  TextureFormat | { readonly format: TextureFormat; readonly width: number; readonly height: number };

/** One pass of a render graph. */
export interface GraphPass<Name extends string> extends Pick<
  RenderOptions,
  'clearDepth' | 'clearStencil' | 'samples'
> {
  /** The attachments that its shaders sample. */
  readonly reads?: readonly Name[];
  /** The colours in the order that the fragment shaders return them, and a depth attachment anywhere. */
  readonly writes: readonly (Name | 'target')[];
  /** By default the first pass to write an attachment clears it, and later ones draw over it. */
  readonly clear?: RenderOptions['clear'];
  /** Called each time that the graph runs, with the textures that the pass reads. */
  readonly draw: (inputs: Readonly<Record<Name, Texture>>) => readonly Draw[];
}

/** The options of `gpu.graph()`. */
export interface GraphOptions<Name extends string> {
  /** The textures that the graph makes and keeps, by name. */
  readonly attachments: Readonly<Record<Name, Attachment>>;
  /** The passes, by name and in any order. */
  readonly passes: Readonly<Record<string, GraphPass<NoInfer<Name>>>>;
}

/** An attachment, and its texture from the last run. */
interface Kept {
  readonly format: TextureFormat;
  readonly size?: { readonly width: number; readonly height: number };
  readonly slot: Slot<Texture>;
}

function checkAttachment(name: string, given: Attachment): Omit<Kept, 'slot'> {
  if (name === 'target')
    throw invalid('The attachment named target is the texture that the graph is run on.');
  if (typeof given === 'string') return { format: checkChoice(given, `The format of ${name}`, FORMATS) };
  checkOptions(given, `The attachment ${name}`, ['format', 'width', 'height']);
  const width = checkInteger(given.width, `The width of ${name}`, 1);
  const height = checkInteger(given.height, `The height of ${name}`, 1);
  return { ...checkAttachment(name, given.format), size: { width, height } };
}

type Passes = ReadonlyMap<string, GraphPass<string>>;

function checkPass(name: string, pass: GraphPass<string>, attachments: string[]): GraphPass<string> {
  checkOptions(pass, `The pass ${name}`, [
    'reads',
    'writes',
    'clear',
    'clearDepth',
    'clearStencil',
    'samples',
    'draw',
  ]);
  const { reads = [], writes, draw } = pass;
  if (
    ![reads, writes].every((list) => Array.isArray(list)) ||
    writes.length === 0 ||
    typeof draw !== 'function'
  ) {
    throw invalid(`The pass ${name} needs a list of what it writes, and a draw function.`);
  }
  for (const each of reads) checkChoice(each, `What ${name} reads`, attachments);
  for (const each of writes) checkChoice(each, `What ${name} writes`, [...attachments, 'target']);
  return { ...pass, reads: [...reads], writes: [...writes] };
}

function writersOf(passes: Passes, attachment: string): string[] {
  return [...passes].filter(([, { writes }]) => writes.includes(attachment)).map(([name]) => name);
}

/** A pass follows every writer of what it reads. Writers of one attachment keep the order that they were given in. */
function orderOf(passes: Passes): string[] {
  const order = new Set<string>();
  const visit = (name: string, path: { pass: string; attachment: string }[]): void => {
    if (order.has(name)) return;
    const start = path.findIndex(({ pass }) => pass === name);
    if (start >= 0) {
      const cycle = path.slice(start);
      const needs = cycle.map(
        ({ pass, attachment }, i) => `${pass} needs ${attachment} from ${cycle[i + 1]?.pass ?? name}`,
      );
      throw new WaygateError('gpu.cycle', `The render graph has a cycle: ${needs.join(', and ')}.`);
    }
    const { reads = [], writes } = passes.get(name)!;
    for (const attachment of [...reads, ...writes]) {
      const writers = writersOf(passes, attachment);
      if (writers.length === 0) throw invalid(`The pass ${name} reads ${attachment}, which no pass writes.`);
      const before = reads.includes(attachment) ? writers : writers.slice(0, writers.indexOf(name));
      for (const writer of before) visit(writer, [...path, { pass: name, attachment }]);
    }
    order.add(name);
  };
  for (const name of passes.keys()) visit(name, []);
  return [...order];
}

/** Render passes that run in the order that their reads and writes demand. `gpu.graph()` makes one. */
export class RenderGraph implements Disposable {
  /** The passes' names, in the order that they run. */
  readonly order: readonly string[];
  readonly #context: Context;
  readonly #passes: Passes;
  readonly #attachments = new Map<string, Kept>();
  readonly #owned = new Scope();

  /** @internal */
  constructor(context: Context, options: GraphOptions<string>) {
    checkOptions(options, "A graph's options", ['attachments', 'passes']);
    const { attachments, passes } = options;
    checkNames(attachments, 'attachments');
    checkNames(passes, 'passes');
    for (const [name, given] of Object.entries(attachments)) {
      this.#attachments.set(name, { ...checkAttachment(name, given), slot: this.#owned.use(new Slot()) });
    }
    const names = Object.keys(attachments);
    this.#context = context;
    this.#passes = new Map(
      Object.entries(passes).map(([name, pass]) => [name, checkPass(name, pass, names)]),
    );
    this.order = Object.freeze(orderOf(this.#passes));
    if (writersOf(this.#passes, 'target').length === 0) throw invalid('No pass of the graph writes target.');
  }

  /** @internal */
  record(recorder: Recorder, target: Texture): void {
    if (this.#owned.disposed) throw disposed('A render graph');
    if (!(target instanceof Texture))
      throw invalid(`A graph's target must be a texture, not ${show(target)}.`);
    const textureOf = (name: string): Texture => {
      if (name === 'target') return target;
      const { format, size: { width, height } = target, slot } = this.#attachments.get(name)!;
      return reuse(this.#context, slot, { width, height, format, name });
    };
    const written = new Set<string>();
    for (const name of this.order) {
      const { reads = [], writes, draw, ...options } = this.#passes.get(name)!;
      const inputs = {};
      for (const attachment of this.#attachments.keys()) {
        const enumerable = reads.includes(attachment);
        const get = (): Texture => {
          if (enumerable) return textureOf(attachment);
          throw invalid(`The pass ${name} uses ${attachment}, which is not among its reads.`);
        };
        Object.defineProperty(inputs, attachment, { get, enumerable });
      }
      const packs = packsOf(draw(inputs));
      const fresh = writes.filter((each) => !written.has(each)).map(textureOf);
      if (options.clear === undefined && fresh.length < writes.length) {
        options.clear = false;
        for (const texture of fresh)
          render(this.#context, recorder, texture, [], { clearDepth: farthestDepth(packs) });
      }
      render(this.#context, recorder, writes.map(textureOf), packs, options);
      for (const each of writes) written.add(each);
    }
  }

  /** Frees the attachments. */
  [Symbol.dispose](): void {
    dispose(this.#owned);
  }
}
