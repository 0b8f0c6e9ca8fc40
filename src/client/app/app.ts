/** The app loop: a window, a GPU, and a function that draws each frame. */
import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Commands, Draw, Gpu, RenderOptions, Texture } from '../../gpu/index.js';
import { sameSize } from '../../graphics/geometry.js';
import { systemClock as clock } from '../../sys/clock.js';
import { disposed, WaygateError } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { DisplayConnection } from '../connection.js';
import { ClientWindow } from '../window.js';
import { Benchmark } from './benchmark.js';
import { type AppEvents, AppInput } from './input.js';
import { type AppOptions, resolveOptions } from './options.js';
import { DebugOverlay, type Overlay } from './overlay.js';
import type { FrameTarget, Targets } from './targets.js';
import { Timeline } from './timeline.js';

/** What the function that draws a frame is given. */
export interface Frame {
  /** A `bgra8srgb` texture that holds some earlier frame. The window is opaque, whatever its alpha. */
  readonly target: Texture;
  /** Records this frame's work, such as compute programs and render graphs. */
  readonly commands: Commands;
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Pixels to a logical pixel. */
  readonly scale: number;
  /** Counts from 0. */
  readonly index: number;
  /** Seconds since the first frame, without pauses. */
  readonly time: number;
  /** How far `time` has moved since the frame before. */
  readonly delta: number;
  /** Short for `commands.render(target, ...)`. */
  readonly draw: (draws: readonly Draw[], options?: RenderOptions) => void;
  /** Debug widgets, which are drawn over this frame. */
  readonly overlay: Overlay;
}

/**
 * Opens a window and a GPU to draw in it. Call it before anything else that starts Vulkan: Mesa's device-select layer
 * can take `WAYLAND_SOCKET` for itself.
 *
 * @example
 * ```ts
 * import { openApp } from 'waygate/client';
 * import { vec4 } from 'waygate/gpu';
 *
 * using app = await openApp({ title: 'Gradient' });
 * const gradient = app.gpu.renderPipeline({ fragment: ({ uv }) => vec4(uv, 0, 1) }).drawable({});
 * await app.run((frame) => frame.draw([gradient]));
 * ```
 */
export async function openApp(given: AppOptions = {}): Promise<App> {
  const options = resolveOptions(given);
  const name = basename(process.argv[1] ?? 'waygate').replace(/\.[cm]?[jt]s$/, '');
  const { title = name, appId = name, width = 800, height = 600, fullscreen } = options;
  using scope = new Scope();
  const connection = scope.use(await DisplayConnection.open(options.display));
  const window = scope.use(
    await ClientWindow.open(connection, { title, appId, size: { width, height }, fullscreen }),
  );
  const { Targets } = await import('./targets.js');
  const targets = scope.use(await Targets.open(connection, window, options));
  const first = await targets.swapchain.acquire(window.state.pixels);
  targets.swapchain.release(first);
  return new App({ connection, window, targets, scope: scope.move() }, first, options);
}

interface Parts {
  readonly connection: DisplayConnection;
  readonly window: ClientWindow;
  readonly targets: Targets;
  /** Owns the others. */
  readonly scope: Scope;
}

/** A window with a GPU and a frame loop. `openApp()` makes one. */
export class App implements Disposable {
  /** The device that draws the window. It ends with the app. */
  readonly gpu: Gpu;
  readonly #parts: Parts;
  readonly #options: AppOptions;
  readonly #timeline: Timeline;
  readonly #events: { [Type in keyof AppEvents]: Signal<[AppEvents[Type]]> } = {
    key: new Signal(),
    pointer: new Signal(),
    button: new Signal(),
    scroll: new Signal(),
    touch: new Signal(),
    resize: new Signal(),
  };
  /** Whatever the loop waits for may have happened. */
  readonly #changed = new Signal();
  readonly #overlay = new DebugOverlay();
  #latest: FrameTarget;
  #index = 0;
  #redrawWanted = false;
  #running = false;
  #closing = false;
  #failure: { error: unknown } | undefined;
  #screenshots: { resolve(png: Promise<Uint8Array>): void; reject(error: Error): void }[] = [];

  /** @internal */
  constructor(parts: Parts, first: FrameTarget, options: AppOptions) {
    const { connection, window, targets, scope } = parts;
    this.gpu = targets.gpu;
    this.#parts = parts;
    this.#options = options;
    this.#latest = first;
    this.#timeline = new Timeline(options.step);
    this.#timeline.paused = options.paused ?? false;
    scope.use(new AppInput(connection, window, (type, event) => this.#emit(type, event)));
    window.closeRequested.on(() => this.close());
    for (const signal of [window.changed, targets.swapchain.released]) signal.on(() => this.#changed.emit());
    connection.keepAlive(false);
  }

  /** How the latest frame got to the compositor. */
  get presentation(): 'dma-buf' | 'shm' {
    return this.#latest.kind;
  }

  /** While it is paused time stands still, and a frame is drawn only after an event or `redraw`. */
  get paused(): boolean {
    return this.#timeline.paused;
  }

  set paused(paused: boolean) {
    if (paused === this.paused) return;
    this.#timeline.paused = paused;
    this.redraw();
  }

  /** Calls `listener` for each event of a type. Disposing the result stops the calls. A listener that throws ends `run` with its error. */
  on<Type extends keyof AppEvents>(type: Type, listener: (event: AppEvents[Type]) => void): Disposable {
    if (Object.hasOwn(this.#events, type) && typeof listener === 'function')
      return this.#events[type].on(listener);
    const types = Object.keys(this.#events).join(', ');
    throw new WaygateError('client.bad-argument', `on() takes one of ${types} and then a function.`);
  }

  /** Asks for one more frame. Only a paused app needs this. */
  redraw(): void {
    this.#redrawWanted = true;
    this.#changed.emit();
  }

  /** The next frame that `run` draws, as a PNG file. */
  screenshot(): Promise<Uint8Array> {
    if (this.#closing) return Promise.reject(closedEarly());
    this.redraw();
    return new Promise((resolve, reject) => this.#screenshots.push({ resolve, reject }));
  }

  /** Ends `run` after the frame that it is drawing. */
  close(): void {
    this.#closing = true;
    this.#changed.emit();
  }

  /** Calls `draw` for each frame until the app is closed. Rejects if it throws, or if the compositor goes away. */
  async run(draw: (frame: Frame) => void): Promise<void> {
    const { connection, scope } = this.#parts;
    if (scope.disposed) throw disposed('An app');
    if (this.#running) throw new WaygateError('client.bad-argument', 'An app runs only once.');
    if (typeof draw !== 'function') throw new WaygateError('client.bad-argument', 'run() takes a function.');
    this.#running = true;
    connection.keepAlive(true);
    try {
      await this.#loop(draw);
      await connection.roundtrip();
    } catch (error) {
      if (!scope.disposed) throw error;
    } finally {
      connection.keepAlive(false);
      this.#stop();
    }
  }

  /** Closes the window, and frees the GPU. */
  [Symbol.dispose](): void {
    this.#stop();
    dispose(this.#parts.scope);
  }

  #stop(): void {
    this.close();
    for (const screenshot of this.#screenshots.splice(0)) screenshot.reject(closedEarly());
  }

  #emit<Type extends keyof AppEvents>(type: Type, event: AppEvents[Type]): void {
    try {
      if (!this.#overlay.takes(type, event)) this.#events[type].emit(event);
      this.redraw();
    } catch (error) {
      this.#failure ??= { error };
      this.close();
    }
  }

  async #loop(draw: (frame: Frame) => void): Promise<void> {
    const { connection, window, targets } = this.#parts;
    const { benchmark: report, screenshot, maxFps, frames = Infinity } = this.#options;
    const { warmUp = 1, duration = report && frames === Infinity ? 10 : Infinity } = this.#options;
    const start = clock.now() + (report ? 1000 * warmUp : 0);
    const benchmark = report ? new Benchmark(start) : undefined;
    const end = start + 1000 * duration;
    using _deadline = duration < Infinity ? clock.after(end - clock.now(), () => this.close()) : undefined;

    // A count of frames must come to its end, paused or not.
    const wanted = (): boolean => !this.paused || this.#redrawWanted || window.outdated || frames < Infinity;
    const due = (): boolean => !targets.swapchain.exhausted && (!!benchmark || (window.ready && wanted()));
    let earliest = -Infinity;
    while (this.#index < frames) {
      await this.#sleepUntil(earliest);
      await connection.until(this.#changed, () => this.#closing || due());
      if (this.#closing) break;
      // A frame that is a little late does not delay the rest.
      if (maxFps) earliest = Math.max(earliest, clock.now() - 250 / maxFps) + 1000 / maxFps;
      await this.#frame(draw);
      benchmark?.presented(clock.now());
    }

    if (this.#failure) throw this.#failure.error;
    const { size, kind: presentation, texture } = this.#latest;
    if (screenshot && this.#index === 0) throw closedEarly();
    if (screenshot) await writeFile(screenshot, await texture.png());
    if (report)
      await writeFile(report, benchmark!.report({ device: this.gpu.info.name, presentation, ...size }));
  }

  async #sleepUntil(time: number): Promise<void> {
    let late = clock.now() >= time;
    if (late) return;
    using _ = clock.after(time - clock.now(), () => {
      late = true;
      this.#changed.emit();
    });
    await this.#parts.connection.until(this.#changed, () => this.#closing || late);
  }

  async #frame(draw: (frame: Frame) => void): Promise<void> {
    const { window, targets } = this.#parts;
    const { state } = window;
    const { pixels, scale } = state;
    if (this.#index > 0 && !sameSize(pixels, this.#latest.size)) this.#emit('resize', { ...pixels, scale });
    const image = await targets.swapchain.acquire(pixels);
    const target = image.texture;
    this.#latest = image;
    this.#redrawWanted = false;
    const requested = this.#screenshots.length;
    await image.draw(() =>
      this.gpu.submit((commands) => {
        const [overlay, now] = [this.#overlay, clock.now()];
        overlay.begin(now, scale);
        const result = draw({
          ...pixels,
          ...this.#timeline.advance(now),
          target,
          commands,
          scale,
          index: this.#index++,
          draw: (draws, options) => commands.render(target, draws, options),
          overlay,
        });
        if (overlay.end()) this.redraw();
        targets.overlayPainter.paint(commands, target, overlay.boxes);
        // `submit` refuses the promise of an async function.
        return result;
      }),
    );
    for (const screenshot of this.#screenshots.splice(0, requested)) screenshot.resolve(target.png());
    window.present(image.buffer, state);
  }
}

function closedEarly(): WaygateError {
  return new WaygateError('client.closed', 'The app closed before it drew the frame for a screenshot.');
}
