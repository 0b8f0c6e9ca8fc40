/** What windows and popups have in common, whichever protocol they come from. */
import type { RectIn } from '../graphics/geometry.js';

export interface ShellSurface {
  /** The part of the surface that is the window or popup proper, without shadows. */
  readonly geometry: RectIn<'surface'>;
  /** Whether the client has drawn what it was last asked for. */
  readonly ready: boolean;
  /** Calls back once the client has read all that it was sent, or has gone. Disposing the result cancels that. */
  ping(answered: () => void): Disposable;
}
