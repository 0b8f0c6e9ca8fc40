/** Who is connected and with which grants, and how an administrator takes them away. */
import { basename } from 'node:path';
import { WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { nameOf } from '../sys/proc.js';
import type { Grant } from '../wire/access.js';
import type { Client } from '../wire/client.js';
import type { Server } from '../wire/server.js';
import { type Children, describeLaunch, type RunningChild } from './children.js';
import type { Connections } from './connections.js';
import { holdsOtherEnd, lineageOf, sandboxSign } from './membership.js';
import type { Services } from './services.js';
import type { TrustedLaunch } from './trusted-launch.js';

const REASON = 'it was stopped through the control socket';

export interface ConnectedClient {
  readonly pid: number;
  readonly uid: number;
  readonly process?: string;
  readonly sandbox?: string;
  readonly confined: boolean;
  readonly grants: readonly Grant[];
  readonly globals: readonly string[];
  readonly launch?: RunningChild;
}

export interface RevocationHost {
  readonly server: Server;
  readonly children: Children;
  readonly connections: Connections;
  readonly services: Services;
  readonly log: Logger;
}

export class Revocation {
  constructor(private readonly host: RevocationHost) {}

  clients(): ConnectedClient[] {
    return this.#connected().map((client) => this.#describe(client));
  }

  #connected(): Client[] {
    this.host.connections.acceptAll();
    return [...this.host.server.clients].filter(({ connected }) => connected);
  }

  #describe(client: Client): ConnectedClient {
    const { credentials, sandbox, confined, grants } = client.access;
    const launch = this.host.connections.launchOf(client);
    const pid = holderOf(client, launch);
    // The no_new_privs that a launch sets is a sign of a sandbox too, but not one that an administrator means.
    const onlyLaunched = launch && !sandbox && !sandboxSign(pid, 'self', launch.settings.noNewPrivs);
    return {
      pid,
      uid: credentials.uid,
      process: nameOf(pid),
      sandbox: sandbox && (sandbox.appId ?? sandbox.engine ?? ''),
      confined: confined && !onlyLaunched,
      grants: [...grants],
      globals: [...client.privilegedGlobals],
      launch: launch && describeLaunch(launch),
    };
  }

  /** Closes each connection that the process has made or holds, and returns how many there were. */
  disconnect(pid: number): number {
    const { connections, log } = this.host;
    const clients = this.#connected().filter((client) =>
      [client.access.credentials.pid, holderOf(client, connections.ownerOf(client))].includes(pid),
    );
    if (clients.length === 0)
      throw new WaygateError('exec.no-such-client', `The process ${pid} has no connection.`);
    for (const client of clients) {
      const { launch, ...fields } = this.#describe(client);
      log.info('disconnected', { ...fields, argv: launch?.argv, rule: launch?.rule });
      client.disconnect();
    }
    return clients.length;
  }

  /** Ends the launches of that name, or the one that the process belongs to. Resolves with the pids of their programs. */
  async stop(target: string | number): Promise<number[]> {
    const { children, services } = this.host;
    const named = typeof target === 'string' ? services.named(target) : [];
    const launches =
      named.length > 0
        ? children.launches.filter(({ settings }) => named.some((service) => service === settings))
        : this.#find(String(target));
    if (named.length + launches.length === 0)
      throw new WaygateError(
        'exec.no-such-launch',
        `No launch has the name or the process ${JSON.stringify(target)}.`,
      );
    // A [[start]] must not come back by itself.
    for (const settings of [...named, ...launches.map((launch) => launch.settings)])
      services.suspend(settings);
    await Promise.all(launches.map((launch) => children.revoke(launch, REASON)));
    return launches.map(({ child }) => child.pid);
  }

  #find(target: string): TrustedLaunch[] {
    const launches = this.host.children.launches.filter((launch) => launch.clients.size > 0 || launch.alive);
    if (!/^\d+$/.test(target)) return launches.filter(({ argv }) => basename(argv[0]!) === target);
    const pid = Number(target);
    const lineage = lineageOf(pid);
    // The pid of a program that has exited still names its launch, until another process gets it.
    return launches.filter((launch) =>
      lineage.length > 0 ? launch.contains(lineage) : launch.child.pid === pid,
    );
  }
}

/** The process that holds a connection now. The one that made it may have forked and gone, or be bubblewrap. */
function holderOf({ access, connection }: Client, launch: TrustedLaunch | undefined): number {
  const { pid } = access.credentials;
  if (!launch || (pid === launch.child.pid && launch.child.running && !launch.sandbox)) return pid;
  const holders = launch.group.members().filter((member) => holdsOtherEnd(member, connection.socket));
  return (holders.find((holder) => holder.pid === pid) ?? holders[0])?.pid ?? pid;
}
