/** Whether the user is idle: what counts as activity, and which idle inhibitors are honoured. */
import { intersection, positionOf } from '../graphics/geometry.js';
import { Region } from '../graphics/region.js';
import { blamed } from '../sys/blame.js';
import type { Clock } from '../sys/clock.js';
import { disposable, Scope, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { Output } from './output.js';
import type { Outputs } from './outputs.js';
import type { Scene, SceneNode } from './scene.js';
import { Surface } from './surface.js';
import type { View } from './view.js';

/** Only this many nodes, from the front, can hide an inhibitor. Each costs a union of regions. */
const MAX_OCCLUDERS = 64;

export interface IdleWatch {
  /** In milliseconds. */
  readonly timeout: number;
  /** Whether a visible inhibitor keeps it from becoming idle. */
  readonly inhibitable: boolean;
  /** Called with true and false by turns. Only activity ends idleness: a new inhibitor does not. */
  readonly changed: (idle: boolean) => void;
}

export class Idle {
  readonly #inhibitors = new Set<{ readonly surface: Surface }>();
  readonly #inhibitionChanged = new Signal();
  #inhibited = false;
  #watches = 0;
  #reviewDue = false;

  /** `activity` fires for everything that the user does. */
  constructor(
    private readonly clock: Clock,
    private readonly scene: Scene,
    private readonly outputs: Outputs,
    private readonly activity: Signal,
  ) {
    scene.settled.on(() => this.#review());
    // New content can have another opaque region. One review serves a whole batch of commits.
    scene.redrawn.on(() => {
      if (this.#reviewDue || !this.#contested) return;
      this.#reviewDue = true;
      queueMicrotask(blamed(() => this.#review()));
    });
  }

  /** Holds idleness off whenever some part of `surface` can be seen, until the result is disposed. */
  inhibit(surface: Surface): Disposable {
    const inhibitor = { surface };
    this.#inhibitors.add(inhibitor);
    this.#review();
    return disposable(() => this.#inhibitors.delete(inhibitor) && this.#review());
  }

  /** Reports idleness, counted from now, until the result is disposed. */
  watch({ timeout, inhibitable, changed }: IdleWatch): Disposable {
    const scope = new Scope();
    const timer = scope.use(new Slot());
    let idle = false;
    const restart = (): void =>
      timer.set(
        inhibitable && this.#inhibited ? undefined : this.clock.after(timeout, () => changed((idle = true))),
      );
    this.#watches++;
    scope.defer(() => this.#watches--);
    this.#review();
    restart();
    scope.use(
      this.activity.on(() => {
        restart();
        if (idle) changed((idle = false));
      }),
    );
    if (inhibitable) scope.use(this.#inhibitionChanged.on(() => idle || restart()));
    return scope;
  }

  /** Visibility is worked out only while somebody could be affected by it. */
  get #contested(): boolean {
    return this.#watches > 0 && this.#inhibitors.size > 0;
  }

  #review(): void {
    this.#reviewDue = false;
    const inhibited = this.#contested && this.#anyVisible();
    if (inhibited === this.#inhibited) return;
    this.#inhibited = inhibited;
    this.#inhibitionChanged.emit();
  }

  #anyVisible(): boolean {
    const surfaces = new Set([...this.#inhibitors].map(({ surface }) => surface));
    return this.outputs.enabled.some(
      (output) =>
        output.screen.state.on && showsAny(output, this.scene.nodesAt(positionOf(output.rect)), surfaces),
    );
  }
}

/** A window does not hide itself: a player's video is often a subsurface. */
function showsAny(output: Output, nodes: readonly SceneNode[], surfaces: ReadonlySet<unknown>): boolean {
  let [covered, coveredByOthers] = [Region.EMPTY, Region.EMPTY];
  let root: View | undefined;
  let occluders = 0;
  for (const node of nodes.toReversed()) {
    if (!output.shows(node)) continue;
    if (node.view.root !== root) [root, coveredByOthers] = [node.view.root, covered];
    const area = Region.of(intersection(node.rect, output.rect));
    if (surfaces.has(node.content) && !area.subtract(coveredByOthers).empty) return true;
    if (occluders++ < MAX_OCCLUDERS) covered = covered.union(opaqueArea(node)).core();
  }
  return false;
}

/** In global coordinates. */
function opaqueArea({ content, toGlobal }: SceneNode): Region {
  const { opaque } = content instanceof Surface ? content.appearance! : content;
  return opaque.mapExactly((part) => toGlobal.rect(part));
}
