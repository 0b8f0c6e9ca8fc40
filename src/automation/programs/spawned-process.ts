/** A program as its display sees it: its process, its output, and how it ended. */
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { basename, resolve } from 'node:path';
import { inspect } from 'node:util';
import * as v from 'valibot';
import { type Child, type CommandOptions, startCommand } from '../../exec/child.js';
import { endFamilies, entryOf } from '../../exec/family.js';
import { systemClock } from '../../sys/clock.js';
import { unwrap } from '../../sys/errors.js';
import { described, listOf, OBJECT, oneOf, type OptionType, TEXT } from '../../sys/options.js';
import { dispose, Scope } from '../../sys/scope.js';
import { socketPair } from '../../sys/socket.js';
import { GRANTS } from '../../wire/access.js';
import type { Client } from '../../wire/client.js';
import type { Server } from '../../wire/server.js';
import type { OptionValues } from '../server/method.js';
import { Transcript } from './transcript.js';

/** A variable that is null is removed. */
export const ENVIRONMENT = OBJECT as OptionType<Readonly<Record<string, string | null>>>;
export const GRANT_LIST = listOf(oneOf(GRANTS));
export const SPAWN = { env: ENVIRONMENT, cwd: TEXT, grants: GRANT_LIST };
export const COMMAND = described(
  "a list of a program and its arguments, such as ['foot', 'top']",
  v.pipe(listOf(TEXT), v.nonEmpty()),
);

export class Run implements Disposable {
  readonly name: string;
  readonly argv: readonly string[];
  readonly started = systemClock.now();
  readonly child: Child;
  readonly stdout: Transcript;
  readonly stderr: Transcript;
  /** Its open connections. They are told apart as they are made, since a process that has died has no family. */
  readonly clients = new Set<Client>();
  /** Such as "exited with status 1", once it has. */
  ending: string | undefined;
  failed = false;
  /** The test has killed it, has asked how it ends, or has been told. */
  accountedFor = false;
  readonly #scope: Scope;

  constructor(
    argv: readonly string[],
    options: OptionValues<typeof SPAWN>,
    base: CommandOptions['env'],
    server: Server,
  ) {
    const { cwd, grants } = options;
    using scope = new Scope();
    this.stdout = scope.use(new Transcript());
    this.stderr = scope.use(new Transcript());
    using stdout = this.stdout.writeEnd;
    using stderr = this.stderr.writeEnd;
    const ends = grants?.length ? socketPair() : undefined;
    using near = ends?.[0];
    using far = ends?.[1];

    const fds = new Map([[1, stdout.get()]]).set(2, stderr.get());
    if (far) fds.set(3, far.get());
    const changes = Object.entries(options.env ?? {}).map(
      ([name, value]) => [name, value ?? undefined] as const,
    );
    // Mesa's device-select layer would use up the connection that has the grants.
    const env = {
      ...base,
      ...(far && { WAYLAND_SOCKET: '3', NODEVICE_SELECT: '1' }),
      ...Object.fromEntries(changes),
    };
    this.argv = [...argv];
    this.name = basename(argv[0]!);
    this.child = scope.use(
      unwrap(startCommand(argv, { env, fds, cwd: cwd && resolve(cwd), newSession: true })),
    );
    this.child.ended.on(({ status, signal, failure }) => {
      this.stdout.catchUp();
      this.stderr.catchUp();
      this.failed = status !== 0;
      const name = Object.entries(constants.signals).find(([, number]) => number === signal)?.[0];
      this.ending = signal ? `was killed by ${name ?? `signal ${signal}`}` : `exited with status ${status}`;
      if (failure) this.ending = `did not start (${failure})`;
    });
    if (near) {
      const [uid, gid, groups] = [process.geteuid!(), process.getegid!(), process.getgroups!()];
      this.adopt(server.addClient(near, { credentials: { pid: this.child.pid, uid, gid, groups }, grants }));
    }
    this.#scope = scope.move();
  }

  /** It has ended, and so has whatever it left its output to. */
  get over(): boolean {
    return !this.child.running && !this.stdout.open && !this.stderr.open;
  }

  adopt(client: Client): void {
    this.clients.add(client);
    client.closed.on(() => this.clients.delete(client));
  }

  toString(): string {
    return `${this.name} (pid ${this.child.pid})`;
  }

  [inspect.custom](): string {
    return this.toString();
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

/** The run that a process is, or that has started it. */
export function runOf(pid: number, runs: readonly Run[]): Run | undefined {
  const led = (leader: number): Run | undefined => runs.findLast(({ child }) => child.pid === leader);
  let run = led(pid);
  for (let entry; !run && runs.length > 0 && (entry = entryOf(pid)); pid = entry.parent)
    run = led(entry.session);
  return run;
}

/** Ends them with all that they have started, which has `marker` in its environment. */
export async function endRuns(runs: readonly Run[], marker: string): Promise<void> {
  const children = runs.map(({ child }) => child);
  if (runs[0] && mayHaveSurvivors(runs[0])) await endFamilies(children, marker);
}

/**
 * A search of all processes takes longer than a short test does. Pids are handed out in order, and within a second they
 * do not come full circle, so until then the few since the first program's are all that need a look.
 */
function mayHaveSurvivors({ child, started }: Run): boolean {
  if (systemClock.now() - started > 1000) return true;
  const newest = newestPid();
  if (!(newest >= child.pid && newest < child.pid + 64)) return true;
  for (let pid = child.pid; pid <= newest; pid++) if (existsSync(`/proc/${pid}`)) return true;
  // One of those may have handed over to a child of its own in the meantime.
  return newestPid() !== newest;
}

function newestPid(): number {
  return Number(readFileSync('/proc/loadavg', 'latin1').split(' ').at(-1));
}
