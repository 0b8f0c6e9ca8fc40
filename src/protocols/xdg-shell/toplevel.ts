/** xdg_toplevel: a `Window` that passes a client's requests to the desktop, and the desktop's decisions back. */
import { Buffered } from '../../compositor/commit.js';
import type { Compositor } from '../../compositor/compositor.js';
import type { Surface } from '../../compositor/surface.js';
import { View } from '../../compositor/view.js';
import type { Desktop } from '../../compositor/windows/desktop.js';
import { dragWindow, type Edges } from '../../compositor/windows/interactive.js';
import {
  type Configuration,
  fullscreenOn,
  generationsBelow,
  lineOf,
  Window,
} from '../../compositor/windows/window.js';
import { add, NO_SIZE, rectOf, sameRect, sameSize, type Size } from '../../graphics/geometry.js';
import { Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { words } from '../../wire/codec.js';
import type { WlOutput, WlSeat } from '../../wire/generated/wayland.js';
import { XdgToplevel, type XdgToplevelRequests } from '../../wire/generated/xdg-shell.js';
import { LIMITS } from '../../wire/limits.js';
import { outputOf } from '../wl-output.js';
import { type XdgRole, XdgShellSurface } from './surface.js';

const { ResizeEdge, State, WmCapabilities } = XdgToplevel;
const CAPABILITIES = ['maximize', 'fullscreen', 'minimize'] as const;

interface SizeLimits {
  readonly min: Size;
  readonly max: Size;
}

export class Toplevel extends Window implements XdgToplevelRequests, XdgRole {
  /** The client is destroying it. Listeners throw protocol errors. */
  readonly destroying = new Signal();
  readonly surface: Surface;
  readonly view: View;
  title = '';
  appId = '';
  minSize = NO_SIZE;
  maxSize = NO_SIZE;
  readonly splash = false;
  readonly #desktop: Desktop;
  #limits: Buffered<SizeLimits>;
  readonly #drag = new Slot();
  readonly #foreignParent = new Slot();
  #sent: Configuration | undefined;

  constructor(
    readonly resource: XdgToplevel,
    private readonly xdg: XdgShellSurface,
    private readonly compositor: Compositor,
  ) {
    super();
    this.#desktop = compositor.desktop;
    this.surface = xdg.surface;
    this.view = new View(xdg.surface, () => this.#desktop.focus(this.#desktop.modalOf(this), 'pressed'));
    this.#limits = this.#noLimits();
    resource.implement(this).scope.use(xdg.surface.committing.on(() => this.#checkLimits()));
    const allowed = CAPABILITIES.filter((capability) => this.#desktop.allows(this, capability));
    resource.sendWmCapabilities(words(allowed.map((capability) => WmCapabilities[capability])));
  }

  /** Unset unless the surface has this role now. */
  static of({ shell }: Surface): Toplevel | undefined {
    return shell instanceof XdgShellSurface && shell.role instanceof Toplevel ? shell.role : undefined;
  }

  get pid(): number {
    return this.resource.client.access.credentials.pid;
  }

  get ready(): boolean {
    return this.xdg.ready;
  }

  ping(answered: () => void): Disposable {
    return this.xdg.ping(answered);
  }

  initialCommit(): void {
    this.#adoptState();
    this.#desktop.add(this);
  }

  commitContent(onlyPixels: boolean): void {
    if (onlyPixels) return this.#desktop.update(this, false);
    const { minSize, maxSize, geometry } = this;
    this.#adoptState();
    // A subsurface that starts to stick out widens a geometry that was never set, and must not move the surface.
    const { position } = this.decision;
    const shift = { x: this.geometry.x - geometry.x, y: this.geometry.y - geometry.y };
    if (position && !this.xdg.hasGeometry && this.#desktop.isMapped(this))
      this.#desktop.setPosition(this, add(position, shift));
    const sameLimits = sameSize(minSize, this.minSize) && sameSize(maxSize, this.maxSize);
    this.#desktop.update(this, !sameLimits || !sameRect(geometry, this.geometry));
  }

  unmap(): void {
    this.#drag.set(undefined);
    this.#foreignParent.set(undefined);
    this.#sent = undefined;
    this.#desktop.unmap(this);
    // One that can be mapped again starts afresh. One that has gone keeps its name, for messages about it.
    if (this.xdg.role !== this) return;
    this.title = this.appId = '';
    this.#limits = this.#noLimits();
  }

  configure(configuration: Configuration, force: boolean): void {
    const [sent, { size, bounds, states }] = [this.#sent, configuration];
    const sameBounds = sent && sameSize(sent.bounds, bounds);
    // Going from a size to a free choice is no news to a client that has taken that size.
    const sameOffer =
      sent &&
      String(sent.states) === String(states) &&
      (sameSize(sent.size, size) || (sameSize(size, NO_SIZE) && this.#desktop.allows(this, 'resize')));
    this.#sent = configuration;
    if (sameBounds && sameOffer && !force) return;
    if (!sameBounds) this.resource.sendConfigureBounds(bounds.width, bounds.height);
    this.resource.sendConfigure(size.width, size.height, words(states.map((state) => State[state])));
    this.xdg.configure(rectOf(size));
  }

  close(): void {
    this.resource.sendClose();
  }

  /** Sends the configuration again, to end a sequence that an extension has begun. */
  reconfigure(): void {
    this.#desktop.arrange(this, true);
  }

  destroy(): void {
    this.destroying.emit();
  }

  setParent(resource: XdgToplevel | null): void {
    this.#setParent(resource?.owner(Toplevel));
  }

  /** Takes a parent that may be another client's, until `ended` fires or another parent is set. */
  setForeignParent(parent: Toplevel, ended: Signal): void {
    if (this.#setParent(parent))
      this.#foreignParent.set(ended.on(() => this.#desktop.setParent(this, undefined)));
  }

  /** Returns false if it is ignored, because other clients' windows make the line too long: that is no fault of this one. */
  #setParent(parent: Toplevel | undefined): boolean {
    const line = lineOf(parent);
    const own = line.filter(({ surface }) => surface.client === this.surface.client);
    const room = LIMITS.nesting - generationsBelow(this);
    if (line.includes(this))
      throw this.resource.error(XdgToplevel.Error.invalidParent, 'a window cannot be its own ancestor');
    if (own.length > room) throw this.resource.client.limitError(`dialogs more than ${LIMITS.nesting} deep`);
    if (line.length > room) return false;
    this.#foreignParent.set(undefined);
    this.#desktop.setParent(this, parent && this.#desktop.isMapped(parent) ? parent : undefined);
    return true;
  }

  setTitle(title: string): void {
    this.title = title;
    this.changed.emit();
  }

  setAppId(appId: string): void {
    this.appId = appId;
    this.changed.emit();
  }

  // There is no window menu, as wm_capabilities says.
  showWindowMenu(): void {}

  move(_seat: WlSeat, serial: number): void {
    this.#drag.set(dragWindow(this.compositor, this, undefined, serial) ?? this.#drag.value);
  }

  resize(_seat: WlSeat, serial: number, edge: number): void {
    if (!Object.values<number>(ResizeEdge).includes(edge))
      throw this.resource.error(XdgToplevel.Error.invalidResizeEdge, `there is no edge ${edge}`);
    const has = (side: keyof Edges): boolean => (edge & ResizeEdge[side]) !== 0;
    const edges = { left: has('left'), right: has('right'), top: has('top'), bottom: has('bottom') };
    this.#drag.set(dragWindow(this.compositor, this, edges, serial) ?? this.#drag.value);
  }

  setMaxSize(width: number, height: number): void {
    this.#limits.pending = { ...this.#limits.pending, max: this.#limit(width, height) };
  }

  setMinSize(width: number, height: number): void {
    this.#limits.pending = { ...this.#limits.pending, min: this.#limit(width, height) };
  }

  setMaximized(): void {
    this.#desktop.request(this, { maximized: true });
  }

  unsetMaximized(): void {
    this.#desktop.request(this, { maximized: false });
  }

  setFullscreen(output: WlOutput | null): void {
    this.#desktop.request(this, fullscreenOn(outputOf(output), this));
  }

  unsetFullscreen(): void {
    this.#desktop.request(this, { fullscreen: false });
  }

  setMinimized(): void {
    if (this.#desktop.allows(this, 'minimize')) this.#desktop.request(this, { minimized: true });
  }

  #noLimits(): Buffered<SizeLimits> {
    return new Buffered(this.surface, 'size limits', { min: NO_SIZE, max: NO_SIZE });
  }

  #limit(width: number, height: number): Size {
    if (width < 0 || height < 0)
      throw this.resource.error(XdgToplevel.Error.invalidSize, `${width}x${height} is no limit for a size`);
    return { width, height };
  }

  #checkLimits(): void {
    const { min, max } = this.#limits.pending;
    if (min.width > (max.width || Infinity) || min.height > (max.height || Infinity))
      throw this.resource.error(XdgToplevel.Error.invalidSize, 'the minimum size is larger than the maximum');
  }

  #adoptState(): void {
    const { min, max } = this.#limits.current;
    this.minSize = min;
    this.maxSize = max;
    this.geometry = this.xdg.geometry;
  }
}
