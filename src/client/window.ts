/** An xdg-shell toplevel: the size and scale that it should have, and when it should draw. */
import { type Rect, rectOf, sameSize, type Size } from '../graphics/geometry.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { readWords } from './abi.js';
import type { DisplayConnection } from './connection.js';
import { WpFractionalScaleManagerV1 } from './generated/fractional-scale-v1.js';
import { type WpViewport, WpViewporter } from './generated/viewporter.js';
import { type WlBuffer, WlCompositor, WlOutput, type WlSurface } from './generated/wayland.js';
import { ZxdgDecorationManagerV1, ZxdgToplevelDecorationV1 } from './generated/xdg-decoration-unstable-v1.js';
import { type XdgSurface, XdgToplevel, XdgWmBase } from './generated/xdg-shell.js';

export interface WindowOptions {
  readonly title: string;
  readonly appId: string;
  /** The size in logical pixels that is used if the compositor does not choose one. */
  readonly size: Size;
  readonly fullscreen?: boolean;
  /** The default is the scale that the compositor prefers. */
  readonly scale?: number;
}

/** What one frame is drawn for. Drawing takes time, so a frame keeps the state that it began with. */
export interface WindowState {
  /** In logical pixels. */
  readonly size: Size;
  readonly scale: number;
  /** The size of the buffer. */
  readonly pixels: Size;
  /** Whether the window may choose another size. */
  readonly floating: boolean;
  /** The serial of the configure event that led to this state. */
  readonly serial: number;
}

const { maximized, fullscreen, tiledLeft, tiledRight, tiledTop, tiledBottom } = XdgToplevel.State;
const SIZE_FIXING_STATES: readonly number[] = [
  maximized,
  fullscreen,
  tiledLeft,
  tiledRight,
  tiledTop,
  tiledBottom,
];

export class ClientWindow implements Disposable {
  readonly surface: WlSurface;
  /** `state` or `ready` has changed. */
  readonly changed = new Signal();
  readonly closeRequested = new Signal();
  readonly #scope: Scope;
  readonly #xdgSurface: XdgSurface;
  readonly #viewport: WpViewport | undefined;
  readonly #frameCallback = new Slot();
  readonly #fixedScale: number | undefined;
  #preferredScale = 1;
  #floatingSize: Size;
  #state: WindowState | undefined;
  #presented: WindowState | undefined;

  /** Resolves once the compositor has configured it. It appears with its first frame. */
  static async open(connection: DisplayConnection, options: WindowOptions): Promise<ClientWindow> {
    const window = new ClientWindow(connection, options);
    await connection.until(window.changed, () => window.#state !== undefined);
    return window;
  }

  private constructor(connection: DisplayConnection, options: WindowOptions) {
    using scope = new Scope();
    const shell = scope.use(connection.bind(XdgWmBase, 2));
    shell.listen({ ping: (serial) => shell.pong(serial) });
    this.#fixedScale = options.scale;
    this.#floatingSize = options.size;
    this.surface = scope.use(scope.use(connection.bind(WlCompositor, 4)).createSurface());
    this.#xdgSurface = scope.use(shell.getXdgSurface(this.surface));
    const toplevel = scope.use(this.#xdgSurface.getToplevel());
    toplevel.setTitle(options.title);
    toplevel.setAppId(options.appId);
    if (options.fullscreen) toplevel.setFullscreen(null);
    this.#followConfigures(toplevel);

    const decorations = connection.tryBind(ZxdgDecorationManagerV1, 1);
    if (decorations) {
      const decoration = scope.use(scope.use(decorations).getToplevelDecoration(toplevel));
      decoration.setMode(ZxdgToplevelDecorationV1.Mode.serverSide);
    }
    const viewporter = connection.tryBind(WpViewporter, 1);
    this.#viewport = viewporter && scope.use(scope.use(viewporter).getViewport(this.surface));
    if (options.scale === undefined) this.#followScale(connection, scope);
    scope.use(this.#frameCallback);
    this.surface.commit();
    this.#scope = scope.move();
  }

  get state(): WindowState {
    return this.#state!;
  }

  /** Whether the compositor is waiting for a frame in the current state. */
  get outdated(): boolean {
    return this.#presented !== this.#state;
  }

  /** Whether it is a good time for a frame. It never is while the window is hidden. */
  get ready(): boolean {
    return this.outdated || !this.#frameCallback.value;
  }

  /** Call this only while the window is floating. */
  resize(size: Size): void {
    this.#floatingSize = size;
    this.#update({ ...this.state, size });
  }

  /** Shows `buffer`, which was drawn for `state`. `damage` is in its pixels, and all of them if left out. */
  present(buffer: WlBuffer, state: WindowState, damage?: readonly Rect[]): void {
    const { surface } = this;
    const before = this.#presented;
    this.#presented = state;
    if (state.serial !== before?.serial) this.#xdgSurface.ackConfigure(state.serial);
    if (state !== before) {
      if (this.#viewport) this.#viewport.setDestination(state.size.width, state.size.height);
      else surface.setBufferScale(state.scale);
    }
    surface.attach(buffer, 0, 0);
    const changed =
      damage && before && sameSize(before.pixels, state.pixels) ? damage : [rectOf(state.pixels)];
    for (const { x, y, width, height } of changed) surface.damageBuffer(x, y, width, height);
    const done = (): void => {
      this.#frameCallback.set(undefined);
      this.changed.emit();
    };
    this.#frameCallback.set(surface.frame().listen({ done }));
    surface.commit();
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }

  #followConfigures(toplevel: XdgToplevel): void {
    let pending = { size: this.#floatingSize, floating: true };
    toplevel.listen({
      configure: (width, height, states) => {
        const own = this.#floatingSize;
        const size = { width: width > 0 ? width : own.width, height: height > 0 ? height : own.height };
        pending = { size, floating: !readWords(states).some((state) => SIZE_FIXING_STATES.includes(state)) };
        if (pending.floating) this.#floatingSize = size;
      },
      close: () => this.closeRequested.emit(),
    });
    this.#xdgSurface.listen({ configure: (serial) => this.#update({ ...pending, serial }) });
  }

  /** Uses the compositor's fractional scale, or else the highest scale of the outputs that the window is on. */
  #followScale(connection: DisplayConnection, scope: Scope): void {
    const prefer = (scale: number): void => {
      if (scale === this.#preferredScale || !(scale > 0)) return;
      this.#preferredScale = scale;
      if (this.#state) this.#update(this.#state);
    };
    const fractional = this.#viewport && connection.tryBind(WpFractionalScaleManagerV1, 1);
    if (fractional) {
      const scale = scope.use(scope.use(fractional).getFractionalScale(this.surface));
      scale.listen({ preferredScale: (in120ths) => prefer(in120ths / 120) });
      return;
    }

    const scales = new Map<WlOutput, number>();
    const entered = new Set<WlOutput>();
    // A window that is on no output keeps its scale, for when it comes back.
    const review = (): void => prefer(Math.max(...[...entered].map((output) => scales.get(output) ?? 1)));
    const follow = (output: WlOutput, outputScope: Scope): void => {
      output.listen({ scale: (factor) => scales.set(output, factor), done: review });
      outputScope.defer(() => [scales, entered].forEach((outputs) => outputs.delete(output)));
    };
    scope.use(connection.bindEach(WlOutput, 3, follow));
    this.surface.listen({
      enter: (output) => entered.add(output) && review(),
      leave: (output) => entered.delete(output) && review(),
    });
  }

  #update({ size, floating, serial }: Omit<WindowState, 'scale' | 'pixels'>): void {
    const wanted = this.#fixedScale ?? this.#preferredScale;
    const scale = this.#viewport ? wanted : Math.ceil(wanted);
    const side = (logical: number): number => Math.max(Math.round(logical * scale), 1);
    this.#state = {
      size,
      scale,
      pixels: { width: side(size.width), height: side(size.height) },
      floating,
      serial,
    };
    this.changed.emit();
  }
}
