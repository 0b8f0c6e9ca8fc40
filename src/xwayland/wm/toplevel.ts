/** An X window as a `Window`: it passes the client's requests to the desktop, and the desktop's decisions back. */
import type { Compositor } from '../../compositor/compositor.js';
import type { Surface } from '../../compositor/surface.js';
import { View } from '../../compositor/view.js';
import { dragWindow, type Edges } from '../../compositor/windows/interactive.js';
import { type Configuration, Window } from '../../compositor/windows/window.js';
import * as geometry from '../../graphics/geometry.js';
import type { PointIn, RectIn, Size } from '../../graphics/geometry.js';
import { dispose, Slot } from '../../sys/scope.js';
import { EventMask } from '../x11/protocol.js';
import type { X11Window } from './client-window.js';
import { constrain } from './hints.js';
import { Readiness } from './readiness.js';
import { requestedStates, stateAtoms, withdraw, writeState } from './states.js';

export class X11Toplevel extends Window {
  /** The desktop hears of the window only once it has these two. */
  surface!: Surface;
  view!: View;
  readonly #compositor: Compositor;
  readonly #readiness: Readiness;
  readonly #drag = new Slot();
  /** Tells the X server and the client of the window's place and state. */
  readonly #announce: () => void;
  /** What it has whenever the layout leaves the size to the client. */
  #ownSize = geometry.NO_SIZE;
  #position: PointIn<'global'> = geometry.ORIGIN;
  #states: readonly number[] = [];

  /** `findParent` gives the window that this one is a dialog of. `mapAgain` shows the X window as a new toplevel. */
  constructor(
    readonly window: X11Window,
    private readonly findParent: (toplevel: X11Toplevel) => X11Toplevel | undefined,
    private readonly mapAgain: () => void,
  ) {
    super();
    this.#compositor = window.session.compositor;
    this.#readiness = window.scope.use(new Readiness(window, () => this.#update(true)));
    this.#announce = window.session.x.coalesce(() => {
      if (window.alive) this.#send();
      return window.session.x.roundTrip();
    });
    window.scope.use(this.#drag);
  }

  get title(): string {
    return this.window.hints.title;
  }

  get appId(): string {
    return this.window.hints.className;
  }

  get pid(): number {
    return this.window.pid;
  }

  get splash(): boolean {
    return this.window.hints.type === 'splash';
  }

  get minSize(): Size {
    return this.#sizesItself ? this.#ownSize : this.window.hints.size.min;
  }

  get maxSize(): Size {
    return this.#sizesItself ? this.#ownSize : this.window.hints.size.max;
  }

  override get placesItself(): boolean {
    return this.window.overrideRedirect;
  }

  get #sizesItself(): boolean {
    return this.window.overrideRedirect || this.splash;
  }

  get ready(): boolean {
    if (this.window.phase === 'iconic') return true;
    const sized = this.window.overrideRedirect || geometry.sameSize(this.surface.size, this.geometry);
    return sized && this.#readiness.ready && geometry.samePoint(this.#position, this.#place);
  }

  ping(answered: () => void): Disposable {
    return this.window.ping(answered);
  }

  close(): void {
    this.window.close();
  }

  /** ICCCM has the window unmapped, which takes its surface. It stays on the desktop, so that it can be brought back. */
  iconify(): void {
    const { window } = this;
    const { desktop } = this.#compositor;
    if (window.phase !== 'mapped' || window.overrideRedirect || !desktop.isMapped(this)) return;
    desktop.request(this, { minimized: true });
    this.#send();
    window.phase = 'iconic';
    window.session.x.requests.UnmapWindow(window.id);
  }

  override restore(): boolean {
    if (this.window.phase !== 'iconic') return false;
    this.window.phase = 'requested';
    dispose(this.window);
    this.mapAgain();
    return true;
  }

  /** Call it once the window is loaded. A `restored` one keeps its place. */
  async show(restored = false): Promise<void> {
    const { window } = this;
    const { rect, hints } = window;
    const [{ placedBy }, { desktop }] = [hints.size, this.#compositor];
    const corner = geometry.positionOf(rect);
    // Many programs say that they have chosen 0,0 when they have chosen nothing.
    const placed =
      restored || placedBy === 'user' || (placedBy && !geometry.samePoint(corner, geometry.ORIGIN));
    this.#ownSize = this.geometry = geometry.rectOf(this.#constrain(rect));
    if (placed || window.overrideRedirect) desktop.setPosition(this, this.#allowedPosition(corner));
    window.scope.defer(() => desktop.unmap(this));
    if (!window.overrideRedirect) window.session.x.serve(() => this.#map());
    const surface = await window.surface();
    if (surface) window.session.x.serve(() => this.#add(surface));
  }

  #map(): void {
    const { x } = this.window.session;
    const { desktop } = this.#compositor;
    desktop.request(
      this,
      requestedStates(x, this.window.hints.states, () => true),
    );
    desktop.setParent(this, this.findParent(this));
    this.#readiness.holdCommits();
    this.#send();
    // Nothing is drawn around a window.
    x.setProperty(this.window.id, x.atoms._NET_FRAME_EXTENTS, x.atoms.CARDINAL, [0, 0, 0, 0]);
    x.requests.MapWindow(this.window.id);
    this.window.phase = 'mapping';
    this.window.scope.defer(() => this.window.phase === 'requested' || withdraw(x, this.window.id));
  }

  #add(surface: Surface): void {
    const { window } = this;
    const { desktop, scene } = this.#compositor;
    this.surface = surface;
    this.view = window.view = new View(surface, () => desktop.focus(desktop.modalOf(this), 'pressed'));
    surface.shell = this;
    window.scope.defer(() => (surface.shell = undefined));
    desktop.setParent(this, this.#shownParent);
    desktop.add(this);
    for (const subscription of [
      surface.resource.destroyed.on(() => window.phase === 'iconic' || dispose(window)),
      surface.applied.on(() => this.#update()),
      desktop.mapped.on((mapped) => mapped === this.parent && this.#update()),
      this.changed.on(() => this.#update()),
      scene.settled.on((surfaces) => surfaces.has(surface) && this.#follow()),
      window.hintsChanged.on(() => this.#adoptHints()),
      window.moved.on(() => this.requestGeometry(window.rect)),
    ])
      window.scope.use(subscription);
    this.#update();
  }

  #adoptHints(): void {
    const { desktop } = this.#compositor;
    const parent = this.#shownParent;
    if (parent !== this.parent) return desktop.setParent(this, parent);
    desktop.arrange(this);
    this.changed.emit();
  }

  get #shownParent(): X11Toplevel | undefined {
    const parent = this.findParent(this);
    return parent?.window.view && parent;
  }

  #update(becameReady = false): void {
    const { desktop, scene } = this.#compositor;
    if (!this.window.view || !this.surface.appearance) return;
    // A dialog that has drawn before its parent would lose the focus to it.
    if (this.parent && !desktop.isMapped(this.parent) && !desktop.isMapped(this)) return;
    desktop.update(this, false);
    // Whoever waits for the window looks again when it is redrawn.
    if (becameReady) scene.redraw(this.surface);
  }

  configure(configuration: Configuration): void {
    const [size, states] = [this.geometry, this.#states];
    this.#adopt(configuration);
    const resized = !geometry.sameSize(size, this.geometry);
    if (!resized && String(states) === String(this.#states)) return;
    this.#announce();
    if (resized && !configuration.states.includes('resizing')) this.#readiness.holdCommits();
    else this.#readiness.reset();
  }

  #adopt({ size, states }: Omit<Configuration, 'bounds'>): void {
    const fills = fillsOutput(states);
    const offered = { width: size.width || this.#ownSize.width, height: size.height || this.#ownSize.height };
    const exact = states.includes('fullscreen') && !this.#sizesItself;
    this.geometry = geometry.rectOf(
      exact ? offered : this.#constrain(offered, !fills && !geometry.isEmpty(size)),
    );
    if (!fills) this.#ownSize = this.geometry;
    this.#states = stateAtoms(this.window.session.x, states, this.requested);
  }

  #constrain(size: Size, stepped = false): Size {
    const { overrideRedirect, rect, hints } = this.window;
    return overrideRedirect ? rect : constrain(size, hints.size, stepped);
  }

  /** X clients place their menus, and the server finds the pointer's window, by where the window is on the root. */
  #follow(): void {
    if (geometry.samePoint(this.#position, this.#place)) return;
    this.#position = this.#place;
    this.#announce();
    this.#readiness.reset();
  }

  get #place(): PointIn<'global'> {
    return rounded(this.view.toGlobal.point(geometry.ORIGIN));
  }

  #send(): void {
    const { window } = this;
    const { x } = window.session;
    if (window.overrideRedirect) return;
    if (!this.#compositor.desktop.isMapped(this)) this.#anticipate();
    window.rect = geometry.rectOf(this.geometry, this.#position);
    x.requests.ConfigureWindow(window.id, { ...window.rect, borderWidth: 0 });
    // The server says nothing if nothing has changed, and a client that has asked is owed an answer.
    const event = { name: 'ConfigureNotify', wid: window.id, wid1: window.id, ...window.rect } as const;
    x.requests.SendEvent(window.id, 0, EventMask.structureNotify, event);
    writeState(x, window.id, this.#states);
  }

  /** A program may read its size and place long before the desktop shows the window, so the layout is asked early. */
  #anticipate(): void {
    const { desktop, outputs } = this.#compositor;
    const output = this.decision.output ?? (this.parent ?? desktop.active)?.decision.output ?? outputs.first;
    if (!output) return;
    this.#adopt(desktop.layout.offer(this, output));
    this.#position = rounded(desktop.layout.place(this, output).position);
  }

  /** The client wants another size or place. The layout has the last word. */
  requestGeometry(wanted: Partial<RectIn<'global'>>): void {
    const { window } = this;
    if (window.phase === 'requested') {
      window.rect = { ...window.rect, ...wanted };
      return;
    }
    this.#ownSize = geometry.rectOf(this.#constrain({ ...this.#ownSize, ...wanted }));
    if (!fillsOutput(this.decision.configuration.states)) this.geometry = geometry.rectOf(this.#ownSize);
    const position =
      'x' in wanted || 'y' in wanted
        ? this.#allowedPosition({ x: wanted.x ?? this.#position.x, y: wanted.y ?? this.#position.y })
        : undefined;
    this.#compositor.desktop.move(this, position ?? this.decision.position);
    this.#announce();
    this.#readiness.reset();
  }

  /** Only a floating window may choose its place, and only where some of it can be seen. */
  #allowedPosition({ x, y }: PointIn<'global'>): PointIn<'global'> | undefined {
    const { desktop, outputs } = this.#compositor;
    const seen = outputs.enabled.some(({ rect }) =>
      geometry.overlaps(rect, geometry.rectOf(this.#ownSize, { x, y })),
    );
    return (this.placesItself || desktop.allows(this, 'move')) && seen ? { x, y } : undefined;
  }

  /** Moves it with the button or finger that is down on it, or with `edges`, resizes it. */
  startDrag(edges: Edges | undefined): void {
    this.#drag.set(dragWindow(this.#compositor, this, edges) ?? this.#drag.value);
  }
}

function fillsOutput(states: Configuration['states']): boolean {
  return states.includes('maximized') || states.includes('fullscreen');
}

/** X has whole coordinates of 16 bits. */
function rounded({ x, y }: PointIn<'global'>): PointIn<'global'> {
  const fit = (value: number): number => geometry.clamp(Math.round(value), -0x8000, 0x7fff);
  return { x: fit(x), y: fit(y) };
}
