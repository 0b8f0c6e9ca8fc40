/** The face that every backend's displays show to the compositor. */
import type { Result } from '../sys/errors.js';
import type { Signal } from '../sys/signal.js';
import type { DrawList } from './draw-list.js';
import type { FormatTable } from './format.js';
import type { Size, Transform } from './geometry.js';
import type { Picture } from './picture.js';

/** A headless screen's frames come at the refresh rate, as soon as they are asked for, or only on `step`. */
export const PACES = ['real', 'fast', 'stepped'] as const;
export type Pace = (typeof PACES)[number];

export interface Mode extends Size {
  /** In millihertz. */
  readonly refresh: number;
}

export interface ScreenState {
  readonly mode: Mode;
  readonly on: boolean;
}

/** When a frame reached the screen. */
export interface Presentation {
  /** On the `Clock`. */
  readonly time: number;
  readonly sequence: number;
  /** The time is the display hardware's own, taken at the vertical blank. */
  readonly hardware: boolean;
  /** The pictures whose buffers were scanned out as they are. */
  readonly scannedOut?: ReadonlySet<Picture>;
}

/** The lookup table that a screen applies to each colour channel after composing. Captures do not show it. */
export interface GammaTable {
  /** The number of entries for each channel. */
  readonly size: number;
  /** `ramps` holds red's entries, then green's, then blue's; unset, colours stay as they are. False if the screen refuses. */
  set(ramps: Uint16Array | undefined): boolean;
}

/** The dma-bufs that a screen's planes may show without a copy. */
export interface Scanout {
  /** The card's `dev_t`. */
  readonly device: bigint;
  readonly primary: FormatTable;
  readonly overlays: readonly FormatTable[];
  /** Whether any of the planes can turn a buffer that way. */
  turns(transform: Transform): boolean;
}

export interface Screen {
  /** For example `HDMI-A-1`. */
  readonly name: string;
  readonly make: string;
  readonly model: string;
  readonly serial?: string;
  /** What makes the picture upright, if the panel is mounted sideways or upside down. */
  readonly naturalTransform?: Transform;
  /** In millimetres; zero if unknown. */
  readonly physicalSize: Size;
  /** The preferred mode comes first. Empty if the screen takes any mode. */
  readonly modes: readonly Mode[];
  readonly state: ScreenState;
  /** Unset if the screen has none. */
  readonly gamma?: GammaTable;
  /** Unset if it has no planes. */
  readonly scanout?: Scanout;
  /** Set if it repaints shortly before each vertical blank: the milliseconds from one blank to the next repaint. */
  readonly slack?: number;
  /** How many frames have reached it later than the vertical blank that they were meant for. */
  readonly missedFrames?: number;
  /** `state` or `modes` changed without a `commit`, as when a nested window is resized. */
  readonly changed: Signal;
  /** A moment has passed since a `commit` that failed, so the cause may have gone. */
  readonly retry?: Signal;
  /** Answers `requestFrame`, never from within it. A listener calls `present` before it returns. A screen with a clock of its own gives the time. */
  readonly frame: Signal<[time?: number]>;

  /** Whether `commit` would take this state. */
  test(state: ScreenState): Result<void>;
  commit(state: ScreenState): Result<void>;
  /** Asks for one `frame`, at the next moment that the screen can take one. If it is `urgent`, no `slack` is waited out. */
  requestFrame(urgent?: boolean): void;
  /** `done` is called once: with nothing if the frame was never shown. */
  present(list: DrawList, done: (presentation?: Presentation) => void): void;
}

/** The name of a display that stays the same whichever connector it is on. For example `DEL U2720Q 8K2XZ13`. */
export function identityOf({ make, model, serial }: Pick<Screen, 'make' | 'model' | 'serial'>): string {
  return [make, model, ...(serial ? [serial] : [])].join(' ');
}
