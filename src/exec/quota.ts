/** What each caller has in use. A caller is a user and a sandbox, so more connections bring it no more. */
import type { CallerLimits } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { err, ok, type Result } from '../sys/errors.js';
import { disposable } from '../sys/scope.js';
import type { Access } from '../wire/access.js';

/** For one handle, counting what is dropped. */
export const ENVIRONMENT_LIMITS = { variables: 1024, bytes: 128 << 10 } as const;

const MINUTE = 60_000;
const NOUNS = { handles: 'handles that have not been started', children: 'running children' };

interface Usage {
  handles: number;
  children: number;
  /** Recent requests. It drains steadily, by a minute's allowance in a minute. */
  requests: number;
  drainedAt: number;
  /** The last request was over the rate. */
  throttled: boolean;
}

/** Each method's error words the limit that was hit. */
export class Quotas {
  readonly #usage = new Map<string, Usage>();

  constructor(
    private readonly clock: Clock,
    private readonly limits: () => CallerLimits,
  ) {}

  take(caller: Access, what: keyof typeof NOUNS): Result<Disposable, string> {
    const usage = this.#usageOf(caller);
    const limit = this.limits()[what];
    if (usage[what] >= limit) return err(`over the limit of ${limit} ${NOUNS[what]} for one caller`);
    usage[what]++;
    return ok(disposable(() => usage[what]--));
  }

  /** Denied requests count too: each costs a decision and a log line. `again` spares the log a flood's other refusals. */
  countRequest(caller: Access): Result<void, { reason: string; again: boolean }> {
    const usage = this.#usageOf(caller);
    const limit = this.limits().launchesPerMinute;
    const now = this.clock.now();
    usage.requests = Math.max(
      Math.min(usage.requests, limit) - ((now - usage.drainedAt) * limit) / MINUTE,
      0,
    );
    usage.drainedAt = now;
    const again = usage.throttled;
    usage.throttled = usage.requests + 1 > limit;
    if (usage.throttled)
      return err({ reason: `over the limit of ${limit} launches a minute for one caller`, again });
    usage.requests++;
    return ok(undefined);
  }

  #usageOf({ credentials, sandbox }: Access): Usage {
    const key = sandbox ? `${credentials.uid} ${sandbox.appId}` : `${credentials.uid}`;
    let usage = this.#usage.get(key);
    if (!usage)
      this.#usage.set(
        key,
        (usage = { handles: 0, children: 0, requests: 0, drainedAt: 0, throttled: false }),
      );
    return usage;
  }
}
