/** A display as a test holds it. What it shows, and what its screenshots are of, is its first output. */
import { type Pace, PACES } from '../backend/headless.js';
import { readConfig } from '../daemon/lifecycle.js';
import { definedEntries } from '../exec/child.js';
import { check, invalid } from '../automation/checks.js';
import { Clipboard } from '../automation/clipboard.js';
import type { Driver } from '../automation/driver.js';
import { Keyboard } from '../automation/keyboard.js';
import { WindowLocator } from '../automation/locator.js';
import {
  OUTPUT,
  Output,
  type OutputOptions,
  settingsOf,
  wholeOutput,
  windowsFollow,
} from '../automation/output.js';
import { Mouse, Touchscreen } from '../automation/pointer.js';
import { Program, type SpawnOptions } from '../automation/program.js';
import { Run } from '../automation/run.js';
import type { Screens } from '../automation/screens.js';
import type { Subject } from '../automation/shot.js';
import type { NotYet, WaitOptions } from '../automation/step.js';
import type { Trace } from '../automation/trace.js';
import { Viewable } from '../automation/viewable.js';
import { listWindows, type WindowInfo, type WindowQuery } from '../automation/windows.js';
import { oneOf, TEXT } from '../sys/options.js';

/** @internal */
export interface DisplayParts {
  readonly screens: Screens;
  readonly trace: Trace;
  readonly configPath: string | undefined;
  readonly headed: boolean;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** For the environment of what the display itself starts. */
  readonly marker: Readonly<Record<string, string>>;
  close(): Promise<void>;
}

export interface FrameClock {
  /** Frames come at the refresh rate (`real`), as soon as a program has drawn (`fast`), or only on `step`. */
  mode: Pace;
  /** Lets programs draw one more frame, which they are told is exactly one refresh period after the last. */
  step(): void;
}

export class Display extends Viewable implements AsyncDisposable {
  /** For whatever has the focus. */
  readonly keyboard: Keyboard;
  /** These two take global coordinates, in which outputs stand side by side from the left. */
  readonly mouse: Mouse;
  readonly touch: Touchscreen;
  readonly clipboard: Clipboard;
  readonly clock: FrameClock;
  readonly #parts: DisplayParts;
  #closed: Promise<void> | undefined;

  /** @internal */
  constructor(driver: Driver, parts: DisplayParts) {
    super(driver, 'display');
    this.#parts = parts;
    this.keyboard = new Keyboard(driver);
    this.mouse = new Mouse(driver, 'mouse');
    this.touch = new Touchscreen(driver, 'touch');
    this.clipboard = new Clipboard(driver);
    this.clock = frameClock(driver, parts);
  }

  /** This process's environment, pointed at the display: for programs that are started some other way than `spawn`. */
  get env(): Record<string, string> {
    this.driver.expectsStrangers = true;
    return Object.fromEntries(definedEntries(this.#parts.env));
  }

  /** Starts a program, with no shell. It ends with the display at the latest, and so does all that it starts. */
  spawn(argv: readonly string[], options: SpawnOptions = {}): Program {
    const { driver } = this;
    const { env, marker } = this.#parts;
    driver.assertOpen();
    const run = new Run(argv, options, { ...env, ...marker }, driver.display.server);
    driver.follow(run);
    return new Program(driver, run);
  }

  /** The one window that fits `query`, whenever the locator is used. */
  window(query: WindowQuery = {}): WindowLocator {
    return new WindowLocator(this.driver, query);
  }

  /** The windows that are there now, back to front. */
  windows(): WindowInfo[] {
    return listWindows(this.driver.display.compositor);
  }

  /** The output of that name, or else the first. */
  output(name?: string): Output {
    const names = this.driver.display.compositor.outputs.enabled.map((output) => output.name);
    name ??= names[0];
    if (name === undefined) throw invalid('The display has no output.');
    check('The output', name, oneOf(names));
    return new Output(this.driver, name, this.#parts.screens.plugs.get(name));
  }

  /** Plugs in another output, to the right of the others. */
  addOutput(options: OutputOptions & WaitOptions = {}): Promise<Output> {
    const { screens } = this.#parts;
    return this.perform({ kind: 'action', method: 'addOutput', options, accepts: OUTPUT }, async (step) => {
      await step.acting();
      const [name, settings] = [screens.nextName, settingsOf(options)];
      if (settings.transform) this.driver.display.compositor.outputs.prefer(name, settings);
      screens.add(settings.mode, settings.scale ?? 1);
      await windowsFollow(this.driver, step);
      return this.output(name);
    });
  }

  /** Reads `config` again. If it is broken, this rejects and the old one stays in force. */
  async reload(): Promise<void> {
    const config = await readConfig(this.#parts.configPath);
    this.driver.assertOpen();
    if (!config) throw invalid('The display was launched without a config.');
    this.driver.display.reload(config);
  }

  /** Writes the trace so far: for failures that the display cannot know of, such as a test's own assertions. */
  async saveTrace(path: string): Promise<void> {
    check('The path', path, TEXT);
    await this.#parts.trace.save(path);
  }

  /** Ends its programs, finishes the video, and removes its files. */
  close(): Promise<void> {
    this.clipboard.close();
    return (this.#closed ??= this.#parts.close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  protected subject(): Subject | NotYet {
    return wholeOutput(this.driver);
  }
}

function frameClock(driver: Driver, { screens, headed }: DisplayParts): FrameClock {
  return {
    get mode() {
      return screens.pace;
    },
    set mode(pace) {
      check("The clock's mode", pace, oneOf(headed ? ['real'] : PACES));
      screens.pace = pace;
      driver.stepped = pace === 'stepped';
    },
    step() {
      driver.assertOpen();
      if (!driver.stepped) throw invalid("The clock takes steps only while its mode is 'stepped'.");
      screens.step();
    },
  };
}
