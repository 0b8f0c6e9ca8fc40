/** A whole display: the server, the compositor, the gate, a renderer and a backend, put together. */
import type { BackendHost } from '../backend/backend.js';
import { Compositor } from '../compositor/compositor.js';
import { keepForemost } from '../compositor/foremost.js';
import type { CaptureOptions, Output } from '../compositor/output.js';
import type { LayoutName } from '../compositor/windows/layout.js';
import { Gate, type GateOptions } from '../exec/gate.js';
import type { Canvas, Pixels } from '../graphics/canvas.js';
import type { RendererName } from '../graphics/renderer-names.js';
import { type Config, NO_CONFIG } from '../policy/rules.js';
import { offerProtocols } from '../protocols/index.js';
import { RendererSource } from '../render/source.js';
import type { Clock } from '../sys/clock.js';
import { messageOf, WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { dispose, Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { Grant } from '../wire/access.js';
import type { NamedSocket } from '../wire/listener.js';
import type { Server } from '../wire/server.js';
import { Bindings } from './bindings.js';
import { offerDmabuf } from './dmabuf.js';
import { acceptClients, createServer } from './server.js';
import { PrivateDirectory } from './session.js';
import { Settings } from './settings.js';
import { superviseServices } from './supervision.js';

export type StartBackend = (host: BackendHost, renderers: RendererSource) => Disposable | Promise<Disposable>;

export interface DisplayServerOptions {
  /** The display takes over the socket's fd. The caller still removes its files. */
  readonly socket: NamedSocket;
  readonly backend: StartBackend;
  readonly layout: LayoutName;
  readonly renderer: RendererName;
  readonly gpu?: number;
  readonly validate?: boolean;
  /** The grants of every client that is not sandboxed. */
  readonly grants?: readonly Grant[];
  readonly config?: Config;
  /** Whether X11 programs can connect too, with the display's `environment`. */
  readonly x11?: boolean;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Disposing it kills the programs that its gate has launched: `gate.stop` first lets them end in good order. */
export class DisplayServer implements Disposable {
  /** The backend cannot go on. */
  readonly stopped = new Signal<[error?: Error]>();
  readonly server: Server;
  readonly renderers: RendererSource;
  readonly compositor: Compositor;
  readonly bindings: Bindings;
  gate!: Gate;
  /** What programs need on top of `displayEnvironment`. */
  environment: Readonly<Record<string, string>> = {};
  /** More variables for the programs that the gate starts as the daemon's own user. */
  launchEnvironment: Readonly<Record<string, string>> = {};
  readonly #scope = new Scope();
  readonly #canvases = new WeakMap<Output, Canvas>();
  readonly #settings: Settings;
  #x11Key = false;

  private constructor({ layout, renderer, gpu, validate = false, grants, clock, log }: DisplayServerOptions) {
    this.renderers = this.#scope.use(
      new RendererSource({ renderer, gpu, validate, log: log.child('Render') }),
    );
    this.server = createServer(log, grants);
    const createCanvas = (): Canvas => this.renderers.createCanvas();
    this.compositor = this.#scope.use(
      new Compositor({ server: this.server, clock, log, layout, createCanvas }),
    );
    this.compositor.outputs.added.on((output, lifetime) =>
      this.#canvases.set(output, lifetime.use(createCanvas())),
    );
    offerProtocols(this.compositor);
    this.bindings = this.#scope.use(
      new Bindings(this.compositor.seat, (binding) => void this.gate.launchBound(binding)),
    );
    this.#settings = this.#scope.use(
      new Settings(this.compositor, ({ pid, surface }) => this.gate.launchOf(pid, surface.client)),
    );
  }

  /** Resolves once clients can connect. */
  static async open(options: DisplayServerOptions): Promise<DisplayServer> {
    const { socket, config, clock, log } = options;
    using unfinished = new Scope();
    const display = unfinished.use(new DisplayServer(options));
    const { server, renderers, compositor } = display;
    const scope = display.#scope;

    const settings = display.#settings;
    settings.apply(config ?? NO_CONFIG);
    // Nobody else can be listening yet.
    let stoppedEarly: Error | undefined;
    using _early = display.stopped.on(
      (error) =>
        (stoppedEarly =
          error ?? new WaygateError('daemon.closed', 'The display was closed while it started.')),
    );
    const host: BackendHost = {
      clock,
      log,
      addScreen: (screen, scale) => compositor.outputs.plug(screen, scale),
      input(event) {
        try {
          const adjusted = settings.adjust(event);
          if (adjusted) compositor.seat.input(adjusted);
        } catch (error) {
          // The first key opens a library, for which the daemon may be out of fds.
          log.error(`An input event was lost. ${messageOf(error)}`);
        }
      },
      shortcutsInhibited: () => !settings.vtSwitching || compositor.seat.shortcutsInhibited,
      keyboardLights: () => compositor.seat.lights,
      stop: (error) => display.stopped.emit(error),
    };
    scope.use(await options.backend(host, renderers));
    scope.use(await offerDmabuf(compositor, renderers));
    if (stoppedEarly) throw stoppedEarly;
    settings.warnOfMissingOutputs();
    scope.use(server);
    display.#x11Key = config?.kiosk.x11 ?? false;
    let x11: GateOptions['x11'];
    if (options.x11 || config?.kiosk.x11) {
      const { RootlessDisplay } = await import('../xwayland/rootless.js');
      const { path } = scope.use(new PrivateDirectory(process.env));
      const rootless = scope.use(new RootlessDisplay(compositor, path));
      display.environment = rootless.environment;
      x11 = (uid) => rootless.environmentFor(uid);
    }
    const variables: typeof x11 = (uid) => ({
      ...(uid === process.geteuid!() && display.launchEnvironment),
      ...x11?.(uid),
    });
    display.gate = scope.use(new Gate({ server, config, log, clock, socket, x11: variables }));
    display.gate.questions.shown.on((isAsking, lifetime) => keepForemost(compositor, isAsking, lifetime));
    scope.use(superviseServices(compositor, display.gate.services));
    display.bindings.set(config?.bindings ?? []);
    scope.use(acceptClients(server, socket));
    unfinished.move();
    return display;
  }

  /** The outputs that the config puts windows on, and that are not connected. */
  get missingOutputs(): string[] {
    return this.#settings.missingOutputs;
  }

  /** If it throws, nothing has changed. */
  reload(config: Config): void {
    this.gate.services.checkUpdate(config.services);
    if (config.kiosk.x11 !== this.#x11Key)
      this.compositor.log.warn('A change of x11 takes effect at the next start.');
    this.#settings.apply(config);
    this.#settings.warnOfMissingOutputs();
    this.gate.reload(config);
    this.bindings.set(config.bindings);
  }

  /** Turns the screen of that name on or off, or else all of them. Input does not turn them on again. */
  setScreenPower(on: boolean, output?: string): void {
    this.#settings.blanking.setPower(on, output);
  }

  /** Composes what `output` shows, the way up that a viewer sees it, and lends the pixels to `read`. */
  async capture<T>(
    read: (pixels: Pixels) => T,
    output = this.compositor.outputs.first,
    options: Partial<CaptureOptions> = {},
  ): Promise<T> {
    if (!output?.enabled) throw new WaygateError('daemon.no-output', 'There is no output to capture.');
    return this.#canvases
      .get(output)!
      .paint(() => output.drawList({ cursor: false, upright: true, ...options }), read);
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
