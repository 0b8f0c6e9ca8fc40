/** wp_commit_timing_manager_v1: commits that must not reach the screen before a given time. */
import type { Constraint, Feedback } from '../compositor/commit.js';
import type { Compositor } from '../compositor/compositor.js';
import type { Surface } from '../compositor/surface.js';
import type { Clock } from '../sys/clock.js';
import { Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { WpCommitTimerV1, WpCommitTimingManagerV1 } from '../wire/generated/commit-timing-v1.js';
import { requireSurface, SurfaceExtensions } from './surface-extensions.js';

const { Error: Code } = WpCommitTimerV1;

/** How many periods ahead a vertical blank can be foretold. The mode's rate is only close to the real one. */
const FORESIGHT = 120;

/** When a surface's frames are shown. It belongs to the surface, and outlives the timers through which it is used. */
class Rhythm {
  /** The last frame that showed a timed commit, and how many periods from then the screen's frames can be foretold. */
  #blank: { readonly time: number; readonly period: number; readonly foresight: number } | undefined;
  readonly #learned = new Signal();

  constructor(private readonly clock: Clock) {}

  readonly learn: Feedback = (shown) => {
    if (!shown) return;
    // A screen without a vertical blank keeps its rhythm only from one frame to the next.
    this.#blank = {
      time: shown.presentation.time,
      period: 1e6 / shown.screen.state.mode.refresh,
      foresight: shown.presentation.hardware ? FORESIGHT : 1,
    };
    this.#learned.emit();
  };

  until(timestamp: number): Constraint {
    const { clock } = this;
    const remaining = (): number => this.#dueFor(timestamp) - clock.now();
    return {
      met: () => remaining() <= 0,
      watch: (changed) => {
        const scope = new Scope();
        scope.use(clock.after(remaining(), changed));
        scope.use(this.#learned.on(changed));
        return scope;
      },
    };
  }

  /** When to apply a commit: at the last blank before its timestamp, since it can then be shown only at the next. */
  #dueFor(timestamp: number): number {
    if (!this.#blank) return timestamp;
    const { time, period, foresight } = this.#blank;
    const periods = Math.ceil((timestamp - time) / period);
    return periods > foresight ? timestamp : time + (periods - 1) * period;
  }
}

function serveTimer(resource: WpCommitTimerV1, surface: Surface, rhythm: Rhythm): void {
  resource.implement({
    setTimestamp(secondsHigh, secondsLow, nanoseconds) {
      requireSurface(surface, resource, Code.surfaceDestroyed);
      if (nanoseconds >= 1e9)
        throw resource.error(Code.invalidTimestamp, `${nanoseconds} nanoseconds are a second or more`);
      if (surface.pending.constraints?.timing)
        throw resource.error(Code.timestampExists, 'this commit has a timestamp already');
      const timestamp = (secondsHigh * 2 ** 32 + secondsLow) * 1e3 + nanoseconds / 1e6;
      surface.pending.constrain('timing', rhythm.until(timestamp));
      surface.pending.addFeedback(rhythm.learn);
    },
  });
}

export function offerCommitTiming({ server, clock }: Compositor): void {
  const extensions = new SurfaceExtensions(WpCommitTimingManagerV1.Error.commitTimerExists);
  const rhythms = new WeakMap<Surface, Rhythm>();
  server.addGlobal(WpCommitTimingManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      getTimer(resource, surfaceResource) {
        const surface = extensions.add(manager, resource, surfaceResource);
        if (!rhythms.has(surface)) rhythms.set(surface, new Rhythm(clock));
        serveTimer(resource, surface, rhythms.get(surface)!);
      },
    }),
  );
}
