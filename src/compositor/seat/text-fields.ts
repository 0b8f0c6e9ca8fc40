/** The text field that has the focus, as input methods see it. */
import type { RectIn } from '../../graphics/geometry.js';
import { Signal } from '../../sys/signal.js';
import type { ZwpTextInputV3 } from '../../wire/generated/text-input-unstable-v3.js';
import type { Surface } from '../surface.js';

export interface FieldState {
  readonly surrounding?: readonly [text: string, cursor: number, anchor: number];
  readonly cause: number;
  readonly content: readonly [hint: number, purpose: number];
  /** In the surface's coordinates. */
  readonly cursor?: RectIn<'surface'>;
}

/** The field that is being typed in. */
export interface Field {
  readonly input: { readonly resource: ZwpTextInputV3; readonly commits: number };
  readonly surface: Surface;
  readonly state: FieldState;
}

export class TextFields {
  /** `fresh` if this is another field than before, or none. */
  readonly changed = new Signal<[fresh: boolean]>();
  active: Field | undefined;

  set(field: Field | undefined, fresh: boolean): void {
    if (!field && !this.active) return;
    this.active = field;
    this.changed.emit(fresh);
  }
}
