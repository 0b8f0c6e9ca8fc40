/** A cgroup for each launch, where the daemon has been given a cgroup v2 tree of its own. */
import { constants, existsSync, mkdirSync, readFileSync, readSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Bounds } from '../policy/rules.js';
import { addon } from '../sys/addon.js';
import { err, messageOf, ok, orNothing, type Result, succeeds, WaygateError } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { lazy } from '../sys/library.js';
import { Watch } from '../sys/poller.js';
import { cgroupOf } from '../sys/proc.js';
import { dispose, Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { sharedName } from './leftovers.js';

const native = addon as { hasAttribute(path: string, name: string): number };

/** The second is where a system that still uses cgroup v1 has the v2 tree. */
const MOUNTS = ['/sys/fs/cgroup', '/sys/fs/cgroup/unified'];
/** How a cgroup's file tells a poll that it has changed. */
const CHANGED = 0x2;
/** In microseconds. */
const CPU_PERIOD = 100_000;

interface Controller {
  readonly name: string;
  readonly key: string;
  /** The file that holds the bound, and what to write to it. */
  readonly setting: (bound: number) => [file: string, value: string];
  /** The counter in the controller's `events` file that rises when the bound stops the launch. */
  readonly event?: string;
}

const CONTROLLERS: Readonly<Record<keyof Bounds, Controller>> = {
  memoryMax: {
    name: 'memory',
    key: 'memory_max',
    setting: (bytes) => ['memory.max', `${bytes}`],
    event: 'oom_kill',
  },
  tasksMax: { name: 'pids', key: 'tasks_max', setting: (tasks) => ['pids.max', `${tasks}`], event: 'max' },
  cpuQuota: {
    name: 'cpu',
    key: 'cpu_quota',
    setting: (percent) => ['cpu.max', `${Math.round((percent / 100) * CPU_PERIOD)} ${CPU_PERIOD}`],
  },
};

interface Tree {
  readonly mount: string;
  /** The cgroup that the daemon was started in, as /proc names it. */
  readonly name: string;
  readonly controllers: readonly string[];
}

/** A cgroup's files are never created. */
function write(path: string, value: string): void {
  writeFileSync(path, value, { flag: constants.O_WRONLY as never });
}

/** Takes over the cgroup that this process is in, if that is its own. The error says why it is not. */
export const claimCgroups = lazy((): Result<Tree, string> => {
  const mount = MOUNTS.find((path) => existsSync(`${path}/cgroup.controllers`));
  const name = cgroupOf('self');
  if (!mount || !name) return err('this system has no cgroup v2');
  const root = join(mount, name);
  try {
    // A user can write to the cgroups of all their units, but systemd expects that only of those which it has delegated.
    if (/\.(service|scope|slice)$/.test(name) && !native.hasAttribute(root, 'user.delegate'))
      return err(`the daemon's cgroup ${name} is not delegated to it`);
    if (readFileSync(`${root}/cgroup.procs`, 'latin1') !== `${process.pid}\n`)
      return err(`the daemon shares its cgroup ${name} with other processes`);
    // A cgroup cannot have both processes of its own and controllers for its children.
    mkdirSync(`${root}/daemon`, { recursive: true });
    write(`${root}/daemon/cgroup.procs`, '0');
  } catch (error) {
    return err(`the daemon cannot change its cgroup ${name} (${messageOf(error)})`);
  }
  const controllers = Object.values(CONTROLLERS)
    .map((controller) => controller.name)
    .filter((controller) => succeeds(() => write(`${root}/cgroup.subtree_control`, `+${controller}`)));
  return ok({ mount, name, controllers });
});

function controllersFor(bounds: Bounds): [Controller, number][] {
  return Object.entries(CONTROLLERS).flatMap(([bound, controller]) => {
    const value = bounds[bound as keyof Bounds];
    return value === undefined ? [] : [[controller, value]];
  });
}

/** Why these bounds cannot be enforced here, if they cannot. */
export function obstacleTo(bounds: Bounds | undefined): string | undefined {
  if (!bounds) return undefined;
  for (const [{ name, key }] of controllersFor(bounds)) {
    const tree = claimCgroups();
    if (!tree.ok)
      return `${key} needs a cgroup, but ${tree.error}: run the daemon in a systemd unit with Delegate=yes`;
    if (!tree.value.controllers.includes(name))
      return `${key} needs the ${name} controller, which the daemon's cgroup has not been given`;
  }
  return undefined;
}

/** Disposing it removes the cgroup, if no process is left in it. */
export class Cgroup implements Disposable {
  /** A bound has stopped the launch. It fires once for each, with the key that sets it. */
  readonly reached = new Signal<[key: string]>();
  readonly #scope: Scope;
  readonly #checks: (() => void)[] = [];

  private constructor(
    /** As /proc names it. */
    readonly name: string,
    private readonly path: string,
    bounds: Bounds,
  ) {
    using scope = new Scope();
    mkdirSync(path);
    scope.defer(() => succeeds(() => rmdirSync(path)));
    // A program that has lost one of its processes to the kernel is rarely of use.
    succeeds(() => write(`${path}/memory.oom.group`, '1'));
    // Otherwise the launch would go on growing, into swap. The file is missing on a kernel without swap.
    if (bounds.memoryMax !== undefined) succeeds(() => write(`${path}/memory.swap.max`, '0'));
    for (const [controller, bound] of controllersFor(bounds)) {
      const [file, value] = controller.setting(bound);
      write(`${path}/${file}`, value);
      if (controller.event) this.#watch(controller, scope);
    }
    this.#scope = scope.move();
  }

  /** Returns nothing where the daemon has no cgroups. It then throws if there are bounds. */
  static create(bounds: Bounds | undefined): Cgroup | undefined {
    const obstacle = obstacleTo(bounds);
    if (obstacle) throw new WaygateError('exec.no-cgroup', obstacle);
    const tree = claimCgroups();
    if (!tree.ok) return undefined;
    const name = join(tree.value.name, sharedName('launch'));
    return new Cgroup(name, join(tree.value.mount, name), bounds ?? {});
  }

  /** The file to which a process writes in order to enter. */
  openEntrance(): UniqueFd {
    return UniqueFd.open(`${this.path}/cgroup.procs`, constants.O_WRONLY);
  }

  get populated(): boolean {
    return /^populated 1$/m.test(orNothing(() => readFileSync(`${this.path}/cgroup.events`, 'latin1')) ?? '');
  }

  /** Sends SIGKILL to all its processes at once, however fast they fork. It takes Linux 5.14. */
  kill(): boolean {
    return succeeds(() => write(`${this.path}/cgroup.kill`, '1'));
  }

  #watch({ name, key, event }: Controller, scope: Scope): void {
    const file = scope.use(UniqueFd.open(`${this.path}/${name}.events`, 'r'));
    let pending = true;
    const check = (): void => {
      const text = Buffer.alloc(256);
      const size = pending ? orNothing(() => readSync(file.get(), text, 0, text.length, 0)) : undefined;
      const reached = new RegExp(`^${event} [1-9]`, 'm').test(text.toString('latin1'));
      if (size !== undefined && !reached) return;
      pending = false;
      dispose(watch);
      if (reached) this.reached.emit(key);
    };
    const watch = scope.use(new Watch(file.get(), CHANGED, check).keepAlive(false));
    this.#checks.push(check);
  }

  /** Fires `reached` for what the kernel has counted, but has not announced yet. */
  catchUp(): void {
    for (const check of this.#checks) check();
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
