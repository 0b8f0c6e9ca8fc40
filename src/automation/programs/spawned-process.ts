/** A program as its display sees it: its process, its output, and how it ended. */
import { constants } from 'node:os';
import { basename, resolve } from 'node:path';
import { inspect } from 'node:util';
import { type Child, type CommandOptions, definedEntries, locate } from '../../exec/child.js';
import { Launch } from '../../exec/launch.js';
import { lineageOf } from '../../exec/membership.js';
import { ownIdentity } from '../../policy/accounts.js';
import { unwrap } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { Client } from '../../wire/client.js';
import type { Server } from '../../wire/server.js';
import type { Value } from '../api/schema.js';
import type { SPAWN } from '../api/values.js';
import { Transcript } from './transcript.js';

export class SpawnedProcess implements Disposable {
  readonly name: string;
  readonly argv: readonly string[];
  readonly launch: Launch;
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
    options: Value<typeof SPAWN>,
    base: CommandOptions['env'],
    server: Server,
  ) {
    const { cwd, grants } = options;
    using scope = new Scope();
    this.stdout = scope.use(new Transcript());
    this.stderr = scope.use(new Transcript());
    using stdout = this.stdout.writeEnd;
    using stderr = this.stderr.writeEnd;
    const connected = !!grants?.length;
    const fds = new Map([[1, stdout.get()]]).set(2, stderr.get());
    const changes = Object.entries(options.env ?? {}).map(
      ([name, value]) => [name, value ?? undefined] as const,
    );
    // Mesa's device-select layer would use up the connection that has the grants.
    const env: CommandOptions['env'] = {
      ...base,
      ...(connected && { NODEVICE_SELECT: '1' }),
      ...Object.fromEntries(changes),
    };
    this.argv = [...argv];
    this.name = basename(argv[0]!);
    const file = unwrap(locate(argv[0], env.PATH));
    this.launch = scope.use(
      new Launch({ file, argv, env: definedEntries(env), fds, cwd: cwd && resolve(cwd), connected }),
    );
    this.child = this.launch.child;
    this.child.ended.on(({ status, signal, failure }) => {
      this.stdout.catchUp();
      this.stderr.catchUp();
      this.failed = status !== 0;
      const name = Object.entries(constants.signals).find(([, number]) => number === signal)?.[0];
      this.ending = signal ? `was killed by ${name ?? `signal ${signal}`}` : `exited with status ${status}`;
      if (failure) this.ending = `did not start (${failure})`;
    });
    const credentials = { ...ownIdentity(), pid: this.child.pid };
    if (connected) this.adopt(server.addClient(this.launch.socket, { credentials, grants }));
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
export function runOf(pid: number, runs: readonly SpawnedProcess[]): SpawnedProcess | undefined {
  const lineage = runs.length > 0 ? lineageOf(pid) : [];
  return runs.findLast(({ child, launch }) => child.pid === pid || launch.contains(lineage));
}
