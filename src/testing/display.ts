/** A display as a test holds it. */
import { basename } from 'node:path';
import {
  clipboardOf,
  clockOf,
  type DisplayClipboard,
  type DisplayKeyboard,
  type DisplayMouse,
  type DisplayTouchscreen,
  type FrameClock,
  keyboardOf,
  mouseOf,
  touchscreenOf,
} from './devices.js';
import {
  Locator,
  type LockScreenQuery,
  type PanelQuery,
  type WindowInfo,
  WindowLocator,
  type WindowQuery,
} from './locator.js';
import { DisplayOutput, type OutputOptions } from './output.js';
import { SpawnedProgram, type SpawnOptions } from './program.js';
import { absolute, checked, type Remote } from './remote.js';
import type { WaitOptions } from './viewable.js';
import { WidgetScope } from './widgets.js';

/** JSON has no `undefined`, so null stands for a variable that is removed. */
function withNulls(env: SpawnOptions['env']): unknown {
  if (typeof env !== 'object' || env === null) return env;
  return Object.fromEntries(Object.entries(env).map(([name, value]) => [name, value ?? null]));
}

/** A private Wayland display, with a keyboard, a mouse and a touch screen. Its screenshots are of its first output. */
export class Display extends WidgetScope implements AsyncDisposable {
  /** Sends keys to whatever has the keyboard focus. */
  readonly keyboard: DisplayKeyboard = keyboardOf(this.remote);
  /** The mouse, at points in global coordinates, where the outputs stand side by side from the left. */
  readonly mouse: DisplayMouse = mouseOf(this.remote);
  /** The touch screen, at points in global coordinates. */
  readonly touch: DisplayTouchscreen = touchscreenOf(this.remote);
  /** Reads and writes the clipboard. */
  readonly clipboard: DisplayClipboard = clipboardOf(this.remote);
  /** Decides when programs may draw their next frame. */
  readonly clock: FrameClock = clockOf(this.remote);
  #env: Readonly<Record<string, string>> | undefined;
  #closed: Promise<void> | undefined;

  /** The test's environment, pointed at this display. Give it to programs that you start in another way than `spawn`. */
  get env(): Record<string, string> {
    return { ...(this.#env ??= this.remote.callSync<Record<string, string>>('env')) };
  }

  /** Starts a program, with no shell and no stdin. It ends with the display at the latest, as does all that it starts. */
  spawn(argv: readonly string[], options: SpawnOptions = {}): SpawnedProgram {
    const { env, cwd } = checked(options);
    const settled = { ...options, env: withNulls(env), cwd: absolute(cwd || '.') };
    return new SpawnedProgram(
      this.remote,
      this.remote.callSync('spawn', { argv }, settled),
      basename(argv[0]!),
    );
  }

  /** The one window that fits `query`, whenever the locator is used. Without a query, it is the only window. */
  window(query: WindowQuery = {}): WindowLocator {
    return new WindowLocator(this.#select('window', query));
  }

  /** The one panel that fits `query`: a layer-shell surface, such as a bar, a launcher or a notification. */
  panel(query: PanelQuery = {}): Locator {
    return new Locator(this.#select('panel', query));
  }

  /** The lock screen. With several outputs, `query` must name one. */
  lockScreen(query: LockScreenQuery = {}): Locator {
    return new Locator(this.#select('lockScreen', query));
  }

  /** Describes the windows that are there now, back to front. */
  windows(): WindowInfo[] {
    return this.remote.callSync('windows');
  }

  /** Describes the panels that are shown now, back to front. */
  panels(): WindowInfo[] {
    return this.remote.callSync('panels');
  }

  /** The output of that name, or else the first. */
  output(name?: string): DisplayOutput {
    return new DisplayOutput(this.remote, this.remote.callSync('output', { name: name ?? undefined }));
  }

  /** Plugs in another output, to the right of the others, and waits until the windows have followed. */
  async addOutput(options: OutputOptions & WaitOptions = {}): Promise<DisplayOutput> {
    return new DisplayOutput(this.remote, await this.remote.call('addOutput', {}, options));
  }

  /** Reads the `config` file again. If it is broken, this rejects and the old one stays in force. */
  reload(): Promise<void> {
    return this.remote.call('reload');
  }

  /** Writes the trace so far as an HTML file. Use it for failures that the display cannot see, such as assertions. */
  saveTrace(path: string): Promise<void> {
    return this.remote.call('saveTrace', { path: absolute(path) });
  }

  /** Ends its programs and all that they have started, finishes the video, and removes its files. */
  close(): Promise<void> {
    return (this.#closed ??= this.remote.call('close'));
  }

  /** Closes it at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #select(kind: string, query: Pick<WindowQuery, 'process'>): Remote {
    const { process } = checked(query);
    const owner = process instanceof SpawnedProgram ? { program: process.pid } : process;
    return this.remote.selectChecked({ [kind]: { ...query, process: owner } });
  }
}
