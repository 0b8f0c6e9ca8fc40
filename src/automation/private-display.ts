/** A display for one command or one test: its directory, socket, accessibility bus and video, which all end with it. */
import { mkdirSync } from 'node:fs';
import { DisplayServer, type DisplayServerOptions } from '../daemon/display.js';
import { readConfig } from '../daemon/lifecycle.js';
import { displayEnvironment, PrivateDirectory } from '../daemon/session.js';
import { type CommandOptions, definedEntries } from '../exec/child.js';
import { type ErrorCode, WaygateError } from '../sys/errors.js';
import { dispose, Scope } from '../sys/scope.js';
import { claimSocket, type NamedSocket } from '../wire/listener.js';
import type { AccessibilityBus } from './accessibility/bus.js';
import type { Recording } from './recording/video.js';

export interface PrivateDisplayOptions {
  readonly server: Omit<DisplayServerOptions, 'socket' | 'config'>;
  /** The path of the config, and the code of the error when there is none to reload. */
  readonly config?: string;
  readonly noConfig: ErrorCode;
  /** A private directory that the caller keeps. By default, the display makes one. */
  readonly directory?: string;
  /** By default, both are in the private directory. */
  readonly socket?: string;
  readonly runtimeDir?: string;
  /** Changes to the environment of its programs. */
  readonly env?: CommandOptions['env'];
  readonly accessibility?: boolean;
  readonly temporaryHome?: boolean;
}

const XDG_FOLDERS = { CONFIG: '.config', CACHE: '.cache', DATA: '.local/share', STATE: '.local/state' };

/** Makes a home that ends with `scope`, and returns the variables that name them. */
function makeHome(scope: Scope, TMPDIR: string | undefined): CommandOptions['env'] {
  // The runtime directory is small, and is in memory.
  const home = `${scope.use(new PrivateDirectory({ TMPDIR })).path}/home`;
  const env: Record<string, string> = { HOME: home };
  for (const [name, folder] of Object.entries(XDG_FOLDERS))
    mkdirSync((env[`XDG_${name}_HOME`] = `${home}/${folder}`), { recursive: true, mode: 0o700 });
  return env;
}

export class PrivateDisplay implements Disposable {
  /** Only this user can enter it. */
  directory!: string;
  socket!: NamedSocket;
  display!: DisplayServer;
  /** The environment that points a program at the display. */
  env!: CommandOptions['env'];
  accessibility: AccessibilityBus | undefined;
  recording: Recording | undefined;
  /** What is put in it ends before the display does. */
  readonly scope = new Scope();

  private constructor(private readonly options: PrivateDisplayOptions) {}

  static async open(options: PrivateDisplayOptions): Promise<PrivateDisplay> {
    const inherited = { ...process.env };
    const config = await readConfig(options.config);
    using unfinished = new Scope();
    const self = unfinished.use(new PrivateDisplay(options));
    const { scope } = self;
    const directory = (self.directory = options.directory ?? scope.use(new PrivateDirectory(inherited)).path);
    const home = options.temporaryHome ? makeHome(scope, inherited.TMPDIR) : {};
    const { runtimeDir = directory, socket: name = `${directory}/wayland-0` } = options;
    const socket = (self.socket = scope.use(claimSocket(name, runtimeDir)));
    self.display = scope.use(await DisplayServer.open({ ...options.server, socket, config }));
    const env = {
      ...displayEnvironment(inherited, socket.name, runtimeDir),
      ...self.display.environment,
      ...home,
      ...options.env,
    };
    if (options.accessibility) {
      const { AccessibilityBus } = await import('./accessibility/bus.js');
      self.accessibility = scope.use(await AccessibilityBus.start(directory, env));
    }
    self.env = { ...env, ...self.accessibility?.environment };
    self.display.launchEnvironment = Object.fromEntries(
      definedEntries({ ...home, ...self.accessibility?.environment }),
    );
    unfinished.move();
    return self;
  }

  /** Resolves once the video has its first frame. */
  async record(path: string): Promise<void> {
    const { Recording } = await import('./recording/video.js');
    this.recording = this.scope.use(await Recording.start(this.display, path));
  }

  readonly reload = async (): Promise<void> => {
    const config = await readConfig(this.options.config);
    if (this.scope.disposed) throw new WaygateError('testing.closed', 'The display has been closed.');
    if (!config) throw new WaygateError(this.options.noConfig, 'The display was started without a config.');
    this.display.reload(config);
  };

  [Symbol.dispose](): void {
    dispose(this.scope);
  }
}
