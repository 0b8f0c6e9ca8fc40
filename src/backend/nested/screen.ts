/** A screen whose frames go to a window, at the pace of the compositor that shows it. */
import type { ShmImage } from '../../client/shm-image.js';
import type { WindowSwapchain } from '../../client/swapchain.js';
import type { ClientWindow } from '../../client/window.js';
import type { Canvas, Pixels } from '../../graphics/canvas.js';
import { DamageTracker } from '../../graphics/damage.js';
import type { DrawList } from '../../graphics/draw-list.js';
import { pixelBytes, XRGB8888 } from '../../graphics/format.js';
import { NO_SIZE, rectOf, sameSize, type Size } from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { copyRows, rowsAt } from '../../graphics/rows.js';
import type { Presentation, Screen, ScreenState } from '../../graphics/screen.js';
import { err, type Result, WaygateError } from '../../sys/errors.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { BackendHost } from '../backend.js';
import { HeadlessScreen } from '../headless.js';

interface HostWindow {
  readonly window: ClientWindow;
  readonly swapchain: WindowSwapchain<ShmImage>;
  readonly canvas: Canvas;
}

interface Frame {
  readonly list: DrawList;
  readonly done: (presentation?: Presentation) => void;
}

/** A hidden window gets no frame callbacks. Its clients get one at this interval, in milliseconds, so that none hangs. */
const HIDDEN_PERIOD = 80;

export function logicalSize({ width, height }: Size, scale: number): Size {
  return { width: Math.ceil(width / scale), height: Math.ceil(height / scale) };
}

export class NestedScreen implements Screen, Disposable {
  readonly name = 'WL-1';
  readonly make = 'waygate';
  readonly model = 'nested';
  readonly physicalSize = NO_SIZE;
  readonly modes = [];
  readonly changed = new Signal();
  readonly frame = new Signal();
  readonly #scope = new Scope();
  readonly #hiddenTimer = this.#scope.use(new Slot());
  /** Holds the mode, and keeps frames from coming faster than its refresh rate. */
  readonly #vblanks: HeadlessScreen;
  readonly #damage = new DamageTracker();
  /** For each image, the region in which it differs from the latest frame. */
  readonly #bufferDamage = new WeakMap<ShmImage, Region>();
  #frame: Frame | undefined;
  #on = true;
  #frameRequested = false;
  /** A frame was skipped, so the window shows old content. */
  #skipped = false;
  #painting = false;

  constructor(
    private readonly host: BackendHost,
    private readonly hostWindow: HostWindow,
    refresh: number,
  ) {
    const { window, swapchain } = hostWindow;
    this.#vblanks = this.#scope.use(
      new HeadlessScreen(this.name, { ...window.state.pixels, refresh }, host.clock),
    );
    this.#scope.use(this.#vblanks.frame.on(() => void this.#paint()));
    this.#scope.use(swapchain.released.on(() => this.#schedule()));
    this.#scope.use(window.changed.on(() => this.#followWindow()));
    this.#schedule();
  }

  get state(): ScreenState {
    return { mode: this.#vblanks.state.mode, on: this.#on };
  }

  test(state: ScreenState): Result<void> {
    const { floating, pixels } = this.hostWindow.window.state;
    if (floating || sameSize(state.mode, pixels)) return this.#vblanks.test(state);
    const size = `${pixels.width}x${pixels.height}`;
    return err(
      new WaygateError('backend.bad-mode', `The host compositor keeps this display's window at ${size}.`),
    );
  }

  commit(state: ScreenState): Result<void> {
    const { window } = this.hostWindow;
    const result = this.test(state);
    if (!result.ok) return result;
    this.#vblanks.commit({ mode: state.mode, on: true });
    this.#skipped ||= state.on !== this.#on;
    this.#on = state.on;
    if (sameSize(state.mode, window.state.pixels)) this.#schedule();
    else window.resize(logicalSize(state.mode, window.state.scale));
    return result;
  }

  requestFrame(): void {
    this.#frameRequested = true;
    this.#schedule();
  }

  present(list: DrawList, done: Frame['done']): void {
    this.#frame = { list, done };
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }

  #followWindow(): void {
    const { pixels } = this.hostWindow.window.state;
    if (!sameSize(pixels, this.state.mode)) {
      const result = this.#vblanks.commit({ mode: { ...this.state.mode, ...pixels }, on: true });
      if (!result.ok) return this.host.stop(result.error);
      this.changed.emit();
    }
    this.#schedule();
  }

  #schedule(): void {
    const { window, swapchain } = this.hostWindow;
    if (this.#painting || this.#scope.disposed) return;
    if (window.ready && !swapchain.exhausted) {
      this.#hiddenTimer.set(undefined);
      if (this.#frameRequested || this.#skipped || window.outdated) this.#vblanks.requestFrame();
    } else if (this.#frameRequested && !this.#hiddenTimer.value) {
      this.#hiddenTimer.set(this.host.clock.after(HIDDEN_PERIOD, () => this.#skip()));
    }
  }

  #skip(): void {
    this.#hiddenTimer.set(undefined);
    this.#skipped = true;
    this.#nextFrame().done();
  }

  /** A screen that is disabled or off gets no frame from the compositor, and is black. */
  #nextFrame(): Frame {
    this.#frameRequested = false;
    this.#frame = { list: { size: this.hostWindow.window.state.pixels, items: [] }, done() {} };
    if (this.#on && !this.#scope.disposed) this.frame.emit();
    return this.#frame;
  }

  async #paint(): Promise<void> {
    const { window, swapchain, canvas } = this.hostWindow;
    const { state } = window;
    let frame: Frame | undefined;
    let damage = Region.EMPTY;
    this.#painting = true;
    try {
      const image = await swapchain.acquire(state.pixels);
      // A draw list goes stale, so it is made only when the canvas is ready. After a lost device, this runs again.
      const scene = (): DrawList => {
        frame?.done();
        this.#skipped = false;
        frame = this.#nextFrame();
        damage = damage.cover(this.#damage.advance(frame.list));
        return frame.list;
      };
      const fits = await canvas.paint(scene, (pixels) => this.#copyDamage(image, pixels, damage));
      if (this.#scope.disposed) return;
      if (fits) {
        window.present(image.buffer, state, damage.rects);
        this.#vblanks.present(frame!.list, frame!.done);
        frame = undefined;
      } else {
        // The window has been resized meanwhile, so it is outdated and gets the next frame.
        swapchain.release(image);
      }
    } catch (error) {
      // This leaves `#painting` set, so that nothing more is tried.
      if (!this.#scope.disposed) this.host.stop(error as Error);
      return;
    } finally {
      frame?.done();
    }
    this.#painting = false;
    this.#schedule();
  }

  /** Brings `image` up to date with the frame. Returns false if their sizes differ. */
  #copyDamage(image: ShmImage, { size, stride, bytes }: Pixels, damage: Region): boolean {
    if (this.#scope.disposed || !sameSize(size, image.size)) return false;
    for (const other of this.hostWindow.swapchain.images)
      this.#bufferDamage.set(other, this.#bufferDamage.get(other)?.cover(damage) ?? Region.of(rectOf(size)));
    const step = pixelBytes(XRGB8888);
    for (const rect of this.#bufferDamage.get(image)!.rects)
      copyRows(
        rowsAt({ bytes, stride }, rect, step),
        rowsAt(image, rect, step),
        rect.width * step,
        rect.height,
      );
    this.#bufferDamage.set(image, Region.EMPTY);
    return true;
  }
}
