/** The text field that has the focus, as input methods see it. */
import type { RectIn } from '../../graphics/geometry.js';
import { Signal } from '../../sys/signal.js';
import type { Surface } from '../surface.js';

export interface FieldState {
  readonly surrounding?: readonly [text: string, cursor: number, anchor: number];
  readonly cause: number;
  readonly content: readonly [hint: number, purpose: number];
  /** In the surface's coordinates. */
  readonly cursor?: RectIn<'surface'>;
}

export const BLANK_FIELD: FieldState = { cause: 0, content: [0, 0] };

/** One change by an input method. It replaces any earlier preedit. */
export interface Edit {
  text?: string;
  preedit?: [text: string | null, cursorBegin: number, cursorEnd: number];
  deletion?: [before: number, after: number];
}

/** The field that is being typed in. */
export interface Field {
  readonly input: { apply(edit: Edit): void };
  readonly surface: Surface;
  readonly state: FieldState;
}

export class TextFields {
  /** `fresh` if this is another field than before, or none. */
  readonly changed = new Signal<[fresh: boolean]>();
  /** An input method has connected. */
  readonly served = new Signal();
  active: Field | undefined;

  set(field: Field | undefined, fresh: boolean): void {
    if (!field && !this.active) return;
    this.active = field;
    this.changed.emit(fresh);
  }
}
