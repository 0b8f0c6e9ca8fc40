/** A launch: one program in a session of its own, and every process that it goes on to start. */
import { type Clock, systemClock } from '../sys/clock.js';
import { UniqueFd } from '../sys/fd.js';
import { entryOf, type ProcessEntry, tagOf } from '../sys/proc.js';
import { dispose } from '../sys/scope.js';
import { socketPair } from '../sys/socket.js';
import { Child, type ChildOptions } from './child.js';
import { newTag } from './leftovers.js';
import { GRACE, ProcessGroup } from './process-group.js';

export interface LaunchOptions extends Omit<ChildOptions, 'newSession' | 'tag'> {
  /** Gives the program one end of a socket pair in WAYLAND_SOCKET, on a number that `fds` and `reservedFds` leave free. */
  readonly connected?: boolean;
  readonly reservedFds?: readonly number[];
}

const tags = new WeakMap<ProcessEntry, string | undefined>();

/** Many launches are asked about the same process, and it is read only once. */
function tagIn(entry: ProcessEntry): string | undefined {
  if (!tags.has(entry)) tags.set(entry, tagOf(entry.pid));
  return tags.get(entry);
}

/** Disposing it kills the program at once. `end` is thorough, and lets each process end in good order. */
export class Launch implements Disposable {
  /** The program itself, which leads the session. */
  readonly child: Child;
  /** The server's end of WAYLAND_SOCKET, until someone moves it away. It is empty unless the launch is `connected`. */
  readonly socket = new UniqueFd();
  readonly group: ProcessGroup;

  constructor({ connected, reservedFds = [], ...options }: LaunchOptions) {
    const ends = connected ? socketPair() : undefined;
    using near = ends?.[0];
    using far = ends?.[1];
    let { env, fds } = options;
    if (far) {
      let number = 3;
      while (fds.has(number) || reservedFds.includes(number)) number++;
      fds = new Map(fds).set(number, far.get());
      env = new Map(env).set('WAYLAND_SOCKET', String(number));
    }
    // A process that forks twice and calls setsid has no link left to its launch. So each launch has a tag, which it
    // keeps in the soft limit on file locks. Linux does not enforce that limit, every descendant inherits it whatever
    // becomes of its environment, and anyone can read it. Anyone can set it too, so no grant may depend on a tag.
    const tag = newTag();
    this.child = new Child({ ...options, env, fds, newSession: true, tag });
    this.socket.reset(near?.release());
    this.group = new ProcessGroup((entry) => this.#inSession(entry) || tagIn(entry) === tag);
  }

  /** While the leader is not reaped, no other session can have its id. */
  #inSession({ session }: ProcessEntry): boolean {
    return session === this.child.pid && this.child.running;
  }

  /** Whether a process belongs to the launch. A stranger can pretend to. */
  contains(lineage: readonly ProcessEntry[]): boolean {
    return this.group.contains(lineage);
  }

  /** Whether a process is certain to descend from the running program. It cannot join a session or choose its parent. */
  vouchesFor(lineage: readonly ProcessEntry[]): boolean {
    return lineage.some((entry) => this.#inSession(entry)) && !!entryOf(this.child.pid);
  }

  /** Ends every process of the launch, whether the program itself still runs or not. */
  async end(clock: Clock = systemClock, grace = GRACE): Promise<void> {
    try {
      await this.group.end(clock, grace);
    } finally {
      // /proc may be mounted to hide the program, and cannot be read without a free fd.
      if (this.child.kill('SIGTERM')) {
        using _deadline = clock.after(grace, () => this.child.kill('SIGKILL'));
        await this.child.exited;
      }
    }
  }

  [Symbol.dispose](): void {
    dispose(this.socket);
    dispose(this.child);
  }
}
