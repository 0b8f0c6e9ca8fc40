/** A launch: one program in a session of its own, and every process that it goes on to start. */
import { type Clock, systemClock } from '../sys/clock.js';
import { succeeds } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { lazy } from '../sys/library.js';
import { cgroupOf, entryOf, type ProcessEntry, tagOf } from '../sys/proc.js';
import { dispose, Scope } from '../sys/scope.js';
import { socketPair } from '../sys/socket.js';
import { sandboxed, type SandboxOptions, SandboxStatus } from './bubblewrap.js';
import type { Cgroup } from './cgroup.js';
import { Child, type ChildOptions } from './child.js';
import { isChildless } from './family.js';
import { newTag } from './leftovers.js';
import { GRACE, ProcessGroup } from './process-group.js';

export interface LaunchOptions extends Omit<
  ChildOptions,
  'newSession' | 'tag' | 'cgroupEntrance' | 'scopeSockets'
> {
  /** Gives the program one end of a socket pair in WAYLAND_SOCKET, on a number that `fds` and `reservedFds` leave free. */
  readonly connected?: boolean;
  readonly reservedFds?: readonly number[];
  /** The caller keeps it, and disposes it when the launch is over. */
  readonly cgroup?: Cgroup;
  readonly sandbox?: SandboxOptions;
}

/** The longest wait for the processes of a cgroup that has been killed, and the time between looks, in milliseconds. */
const [KILL_PATIENCE, KILL_PAUSE] = [5000, 10];

/** Many launches are asked about the same process, and it is read only once. */
function cached(read: (pid: number) => string | undefined): (entry: ProcessEntry) => string | undefined {
  const answers = new WeakMap<ProcessEntry, string | undefined>();
  return (entry) => {
    if (!answers.has(entry)) answers.set(entry, read(entry.pid));
    return answers.get(entry);
  };
}

const [tagIn, cgroupIn] = [cached(tagOf), cached(cgroupOf)];
const ownStart = lazy(() => entryOf(process.pid)?.started ?? 0);

/** Disposing it kills the program at once. `end` is thorough, and lets each process end in good order. */
export class Launch implements Disposable {
  /** The program itself, or the bubblewrap that runs it. It leads the session. */
  readonly child: Child;
  /** The server's end of WAYLAND_SOCKET, until someone moves it away. It is empty unless the launch is `connected`. */
  readonly socket = new UniqueFd();
  readonly group: ProcessGroup;
  readonly cgroup: Cgroup | undefined;
  /** Unset unless the program runs in a sandbox. */
  readonly sandbox: SandboxStatus | undefined;
  /** Whether `end` has been called. */
  ending = false;

  constructor(options: LaunchOptions) {
    const { file, argv, cwd, slowPaths, confine, connected, reservedFds = [], cgroup, sandbox } = options;
    using scope = new Scope();
    const fds = new Map(options.fds);
    const give = (fd: UniqueFd): number => {
      let number = 3;
      while (fds.has(number) || reservedFds.includes(number)) number++;
      fds.set(number, fd.get());
      return number;
    };
    const [near, far] = connected ? socketPair().map((end) => scope.use(end)) : [];
    const env = far ? new Map(options.env).set('WAYLAND_SOCKET', String(give(far))) : options.env;
    using unfinished = new Scope();
    const status = (this.sandbox = sandbox && unfinished.use(new SandboxStatus()));
    const wrapper = sandbox && sandboxed(sandbox, { ...options, env }, status!, give, scope);
    const cgroupEntrance = cgroup && scope.use(cgroup.openEntrance()).get();
    // A process that forks twice and calls setsid has no link left to its launch. So each launch has a tag, which it
    // keeps in the soft limit on file locks. Linux does not enforce that limit, every descendant inherits it whatever
    // becomes of its environment, and anyone can read it. Anyone can set it too, so no grant may depend on a tag.
    const tag = newTag();
    const start = { file, argv, env, fds, cwd, slowPaths, confine, newSession: true, tag, cgroupEntrance };
    this.child = new Child(wrapper ? { ...start, ...wrapper } : start);
    this.socket.reset(near?.release());
    this.cgroup = cgroup;
    if (status) this.child.ended.on(() => dispose(this.sandbox));
    unfinished.move();
    this.group = this.#groupOf(tag);
  }

  #groupOf(tag: string): ProcessGroup {
    const { cgroup } = this;
    const isMarked = (entry: ProcessEntry): boolean =>
      this.#isInit(entry) ||
      tagIn(entry) === tag ||
      (cgroup !== undefined && cgroupIn(entry) === cgroup.name);
    return new ProcessGroup(
      (entry) => this.#inSession(entry) || (entry.started >= ownStart() && isMarked(entry)),
    );
  }

  #isInit({ pid, started }: ProcessEntry): boolean {
    const init = this.sandbox?.init;
    return init?.pid === pid && init.started === started;
  }

  /** While the leader is not reaped, no other session can have its id. */
  #inSession({ session }: ProcessEntry): boolean {
    return session === this.child.pid && this.child.running;
  }

  /** Whether any of its processes is left. Without a cgroup, that can take a search of /proc. */
  get alive(): boolean {
    return this.child.running || (this.cgroup?.populated ?? this.group.members().length > 0);
  }

  /** Whether a process belongs to the launch. A stranger can pretend to. */
  contains(lineage: readonly ProcessEntry[]): boolean {
    return this.group.contains(lineage);
  }

  /** Whether a process is certain to descend from the running program. It cannot join a session or choose its parent. */
  vouchesFor(lineage: readonly ProcessEntry[]): boolean {
    return lineage.some((entry) => this.#inSession(entry)) && !!entryOf(this.child.pid);
  }

  /** Signals the program's process group. In a sandbox it can also signal the program `alone`. Returns whether it was sent. */
  kill(signal: NodeJS.Signals | number, { alone = false } = {}): boolean {
    // bubblewrap passes on no signal, and the sandbox's init drops those that come before the program is there.
    const init = this.child.running ? this.sandbox?.init : undefined;
    const children = init ? this.group.members().filter(({ parent }) => parent === init.pid) : [];
    const [program] = children.sort((a, b) => a.started - b.started);
    if (!program) return this.child.kill(signal);
    return succeeds(() => process.kill(alone ? program.pid : -init!.pid, signal));
  }

  /** Ends every process of the launch, whether the program itself still runs or not. */
  async end(clock: Clock = systemClock, grace = GRACE): Promise<void> {
    const { cgroup, child } = this;
    this.ending = true;
    try {
      using _deadline = cgroup && clock.after(grace, () => cgroup.kill());
      if (!isChildless()) await this.group.end(clock, grace);
    } finally {
      // /proc may be mounted to hide some processes, and cannot be read without a free fd.
      if (child.kill('SIGTERM')) {
        using _deadline = clock.after(grace, () => child.kill('SIGKILL'));
        await child.exited;
      }
      for (let waited = 0; waited < KILL_PATIENCE && cgroup?.populated && cgroup.kill(); waited += KILL_PAUSE)
        await new Promise<void>((resolve) => systemClock.after(KILL_PAUSE, resolve));
    }
  }

  [Symbol.dispose](): void {
    dispose(this.socket);
    if (this.sandbox) this.kill('SIGKILL');
    this.cgroup?.kill();
    dispose(this.child);
  }
}
