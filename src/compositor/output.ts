/** A screen with a position, a scale and a transform. This is where a frame is made: nodes in, a draw list out. */
import type { DrawItem, DrawList } from '../graphics/draw-list.js';
import * as geometry from '../graphics/geometry.js';
import type { PointIn, RectIn, Size, Transform } from '../graphics/geometry.js';
import type { ScreenPoint } from '../graphics/input.js';
import { identityOf, type Screen } from '../graphics/screen.js';
import { dispose, Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { Feedback } from './commit.js';
import { blackBars, fittingViewpoint } from './mirror.js';
import type { Scene, SceneNode } from './scene.js';
import type { Surface } from './surface.js';
import { drawItemOf, toPixels, type Viewpoint } from './viewpoint.js';

export interface Insets {
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
  readonly left: number;
}

const UNIT: Size = { width: 1, height: 1 };
export const NO_INSETS: Insets = { top: 0, right: 0, bottom: 0, left: 0 };

export function inset({ x, y, width, height }: RectIn<'global'>, by: Insets): RectIn<'global'> {
  return geometry.fromEdges(x + by.left, y + by.top, x + width - by.right, y + height - by.bottom);
}

export interface CaptureOptions {
  /** Whether the pointer's image is in it. */
  readonly cursor: boolean;
  /** The way up that a viewer sees it, in place of the way that it is scanned out. */
  readonly upright?: boolean;
  /** Which nodes are in it. */
  readonly only?: (node: SceneNode) => boolean;
}

/** A draw list whose items are made when they are read: a screen that shows no pixels never reads them. */
class Frame implements DrawList {
  #items: readonly DrawItem[] | undefined;

  constructor(private readonly output: Output) {}

  get size(): Size {
    return geometry.transformSize(this.output.resolution, this.output.transform);
  }

  get items(): readonly DrawItem[] {
    return (this.#items ??= this.output.drawList({ cursor: true }).items);
  }
}

/** Changed through `Outputs.configure`. */
export class Output {
  /** Its mode, position, scale, transform or power has changed. */
  readonly changed = new Signal();
  /** It has been disabled or unplugged. */
  readonly removed = new Signal();
  /** A frame has been handed to the screen. */
  readonly framed = new Signal();

  enabled = false;
  position: PointIn<'global'> = geometry.ORIGIN;
  scale = 1;
  transform: Transform = 0;
  /** The edges that panels and on-screen keyboards keep windows out of. */
  insets = NO_INSETS;
  /** Set on a mirror: the output whose picture it shows. A mirror has no windows of its own. */
  source: Output | undefined;
  readonly #awaitingFrame = new Set<() => void>();

  constructor(
    readonly screen: Screen,
    private readonly scene: Scene,
    readonly naturalScale: number,
  ) {}

  get name(): string {
    return this.screen.name;
  }

  /** A config can name an output by its connector, or by the make, model and serial number of its display. */
  answersTo(name: string | undefined): boolean {
    return name === this.name || name === identityOf(this.screen);
  }

  get description(): string {
    return `${this.screen.make} ${this.screen.model} (${this.name})`;
  }

  /** In pixels, the way up that a viewer sees it. */
  get resolution(): Size {
    return geometry.transformSize(this.screen.state.mode, this.transform);
  }

  get rect(): RectIn<'global'> {
    const { width, height } = this.resolution;
    const size = { width: Math.ceil(width / this.scale), height: Math.ceil(height / this.scale) };
    return geometry.rectOf(size, this.position);
  }

  /** The part of the scene that it shows. */
  get shownRect(): RectIn<'global'> {
    return (this.source ?? this).rect;
  }

  get viewpoint(): Viewpoint {
    return this.source ? fittingViewpoint(this.source.rect, this.resolution) : this;
  }

  /** Where windows go. */
  get workArea(): RectIn<'global'> {
    const area = inset(this.rect, this.insets);
    return geometry.isEmpty(area) ? this.rect : area;
  }

  /** Where a point that goes from 0 to 1 across the screen, as it is scanned out, lies in global coordinates. */
  toGlobal(point: ScreenPoint): PointIn<'global'> {
    const { x, y } = geometry.transformPoint(point, geometry.inverse(this.transform), UNIT);
    const { position, scale, resolution } = this.viewpoint;
    const [{ width, height }, pixels] = this.source ? [resolution, scale] : [this.rect, 1];
    return geometry.add(position, { x: (x * width) / pixels, y: (y * height) / pixels });
  }

  /** A global rectangle in upright pixels. Sizes round on their own, as fractional-scale tells clients. */
  toPixels(rect: RectIn<'global'>): RectIn<'frame'> {
    return toPixels(this, rect);
  }

  shows({ view, rect }: SceneNode, shownRect = this.shownRect): boolean {
    const { output } = view.root.pose;
    const elsewhere = output instanceof Output && output !== (this.source ?? this);
    return !elsewhere && geometry.overlaps(rect, shownRect);
  }

  drawList({ cursor, upright, only }: CaptureOptions): DrawList {
    const transform = upright ? 0 : this.transform;
    const { viewpoint, shownRect } = this;
    const items: DrawItem[] = [];
    for (const node of only ? this.scene.nodes : this.scene.nodesAt(geometry.positionOf(shownRect))) {
      const { view } = node;
      if (!this.shows(node, shownRect) || (!cursor && view.place === 'cursor') || (only && !only(node)))
        continue;
      const item = drawItemOf(viewpoint, node, transform);
      if (!geometry.isEmpty(item.target)) items.push(item);
    }
    if (this.source) items.push(...blackBars(viewpoint, this.source.rect, transform));
    return { size: geometry.transformSize(this.resolution, transform), items };
  }

  /** Calls back once the screen no longer shows what it does now: after a new frame, or because it is off or gone. */
  afterNextFrame(callback: () => void): Disposable {
    const scope = new Scope();
    const done = (): void => {
      if (scope.disposed) return;
      dispose(scope);
      callback();
    };
    this.#awaitingFrame.add(done);
    scope.defer(() => this.#awaitingFrame.delete(done));
    scope.use(this.removed.on(done));
    scope.use(this.changed.on(() => this.screen.state.on || done()));
    this.screen.requestFrame();
    return scope;
  }

  /** Hands the screen its frame, with the `surfaces` that it paces. `feedback` is told the outcome, as they are. */
  presentFrame(surfaces: readonly Surface[], feedback: Feedback[] = []): void {
    surfaces.forEach((surface) => surface.framed(feedback));
    const { screen } = this;
    const awaiting = this.#awaitingFrame.size > 0 ? [...this.#awaitingFrame] : undefined;
    screen.present(new Frame(this), (presentation) => {
      if (presentation) awaiting?.forEach((done) => done());
      else if (this.#awaitingFrame.size > 0) screen.requestFrame();
      const shown = presentation && { screen, presentation };
      feedback.forEach((tell) => tell(shown));
    });
    this.framed.emit();
  }
}
