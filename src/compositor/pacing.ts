/** Keeps track of which outputs show each surface, asks them for frames, and lets one of them pace it. */
import { intersection } from '../graphics/geometry.js';
import type { Clock } from '../sys/clock.js';
import { Signal } from '../sys/signal.js';
import { callBack, CallbackTiming } from './callback-timing.js';
import type { Output } from './output.js';
import type { Outputs } from './outputs.js';
import type { Scene, SceneNode } from './scene.js';
import type { Surface } from './surface.js';

/** When more surfaces than this appear together, the rest are placed on their outputs in their clients' own time. */
const PLACED_AT_ONCE = 256;

export class Pacing {
  /** A surface's outputs, or their settings, may have changed. */
  readonly moved = new Signal<[surface: Surface, before: readonly Output[]]>();
  readonly #outputs = new Map<Surface, readonly Output[]>();
  /** The surfaces that have changed since their last frame. */
  readonly #waiting = new Set<Surface>();
  readonly #timing: CallbackTiming;

  constructor(
    private readonly scene: Scene,
    private readonly outputs: Outputs,
    clock: Clock,
  ) {
    this.#timing = new CallbackTiming(clock, (surface) => {
      const shownOn = this.#outputs.get(surface);
      return shownOn && this.#pacerOf(shownOn)?.screen;
    });
    scene.settled.on((surfaces) => this.#update(surfaces));
    scene.redrawn.on((surface) => this.#redraw(surface));

    outputs.added.on((output, lifetime) =>
      lifetime.use(output.screen.frame.on((time = clock.now()) => this.#frame(output, time))),
    );
  }

  /** The outputs that show a surface; the one that shows the most of it comes first. */
  outputsOf(surface: Surface): readonly Output[] {
    return this.#outputs.get(surface) ?? [];
  }

  surfacesOn(output: Output): Surface[] {
    return [...this.#outputs].flatMap(([surface, outputs]) => (outputs.includes(output) ? surface : []));
  }

  /** A surface that has strayed off every output must not freeze, so the first one paces it. */
  #pacerOf(outputs: readonly Output[]): Output | undefined {
    return (
      outputs.find((output) => output.screen.state.on) ??
      (outputs.length > 0 ? undefined : this.outputs.first)
    );
  }

  #redraw(surface: Surface): void {
    const outputs = this.#outputs.get(surface);
    if (!outputs) return;
    this.#waiting.add(surface);
    for (const output of outputs) output.screen.requestFrame();
    if (outputs.length === 0) this.outputs.first?.screen.requestFrame();
  }

  #frame(output: Output, time: number): void {
    this.scene.settle();
    const paced: Surface[] = [];
    for (const surface of this.#waiting)
      if (this.#pacerOf(this.outputsOf(surface)) === output && this.#waiting.delete(surface))
        paced.push(surface);
    const { screen } = output;
    if (screen.slack !== undefined) return output.presentFrame(paced, [this.#timing.repaint(screen, paced)]);
    for (const surface of paced) callBack(surface.takeFrameCallbacks(), time);
    output.presentFrame(paced);
  }

  #update(surfaces: ReadonlySet<Surface>): void {
    const { enabled } = this.outputs;
    let appeared = 0;
    surfaces.forEach((surface) => {
      if (this.#outputs.has(surface) || ++appeared <= PLACED_AT_ONCE) this.#place(surface, enabled);
      else surface.client.defer(() => this.#placeLate(surface));
    });
    for (const output of enabled) output.screen.requestFrame();
  }

  #place(surface: Surface, outputs: readonly Output[]): void {
    const before = this.outputsOf(surface);
    const node = this.scene.nodeOf(surface);
    if (node) {
      this.#outputs.set(surface, showing(node, outputs));
      this.#waiting.add(surface);
    } else {
      this.#outputs.delete(surface);
      this.#waiting.delete(surface);
    }
    this.moved.emit(surface, before);
  }

  #placeLate(surface: Surface): void {
    this.#place(surface, this.outputs.enabled);
    this.#redraw(surface);
  }
}

function showing(node: SceneNode, outputs: readonly Output[]): Output[] {
  function share(output: Output): number {
    const { width, height } = intersection(output.rect, node.rect);
    return width * height;
  }
  return outputs.filter((output) => output.shows(node)).sort((a, b) => share(b) - share(a));
}
