/** An output: one screen of a display. */
import { OUTPUT } from '../automation/api/calls.js';
import type { OutputCalls } from './generated/calls.js';
import type { Remote } from './remote.js';
import { Viewable } from './viewable.js';

export interface DisplayOutput extends OutputCalls {}

/** One screen of a display. A test can photograph it, and change it under the programs that run on it. */
export class DisplayOutput extends Viewable {
  static {
    this.offer(OUTPUT);
  }

  /** The name that programs know it by, such as `HEADLESS-1`. */
  readonly name: string;

  /** @internal */
  constructor(display: Remote, name: string) {
    super(display.select({ output: name }));
    this.name = name;
  }
}
