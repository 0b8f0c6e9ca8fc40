/** Owns the renderer: loads it when it is first needed, and again when its device has been lost. */
import type { Canvas } from '../graphics/canvas.js';
import { disposed } from '../sys/errors.js';
import { dispose, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { RenderedCanvas } from './canvas.js';
import type { Renderer } from './renderer.js';
import { openRenderer, type RendererOptions } from './renderers.js';

export class RendererSource implements Disposable {
  /** There is a new renderer, or the machine's DRM nodes have changed. */
  readonly changed = new Signal();
  readonly #current = new Slot<Renderer>();
  #loading: Promise<Renderer> | undefined;
  #drmNodes: readonly bigint[] = [];
  #open = true;

  constructor(private readonly options: RendererOptions) {}

  /** Has the next renderer use the GPU behind one of these DRM nodes, unless the options name another. */
  prefer(drmNodes: readonly bigint[]): void {
    this.#drmNodes = drmNodes;
  }

  /** The machine's DRM nodes have changed. If one is a new GPU's, it may take over from a renderer on the CPU. */
  async reconsider(newGpu: boolean): Promise<void> {
    this.changed.emit();
    const { current } = this;
    if (!newGpu || !current || current.drmDevice !== undefined) return;
    const best = await openRenderer(this.options, this.#drmNodes);
    dispose(best);
    if (best.drmDevice === undefined || current !== this.current) return;
    current.lost.emit();
    await this.get();
  }

  /** Unset until `get` has resolved, and again while a lost device is being replaced. */
  get current(): Renderer | undefined {
    return this.#current.value;
  }

  get(): Promise<Renderer> {
    if (!this.#open) return Promise.reject(disposed('The renderer'));
    return (this.#loading ??= this.#load());
  }

  createCanvas(): Canvas {
    return new RenderedCanvas(() => this.get());
  }

  async #load(): Promise<Renderer> {
    try {
      const renderer = await openRenderer(this.options, this.#drmNodes);
      this.#current.set(renderer);
      if (!this.#open) throw disposed('The renderer');
      renderer.lost.on(() => this.#drop());
      this.options.log.info(`Rendering with ${renderer.name}`);
      this.changed.emit();
      return renderer;
    } catch (error) {
      this.#drop();
      throw error;
    }
  }

  #drop(): void {
    this.#loading = undefined;
    dispose(this.#current);
  }

  [Symbol.dispose](): void {
    this.#open = false;
    this.#drop();
  }
}
