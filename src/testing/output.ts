/** An output: one screen of a display. */
import type { Remote } from './remote.js';
import { Viewable, type WaitOptions } from './viewable.js';

/** The settings of an output. */
export interface OutputOptions {
  /** Its size in pixels, before any rotation. The default is `1280x720`. */
  readonly size?: string;
  /** How many pixels make one logical pixel, such as 2 or 1.5. The default is 1. */
  readonly scale?: number;
  /** Its refresh rate in hertz. The default is 60. */
  readonly refresh?: number;
  /** Its rotation, in degrees anticlockwise, as in the config. The default is `normal`. */
  readonly transform?:
    'normal' | '90' | '180' | '270' | 'flipped' | 'flipped-90' | 'flipped-180' | 'flipped-270';
}

/** One screen of a display. A test can photograph it, and change it under the programs that run on it. */
export class DisplayOutput extends Viewable {
  /** The name that programs know it by, such as `HEADLESS-1`. */
  readonly name: string;

  /** @internal */
  constructor(display: Remote, name: string) {
    super(display.select({ output: name }));
    this.name = name;
  }

  /** Changes the settings that are given, and waits until the windows have followed. */
  configure(options: OutputOptions & WaitOptions): Promise<void> {
    return this.remote.call('configure', {}, options);
  }

  /** Unplugs it, and waits until its windows have settled on another output. */
  remove(options: WaitOptions = {}): Promise<void> {
    return this.remote.call('remove', {}, options);
  }
}
