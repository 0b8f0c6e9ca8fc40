/** The scene graph. It flattens the tree of views into a list of nodes, from which frames and input targets come. */
import {
  contains,
  ORIGIN,
  overlaps,
  type PointIn,
  positionOf,
  type RectIn,
  rectOf,
  samePoint,
  sameRect,
} from '../graphics/geometry.js';
import { Mapping } from '../graphics/mapping.js';
import { blamed } from '../sys/blame.js';
import { Signal } from '../sys/signal.js';
import type { Client } from '../wire/client.js';
import type { Appearance } from './appearance.js';
import { Surface, type SurfaceHost } from './surface.js';
import { byOrder, frontOf, type Layer, LAYERS, type Order, type Pose, View } from './view.js';

export class SceneNode {
  constructor(
    readonly content: Surface | Appearance,
    readonly view: View,
    readonly rect: RectIn<'global'>,
    private readonly zoom: number,
  ) {}

  get toGlobal(): Mapping<'surface', 'global'> {
    return new Mapping(ORIGIN, positionOf(this.rect), this.zoom);
  }
}

/** A surface, and a point in its coordinates. */
export interface Hit {
  readonly surface: Surface;
  readonly view: View;
  readonly point: PointIn<'surface'>;
}

type Content = SceneNode['content'];

export class Scene implements SurfaceHost {
  /** Changes have come to rest. These surfaces have appeared, gone, or perhaps moved. */
  readonly settled = new Signal<[ReadonlySet<Surface>]>();
  /** A surface has new content in the same place. */
  readonly redrawn = new Signal<[Surface]>();
  readonly lockChanged = new Signal();
  readonly #layers = new Map(LAYERS.map((layer) => [layer, new Set<View>()]));
  readonly #views = new WeakMap<Content, View>();
  /** The nodes of each top-level view, including its child views. A change costs only the tree that it is in. */
  readonly #trees = new Map<View, readonly SceneNode[]>();
  readonly #byContent = new Map<Content, SceneNode>();
  /** The top-level views whose trees have changed, each with whether that concerns all its nodes or only those that move. */
  readonly #stale = new Map<View, boolean>();
  /** Set from a change until it has settled. */
  #affected: Set<Surface> | undefined;
  #locked = false;
  #foremost: ((client: Client) => boolean) | undefined;

  /** While locked, only the lock screen and the cursor are seen or take input. */
  get locked(): boolean {
    return this.#locked;
  }

  set locked(locked: boolean) {
    this.#locked = locked;
    this.reshapeAll();
    this.lockChanged.emit();
  }

  /** Shows `view` in that layer or above that parent, by default in front of its siblings. */
  show(view: View, place: Layer | View, order = frontOf(0)): void {
    this.hide(view);
    Object.assign(view, { place, order });
    this.#siblings(place).add(view);
    this.#views.set(view.content, view);
    this.#invalidate(view);
  }

  hide(view: View): void {
    if (!view.place) return;
    this.#invalidate(view);
    this.#siblings(view.place).delete(view);
    view.place = undefined;
  }

  restack(view: View, order: Order): void {
    view.order = order;
    if (view.place) this.#unsettle();
  }

  pose(view: View, changes: Partial<Pose>): void {
    const [old, pose] = [view.pose, { ...view.pose, ...changes }];
    const sameSpot = samePoint(old.position, pose.position) && samePoint(old.anchor, pose.anchor);
    const sameRoom = old.output === pose.output && old.fullscreen === pose.fullscreen;
    if (sameSpot && sameRoom && old.zoom === pose.zoom) return;
    view.pose = pose;
    this.#invalidate(view);
  }

  #siblings(place: Layer | View): Set<View> {
    return place instanceof View ? place.children : this.#layers.get(place)!;
  }

  redraw(surface: Surface): void {
    this.redrawn.emit(surface);
  }

  reshape(surface: Surface): void {
    const view = this.#views.get(surface.root);
    if (!view?.place) return;
    this.#invalidate(view, false);
    this.#affected!.add(surface);
  }

  /** For a change that concerns everything, such as one of outputs. */
  reshapeAll(): void {
    for (const views of this.#layers.values()) for (const view of views) this.#stale.set(view, true);
    this.#unsettle();
  }

  #invalidate(view: View, whole = !(view.place instanceof View)): void {
    if (!view.place) return;
    const { root } = view;
    if (!this.#stale.get(root)) this.#stale.set(root, whole);
    this.#unsettle();
  }

  #unsettle(): void {
    if (!this.#affected) queueMicrotask(blamed(() => this.settle()));
    this.#affected ??= new Set();
  }

  /** Draws the consequences of all changes so far. It runs by itself soon after them, once for a whole batch. */
  settle(): void {
    const affected = this.#affected;
    if (!affected) return;
    this.#refresh();
    this.#affected = undefined;
    this.settled.emit(affected);
  }

  #refresh(): void {
    if (this.#stale.size === 0) return;
    const note = (content: Content): unknown => content instanceof Surface && this.#affected?.add(content);
    const replaced = [...this.#stale.keys()].flatMap((view) => this.#trees.get(view) ?? []);
    for (const [view, whole] of this.#stale) {
      this.#trees.delete(view);
      const hiddenByLock = this.#locked && view.place !== 'lock' && view.place !== 'cursor';
      if (!view.place || view.place instanceof View || hiddenByLock) continue;
      const tree = nodesOf(view);
      this.#trees.set(view, tree);
      for (const node of tree) {
        const old = this.#byContent.get(node.content);
        this.#byContent.set(node.content, node);
        if (whole || old?.view !== node.view || !sameRect(old.rect, node.rect)) note(node.content);
      }
    }
    for (const node of replaced) {
      if (this.#byContent.get(node.content) !== node) continue;
      this.#byContent.delete(node.content);
      note(node.content);
    }
    this.#stale.clear();
  }

  /** Back to front. */
  get nodes(): SceneNode[] {
    return this.#nodesThat(() => true);
  }

  /** Only the trees in which `matters` picks a node are sorted and returned. */
  #nodesThat(matters: (node: SceneNode) => boolean): SceneNode[] {
    this.#refresh();
    const layers = LAYERS.map((): View[] => []);
    this.#trees.forEach((tree, view) => {
      if (tree.some(matters)) layers[LAYERS.indexOf(view.place as Layer)]!.push(view);
    });
    const nodes: SceneNode[] = [];
    // The menus of a panel or a desktop that lies behind the windows open in front of them.
    const menus: SceneNode[] = [];
    for (const [index, layer] of LAYERS.entries()) {
      const behind = layer === 'background' || layer === 'bottom';
      for (const view of layers[index]!.sort(byOrder))
        for (const node of this.#trees.get(view)!) (behind && node.view !== view ? menus : nodes).push(node);
      if (layer === 'windows') nodes.push(...menus);
    }
    const picks = this.#foremost;
    if (!picks || this.#locked) return nodes;
    // A client's own cursor image can be of any size, so only ours stays in front.
    const inFront = ({ content, view }: SceneNode): boolean =>
      'client' in content ? picks(content.client) : view.place === 'cursor';
    return [...nodes.filter((node) => !inFront(node)), ...nodes.filter(inFront)];
  }

  /** Puts the surfaces of the clients that `picks` in front of all others, whatever their layers. */
  setForemost(picks: ((client: Client) => boolean) | undefined): void {
    this.#foremost = picks;
    this.reshapeAll();
  }

  /** These `nodes`, less the ones that a fullscreen window hides on the output at that point. */
  nodesAt(at: PointIn<'global'>, nodes = this.nodes): SceneNode[] {
    const front = nodes.findLast(({ view: { pose } }) => pose.fullscreen && contains(pose.output!.rect, at));
    if (!front) return nodes;
    const first = nodes.findIndex(({ view }) => view === front.view);
    const { workArea } = front.view.pose.output!;
    return nodes.filter(({ rect }, index) => index >= first || !overlaps(rect, workArea));
  }

  /** Unset unless it is shown. */
  nodeOf(content: Content): SceneNode | undefined {
    this.#refresh();
    return this.#byContent.get(content);
  }

  /** What takes input at a global point. */
  hit(at: PointIn<'global'>): Hit | undefined {
    const near = this.#nodesThat(({ rect, view }) => contains(rect, at) || !!view.pose.fullscreen);
    for (const node of this.nodesAt(at, near).reverse()) {
      const { content: surface, view, rect } = node;
      if (!(surface instanceof Surface) || !contains(rect, at)) continue;
      const { place, pose } = view.root;
      const elsewhere = pose.output && (pose.output.source || !contains(pose.output.rect, at));
      if (place === 'cursor' || place === 'drag' || elsewhere) continue;
      const point = node.toGlobal.inverse.point(at);
      if (surface.accepts(point)) return { surface, view, point };
    }
    return undefined;
  }

  /** A global point in a surface's coordinates, unless the surface is not shown. */
  toSurface(surface: Surface, at: PointIn<'global'>): PointIn<'surface'> | undefined {
    return this.nodeOf(surface)?.toGlobal.inverse.point(at);
  }
}

/** The nodes of a view and its children, back to front, whether they are shown or not. */
export function nodesOf(view: View, nodes: SceneNode[] = []): SceneNode[] {
  const { zoom } = view.root.pose;
  const treeToGlobal = new Mapping(view.pose.anchor, view.toGlobal.point(ORIGIN), zoom);
  const add = (content: Content, local: RectIn<'surface'>): unknown =>
    nodes.push(new SceneNode(content, view, treeToGlobal.rect(local), zoom));
  if (view.content instanceof Surface) view.content.visitTree(add);
  else add(view.content, rectOf(view.content.size));
  for (const child of view.children) nodesOf(child, nodes);
  return nodes;
}
