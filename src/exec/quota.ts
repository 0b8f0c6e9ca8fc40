/** The config's limits on launching. They hold for the account of a user's sandbox, so more connections bring no more. */
import type { CallerLimits } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { err, ok, type Result } from '../sys/errors.js';
import { fdLimit } from '../sys/fd.js';
import { disposable } from '../sys/scope.js';
import type { Client } from '../wire/client.js';

/** For one handle, counting what is dropped. */
export const ENVIRONMENT_LIMITS = { variables: 1024, bytes: 128 << 10 } as const;

/** Its pidfd, and the fd through which it reports a failure to start. */
const FDS_OF_A_CHILD = 2;
const MINUTE = 60_000;
const NOUNS = { handles: 'handles that have not been started', children: 'running children' };

interface Rate {
  /** Recent requests. It drains steadily, by a minute's allowance in a minute. */
  requests: number;
  drainedAt: number;
  /** The last request was over the rate. */
  throttled: boolean;
}

/** Each method's error words the limit that was hit. */
export class Quotas {
  /** By the account's key, the longest unused first. A rate outlasts its account, or reconnecting would reset it. */
  readonly #rates = new Map<unknown, Rate>();

  constructor(
    private readonly clock: Clock,
    private readonly limits: () => CallerLimits,
  ) {}

  take({ payers, server }: Client, what: keyof typeof NOUNS): Result<Disposable, string> {
    const limit = this.limits()[what];
    if (payers.sandbox.held(what) >= limit)
      return err(`over the limit of ${limit} ${NOUNS[what]} for one caller`);
    const { root } = server.ledger;
    const fds = what === 'children' ? FDS_OF_A_CHILD : 0;
    if (fds > 0 && fds * root.held(what) >= fdLimit() / 4)
      return err("running children have a quarter of the daemon's fds");
    const add = (count: number): void => {
      payers.process.add(what, count);
      root.add('file descriptors', count * fds);
    };
    add(1);
    return ok(disposable(() => add(-1)));
  }

  /** Denied requests count too: each costs a decision and a log line. `again` spares the log a flood's other refusals. */
  countRequest({ payers }: Client): Result<void, { reason: string; again: boolean }> {
    const rate = this.#rateOf(payers.sandbox.key);
    const limit = this.limits().launchesPerMinute;
    const now = this.clock.now();
    rate.requests = Math.max(Math.min(rate.requests, limit) - ((now - rate.drainedAt) * limit) / MINUTE, 0);
    rate.drainedAt = now;
    const again = rate.throttled;
    rate.throttled = rate.requests + 1 > limit;
    if (rate.throttled)
      return err({ reason: `over the limit of ${limit} launches a minute for one caller`, again });
    rate.requests++;
    return ok(undefined);
  }

  #rateOf(key: unknown): Rate {
    const rate = this.#rates.get(key) ?? { requests: 0, drainedAt: 0, throttled: false };
    this.#rates.delete(key);
    for (const [other, { drainedAt }] of this.#rates) {
      if (this.clock.now() - drainedAt < MINUTE) break;
      this.#rates.delete(other);
    }
    this.#rates.set(key, rate);
    return rate;
  }
}
