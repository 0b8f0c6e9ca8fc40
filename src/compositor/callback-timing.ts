/**
 * Times frame callbacks on a screen that repaints shortly before its vertical blank.
 *
 * A quick client is called back when its frame reaches the screen. It answers before the next repaint, so its frame
 * is shown one period after it was drawn. A slow client would miss that repaint. It is called back as soon as it
 * commits, and the repaint is brought forward, so that it draws one frame while the one before waits for the blank.
 */
import type { Screen } from '../graphics/screen.js';
import type { Clock } from '../sys/clock.js';
import type { WlCallback } from '../wire/generated/wayland.js';
import type { Feedback } from './commit.js';
import type { Surface } from './surface.js';

/** A quick client answers within this share of the time until the repaint. The rest allows for its jitter. */
const QUICK_SHARE = 0.75;
/** A client that takes more periods than this to answer was resting, not drawing. */
const PAUSE_PERIODS = 4;
/** A client is as slow as the slowest of this many answers. */
const REMEMBERED_ANSWERS = 64;

/** What is known of how one surface's client draws. */
class Pace {
  /** When it was told to draw. Unset once it has answered. */
  calledAt: number | undefined;
  /** Whether it has a commit that no repaint has taken yet. */
  committed = false;
  /** Whether it is in the frame that waits for the blank. */
  inFlight = false;
  slow = false;
  readonly #answers: number[] = [];

  /** Notes a commit, and returns whether it should be treated as a slow client's. */
  answer(now: number, slack: number, period: number): boolean {
    const took = now - (this.calledAt ?? now);
    this.calledAt = undefined;
    if (took > PAUSE_PERIODS * period) return true;
    if (this.#answers.push(took) > REMEMBERED_ANSWERS) this.#answers.shift();
    return (this.slow = Math.max(...this.#answers) >= QUICK_SHARE * slack);
  }
}

interface ScreenFrame {
  inFlight: boolean;
  /** Whether a slow client waits for the next repaint. */
  urgent: boolean;
  /** The quick clients that have been called back and have not answered. An early repaint would leave them out. */
  readonly expected: Set<Pace>;
}

export class CallbackTiming {
  readonly #paces = new WeakMap<Surface, Pace>();
  readonly #frames = new WeakMap<Screen, ScreenFrame>();

  /** `screenOf` gives the screen that paces a surface. */
  constructor(
    private readonly clock: Clock,
    private readonly screenOf: (surface: Surface) => Screen | undefined,
  ) {}

  /** A repaint takes these surfaces. Call the result when its frame has been shown or dropped. */
  repaint(screen: Screen, surfaces: readonly Surface[]): Feedback {
    const frame: ScreenFrame = { inFlight: true, urgent: false, expected: new Set() };
    this.#frames.set(screen, frame);
    const taken = surfaces.map((surface) => {
      const pace = Object.assign(this.#paceOf(surface), { committed: false, inFlight: true });
      return { surface, pace, callbacks: surface.takeFrameCallbacks() };
    });
    return (shown) => {
      const now = this.clock.now();
      frame.inFlight = false;
      for (const { surface, pace, callbacks } of taken) {
        pace.inFlight = false;
        callBack(callbacks, now);
        if (pace.slow) callBack(surface.takeFrameCallbacks(), now);
        else if (pace.committed) continue;
        else if (pace.calledAt === undefined) frame.expected.add(pace);
        // The time until the next repaint counts from the blank, however late we hear of that.
        pace.calledAt ??= shown?.presentation.time ?? now;
      }
      hurry(screen, frame);
    };
  }

  #paceOf(surface: Surface): Pace {
    const known = this.#paces.get(surface);
    if (known) return known;
    const pace = new Pace();
    this.#paces.set(surface, pace);
    surface.applied.on(() => this.#committed(surface, pace));
    return pace;
  }

  #committed(surface: Surface, pace: Pace): void {
    const screen = this.screenOf(surface);
    const frame = screen && this.#frames.get(screen);
    if (!frame || screen.slack === undefined) return;
    frame.expected.delete(pace);
    const now = this.clock.now();
    if (pace.answer(now, screen.slack, 1e6 / screen.state.mode.refresh)) {
      frame.urgent = true;
      if (!pace.committed && !pace.inFlight) {
        pace.calledAt = now;
        callBack(surface.takeFrameCallbacks(), now);
      }
    }
    pace.committed = true;
    hurry(screen, frame);
  }
}

export function callBack(callbacks: readonly WlCallback[], time: number): void {
  for (const callback of callbacks) callback.client.tell(() => callback.sendDone(Math.floor(time)));
}

function hurry(screen: Screen, { urgent, inFlight, expected }: ScreenFrame): void {
  if (urgent && !inFlight && expected.size === 0) screen.requestFrame(true);
}
