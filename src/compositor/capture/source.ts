/** What can be captured: an output, a window, or the cursor's image over either. */
import type { DrawList } from '../../graphics/draw-list.js';
import { ARGB8888, type RgbFormat, XRGB8888 } from '../../graphics/format.js';
import * as geometry from '../../graphics/geometry.js';
import type { PointIn, Size, Transform } from '../../graphics/geometry.js';
import type { Canvas } from '../../graphics/canvas.js';
import type { Signal } from '../../sys/signal.js';
import { type Viewpoint, drawItemOf, toPixels } from '../viewpoint.js';
import type { Output } from '../output.js';
import { nodesOf, type Scene, type SceneNode } from '../scene.js';
import type { ListedWindow } from '../windows/window-list.js';

/** A window's size is its own client's choice, so the picture of a larger one is scaled down to this. */
const LONGEST_SIDE = 8192;

const ONE_PIXEL: Size = { width: 1, height: 1 };

export interface CaptureSource {
  /** The preferred one comes first. */
  readonly formats: readonly RgbFormat[];
  /** Of its frames, in pixels. */
  readonly size: Size;
  /** How its frames are turned from upright. */
  readonly transform: Transform;
  /** The output whose frames pace it. */
  readonly output: Output | undefined;
  /** What it shows of the screen, unless that is nothing at the moment. */
  readonly viewpoint: Viewpoint | undefined;
  /** It has gone for good. */
  readonly ended: Signal;
  /** Set if all who capture it share one. */
  readonly canvas?: Canvas;
  drawList(cursor: boolean): DrawList;
}

export class OutputSource implements CaptureSource {
  readonly formats = [XRGB8888];
  readonly ended: Signal;

  constructor(
    readonly output: Output,
    readonly canvas: Canvas,
  ) {
    this.ended = output.removed;
  }

  get viewpoint(): Viewpoint {
    return this.output.viewpoint;
  }

  get size(): Size {
    return geometry.transformSize(this.output.resolution, this.transform);
  }

  get transform(): Transform {
    return this.output.transform;
  }

  drawList(cursor: boolean): DrawList {
    return this.output.drawList({ cursor });
  }
}

/** A window with its subsurfaces and popups, upright and whatever covers it. Behind the lock it is blank. */
export class WindowSource implements CaptureSource {
  readonly formats = [ARGB8888, XRGB8888];
  readonly transform = 0;
  readonly ended: Signal;
  #size = ONE_PIXEL;

  constructor(
    private readonly entry: ListedWindow,
    private readonly scene: Scene,
  ) {
    this.ended = entry.closed;
  }

  /** Behind the lock it stays what it was last said to be. */
  get size(): Size {
    return (this.#size = this.#ownViewpoint()?.resolution ?? this.#size);
  }

  get output(): Output | undefined {
    return this.entry.window.decision.output;
  }

  get viewpoint(): Viewpoint | undefined {
    return this.entry.window.view.place && this.#ownViewpoint();
  }

  #ownViewpoint(): Viewpoint | undefined {
    if (this.scene.locked || !this.entry.mapped) return undefined;
    const { view, geometry: area } = this.entry.window;
    return viewpointOn(view.toGlobal.point(geometry.ORIGIN), area, this.output?.scale ?? 1, view.pose.zoom);
  }

  drawList(cursor: boolean): DrawList {
    const viewpoint = this.#ownViewpoint();
    if (!viewpoint) return { size: this.size, items: [] };
    const above = cursor && this.viewpoint ? cursorNodes(this.scene) : [];
    return drawListOf(viewpoint, [...nodesOf(this.entry.window.view), ...above]);
  }
}

/** `position` is the hotspot in the other source's upright pixels, and `hotspot` is the same in the image's. */
type CursorPlace = { viewpoint: Viewpoint; nodes: SceneNode[] } & Record<
  'position' | 'hotspot',
  PointIn<'frame'>
>;

/** The cursor's image, upright, for as long as it overlaps another source. */
export class CursorSource implements CaptureSource {
  readonly formats = [ARGB8888];
  readonly transform = 0;
  readonly viewpoint = undefined;
  readonly ended: Signal;
  #size = ONE_PIXEL;

  constructor(
    private readonly below: CaptureSource,
    private readonly scene: Scene,
  ) {
    this.ended = below.ended;
  }

  get size(): Size {
    return (this.#size = this.locate()?.viewpoint.resolution ?? this.#size);
  }

  get output(): Output | undefined {
    return this.below.output;
  }

  locate(): CursorPlace | undefined {
    const [outer, nodes] = [this.below.viewpoint, cursorNodes(this.scene)];
    if (!outer || !nodes[0]) return undefined;
    const area = geometry.bounds(nodes.map(({ rect }) => rect));
    if (!geometry.overlaps(toPixels(outer, area), geometry.rectOf(outer.resolution))) return undefined;
    const viewpoint = viewpointOn(geometry.positionOf(area), area, outer.scale);
    const tip = geometry.rectOf(geometry.NO_SIZE, nodes[0].view.toGlobal.point(geometry.ORIGIN));
    const tipIn = (frame: Viewpoint): PointIn<'frame'> => geometry.positionOf(toPixels(frame, tip));
    return { viewpoint, nodes, position: tipIn(outer), hotspot: tipIn(viewpoint) };
  }

  drawList(): DrawList {
    const found = this.locate();
    return found ? drawListOf(found.viewpoint, found.nodes) : { size: this.size, items: [] };
  }
}

function cursorNodes(scene: Scene): SceneNode[] {
  return scene.nodes.filter(({ view }) => view.place === 'cursor');
}

/** `size` is from before the `zoom`, which the viewpoint undoes. */
function viewpointOn(position: PointIn<'global'>, size: Size, wanted: number, zoom = 1): Viewpoint {
  const scale = Math.min(wanted, LONGEST_SIDE / Math.max(size.width, size.height));
  const pixels = (side: number): number => Math.max(Math.round(side * scale), 1);
  const resolution = { width: pixels(size.width), height: pixels(size.height) };
  return { position, scale: scale / zoom, resolution };
}

function drawListOf(viewpoint: Viewpoint, nodes: readonly SceneNode[]): DrawList {
  const size = viewpoint.resolution;
  const items = nodes.map((node) => drawItemOf(viewpoint, node, 0));
  return { size, items: items.filter(({ target }) => geometry.overlaps(target, geometry.rectOf(size))) };
}
