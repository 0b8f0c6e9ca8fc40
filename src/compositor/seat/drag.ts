/** A press that has been taken from its surface, for a move, a resize, or drag and drop. */
import type { PointIn } from '../../graphics/geometry.js';

export interface Drag {
  motion(at: PointIn<'global'>): void;
  /** The button or finger has come up or, if not `dropped`, the press was lost. */
  end(dropped: boolean): void;
}

/** A button or a finger that is down now. */
export interface Press {
  readonly at: PointIn<'global'>;
  /** Sends the rest of the press to `drag`. Disposing the result ends it early, with no call to `end`. */
  divert(drag: Drag): Disposable;
}
