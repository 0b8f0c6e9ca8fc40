/** A display as a test holds it. */
import { basename } from 'node:path';
import { DISPLAY, GATE, KEYBOARD, LAUNCHED, MOUSE, TOUCH } from '../automation/api/calls.js';
import { clipboardOf, clockOf, type DisplayClipboard, type FrameClock } from './devices.js';
import type * as api from './generated/calls.js';
import { device } from './handle.js';
import { Locator, WindowLocator } from './locator.js';
import { DisplayOutput } from './output.js';
import { SpawnedProgram } from './program.js';
import { checked, type Remote } from './remote.js';
import { WidgetScope } from './widgets.js';

export interface Display extends api.DisplayCalls, api.GateCalls, api.LaunchedCalls {}

/** A private Wayland display, with a keyboard, a mouse and a touch screen. Its screenshots are of its first output. */
export class Display extends WidgetScope implements AsyncDisposable {
  static {
    this.offer(DISPLAY, GATE, LAUNCHED);
  }

  /** Sends keys to whatever has the keyboard focus. Each call returns once the program has read them. */
  readonly keyboard: api.KeyboardCalls = device(this.remote, KEYBOARD);
  /** The mouse, at points in global coordinates, where the outputs stand side by side from the left. */
  readonly mouse: api.MouseCalls = device(this.remote, MOUSE);
  /** The touch screen, at points in global coordinates. */
  readonly touch: api.TouchCalls = device(this.remote, TOUCH);
  /** Reads and writes the clipboard. */
  readonly clipboard: DisplayClipboard = clipboardOf(this.remote);
  /** Decides when programs may draw their next frame. */
  readonly clock: FrameClock = clockOf(this.remote);
  #env: Readonly<Record<string, string>> | undefined;
  #closed: Promise<void> | undefined;

  /** The test's environment, pointed at this display. Give it to programs that you start in another way than `spawn`. */
  get env(): Record<string, string> {
    return { ...(this.#env ??= this.remote.callSync(LAUNCHED.env, {}) as Record<string, string>) };
  }

  /** Starts a program, with no shell and no stdin. It ends with the display at the latest, as does all that it starts. */
  spawn(argv: readonly string[], options: api.SpawnOptions = {}): SpawnedProgram {
    const pid = this.remote.callSync(
      LAUNCHED.spawn,
      { argv },
      { ...options, cwd: checked(options).cwd || '.' },
    );
    return new SpawnedProgram(this.remote, pid, basename(argv[0]!));
  }

  /** The one window that fits `query`, whenever the locator is used. Without a query, it is the only window. */
  window(query: api.WindowQuery = {}): WindowLocator {
    return new WindowLocator(this.#select('window', query));
  }

  /** The one panel that fits `query`: a layer-shell surface, such as a bar, a launcher or a notification. */
  panel(query: api.PanelQuery = {}): Locator {
    return new Locator(this.#select('panel', query));
  }

  /** The lock screen. With several outputs, `query` must name one. */
  lockScreen(query: api.LockScreenQuery = {}): Locator {
    return new Locator(this.#select('lockScreen', query));
  }

  /** The output of that name, or else the first. */
  output(name?: string): DisplayOutput {
    return new DisplayOutput(this.remote, this.remote.callSync(DISPLAY.output, { name: name ?? undefined }));
  }

  /** Plugs in another output, to the right of the others, and waits until the windows have followed. */
  async addOutput(options: api.ConfigureOptions = {}): Promise<DisplayOutput> {
    return new DisplayOutput(this.remote, await this.remote.call(DISPLAY.addOutput, {}, options));
  }

  /** Ends its programs and all that they have started, finishes the video, and removes its files. After `connectDisplay`, it only hangs up. */
  close(): Promise<void> {
    return (this.#closed ??= this.remote.attached
      ? Promise.resolve(this.remote.hangUp())
      : this.remote.call(LAUNCHED.close, {}));
  }

  /** Closes it at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #select(kind: string, query: Pick<api.WindowQuery, 'process'>): Remote {
    const { process } = checked(query);
    const owner = process instanceof SpawnedProgram ? { program: process.pid } : process;
    return this.remote.selectChecked({ [kind]: { ...query, process: owner } });
  }
}
