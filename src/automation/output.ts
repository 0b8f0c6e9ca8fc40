/** An output, as a test sees it: something to look at, and to change under the programs that run on it. */
import type { OutputSettings } from '../compositor/outputs.js';
import { TRANSFORMS } from '../policy/rules.js';
import { MAX_SCALE, MIN_SCALE } from '../graphics/format.js';
import type { Transform } from '../graphics/geometry.js';
import type { Mode } from '../graphics/screen.js';
import { unwrap } from '../sys/errors.js';
import { oneOf, range, show, SIZE } from '../sys/options.js';
import { dispose } from '../sys/scope.js';
import { parseSize } from '../sys/size.js';
import { invalid } from './checks.js';
import type { Driver } from './driver.js';
import type { Subject } from './shot.js';
import { NotYet, type Step, type WaitOptions } from './step.js';
import { Viewable } from './viewable.js';
import { findWindows, type Target } from './windows.js';

export interface OutputOptions {
  /** In pixels, before any rotation. The default is `1280x720`. */
  readonly size?: string;
  readonly scale?: number;
  /** In hertz. The default is 60. */
  readonly refresh?: number;
  /** As in the config: degrees anticlockwise. */
  readonly transform?:
    'normal' | '90' | '180' | '270' | 'flipped' | 'flipped-90' | 'flipped-180' | 'flipped-270';
}

/** @internal */
export const OUTPUT = {
  size: SIZE,
  scale: range(MIN_SCALE, MAX_SCALE),
  refresh: range(0.001, 1000),
  transform: oneOf(TRANSFORMS),
};

const DEFAULT_MODE: Mode = { width: 1280, height: 720, refresh: 60_000 };

/** @internal What `options` leaves out of the mode is as in `base`. */
export function settingsOf(options: OutputOptions, base = DEFAULT_MODE): OutputSettings & { mode: Mode } {
  const { size, scale, refresh = base.refresh / 1000, transform } = options;
  const mode = { ...base, ...(size && parseSize(size)), refresh: Math.round(refresh * 1000) };
  return { mode, scale, transform: transform && (TRANSFORMS.indexOf(transform) as Transform) };
}

/** @internal All of the output of that name, or else of the first. */
export function wholeOutput({ display }: Driver, name?: string): Subject | NotYet {
  const { enabled } = display.compositor.outputs;
  const output = enabled.find((one) => one.name === (name ?? one.name));
  if (output) return { output, rect: output.rect, zoom: 1 };
  return new NotYet(
    `there is ${enabled.length > 0 ? `only ${enabled.map((one) => one.name).join(', ')}` : 'no output'}`,
  );
}

/** @internal Waits until every window has made up its mind about a change of outputs. */
export async function windowsFollow(driver: Driver, step: Step): Promise<void> {
  const { compositor } = driver.display;
  compositor.scene.settle();
  const shown = (): Target[] => findWindows(compositor, {}).filter(({ view }) => view.place);
  // With no output there are no frames, and a program may be waiting for one.
  if (driver.stepped || !compositor.outputs.first) return;
  for (const { window } of shown()) await driver.roundTrip(step, window.surface);
  await step.until(
    'the windows to follow',
    () => shown().every(({ shell }) => shell.ready) || new NotYet('one has not drawn its new size'),
  );
}

export class Output extends Viewable {
  /** Such as `HEADLESS-1`. */
  readonly name: string;
  readonly #plug: Disposable | undefined;

  /** @internal */
  constructor(driver: Driver, name: string, plug?: Disposable) {
    super(driver, `output(${show(name)})`);
    this.name = name;
    this.#plug = plug;
  }

  /** Changes what is given, and waits until the windows have followed. */
  configure(options: OutputOptions & WaitOptions): Promise<void> {
    return this.perform({ kind: 'action', method: 'configure', options, accepts: OUTPUT }, async (step) => {
      await step.acting();
      const subject = this.subject();
      if (subject instanceof NotYet) throw invalid(`${this.name} is gone: ${subject.reason}.`);
      const { output } = subject;
      unwrap(
        this.driver.display.compositor.outputs.configure(
          output,
          settingsOf(options, output.screen.state.mode),
        ),
      );
      await windowsFollow(this.driver, step);
    });
  }

  /** Unplugs it, and waits until its windows have settled on another. */
  remove(options: WaitOptions = {}): Promise<void> {
    return this.perform({ kind: 'action', method: 'remove', options }, async (step) => {
      if (!this.#plug)
        throw invalid(`${this.name} is the window of a headed display, and cannot be removed.`);
      await step.acting();
      dispose(this.#plug);
      await windowsFollow(this.driver, step);
    });
  }

  /** @internal */
  protected subject(): Subject | NotYet {
    return wholeOutput(this.driver, this.name);
  }
}
