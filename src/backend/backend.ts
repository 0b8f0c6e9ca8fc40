/** What a backend is given: somewhere to plug in its screens and to send its input. */
import type { InputEvent } from '../graphics/input.js';
import type { Screen } from '../graphics/screen.js';
import type { Clock } from '../sys/clock.js';
import type { Logger } from '../sys/log.js';
import type { Lights } from '../sys/xkb.js';

export interface BackendHost {
  readonly clock: Clock;
  readonly log: Logger;
  /** The host then commits the state that it wants. Disposing the result unplugs the screen. */
  addScreen(screen: Screen, scale?: number): Disposable;
  input(event: InputEvent): void;
  /** Whether a client has been granted the keys that the backend would keep for itself. */
  shortcutsInhibited(): boolean;
  /** The lights that keyboards should show. */
  keyboardLights(): Lights;
  /** The backend cannot go on: with no error because its window was closed, say. */
  stop(error?: Error): void;
}
