/** Keeps track of which outputs show each surface, asks them for frames, and lets one of them pace it. */
import { intersection } from '../scene/geometry.js';
import type { Clock } from '../sys/clock.js';
import { Signal } from '../sys/signal.js';
import type { OutputLayout } from './output-layout.js';
import type { Output } from './output.js';
import type { Placement, Stage } from './stage.js';
import { Surface } from './surface.js';

export class Pacing {
  /** A surface's outputs, or their settings, may have changed. */
  readonly moved = new Signal<[surface: Surface, before: readonly Output[]]>();
  #outputs = new Map<Surface, readonly Output[]>();
  #outputsChanged = false;

  constructor(
    private readonly stage: Stage,
    private readonly layout: OutputLayout,
    private readonly clock: Clock,
  ) {
    stage.settled.on(() => this.#update());
    stage.redrawn.on((surface) => this.#redraw(surface));
    layout.changed.on(() => (this.#outputsChanged = true));
    layout.added.on((output, stay) => stay.use(output.screen.frame.on(() => this.#frame(output))));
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
      outputs.find((output) => output.screen.state.on) ?? (outputs.length > 0 ? undefined : this.layout.first)
    );
  }

  #redraw(surface: Surface): void {
    const outputs = this.#outputs.get(surface);
    for (const output of outputs ?? []) output.screen.requestFrame();
    if (outputs?.length === 0) this.layout.first?.screen.requestFrame();
  }

  #frame(output: Output): void {
    this.stage.settle();
    const paced = [...this.#outputs].flatMap(([surface, outputs]) =>
      this.#pacerOf(outputs) === output ? surface : [],
    );
    output.presentFrame(paced, this.clock.now());
  }

  #update(): void {
    const { enabled } = this.layout;
    const before = this.#outputs;
    this.#outputs = new Map();
    for (const [content, placement] of this.stage.placements)
      if (content instanceof Surface) this.#outputs.set(content, showing(placement, enabled));

    for (const surface of new Set([...before.keys(), ...this.#outputs.keys()])) {
      const [old, now] = [before.get(surface) ?? [], this.outputsOf(surface)];
      const same = old.length === now.length && old.every((output, index) => output === now[index]);
      if (!same || this.#outputsChanged) this.moved.emit(surface, old);
    }
    this.#outputsChanged = false;
    for (const output of enabled) output.screen.requestFrame();
  }
}

function showing(placement: Placement, outputs: readonly Output[]): Output[] {
  function share(output: Output): number {
    const { width, height } = intersection(output.rect, placement.rect);
    return width * height;
  }
  return outputs.filter((output) => output.shows(placement)).sort((a, b) => share(b) - share(a));
}
