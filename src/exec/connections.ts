/** Which launch each client belongs to, who is let in through a launch's own socket, and advice on two common mistakes. */
import type { Service } from '../policy/rules.js';
import { addon } from '../sys/addon.js';
import { messageOf } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import { READABLE, Watch } from '../sys/poller.js';
import { entryOf, nameOf } from '../sys/proc.js';
import { disposable, dispose } from '../sys/scope.js';
import { peerCredentials } from '../sys/socket.js';
import type { Client } from '../wire/client.js';
import { UnusableIdError } from '../wire/resource.js';
import type { ClientOptions, Server } from '../wire/server.js';
import { isPeer, lineageOf, sandboxSign } from './membership.js';
import type { TrustedLaunch } from './trusted-launch.js';

const native = addon as { peerHasFinished(fd: number): number };

/** Any user can reach a launch's socket, and must not be able to fill the log through it. */
const MAX_LOGGED_REFUSALS = 32;

export class Connections implements Disposable {
  readonly #launches = new Set<TrustedLaunch>();
  /** The launch that each client came from. A client can outlast its launch's program. */
  readonly #owners = new WeakMap<Client, TrustedLaunch>();
  /** The inherited sockets that are not clients yet. Only a launch whose program runs has one. */
  readonly #unused = new Map<TrustedLaunch, { readonly socket: UniqueFd; readonly watch: Watch }>();
  readonly #subscription: Disposable;
  #adding = false;

  constructor(
    private readonly server: Server,
    private readonly log: Logger,
  ) {
    this.#subscription = server.connected.on((client) => this.#adding || this.#identify(client));
  }

  /** Until the result is disposed, the launch's processes count as its clients on any socket. */
  follow(launch: TrustedLaunch): Disposable {
    this.#launches.add(launch);
    return disposable(() => this.#launches.delete(launch));
  }

  /** The launch that a client is ended with: one whose own socket it has used, or that has no grants. */
  ownerOf(client: Client): TrustedLaunch | undefined {
    return this.#owners.get(client);
  }

  /** The launch that has started a client's process, or else `pid`, directly or not. No grant may depend on this. */
  launchOf(client: Client | undefined, pid = client!.access.credentials.pid): TrustedLaunch | undefined {
    return (client && this.#owners.get(client)) ?? this.#launchOf(pid);
  }

  #launchOf(pid: number): TrustedLaunch | undefined {
    const lineage = this.#launches.size > 0 ? lineageOf(pid) : [];
    return [...this.#launches].find((launch) => launch.contains(lineage));
  }

  /**
   * Takes over the server's end of a launch's WAYLAND_SOCKET. A program with grants is sure to use it, so its client is
   * made while it loads. Any other waits, like a connection to a listener, until it writes or `accept` is called.
   */
  expect(launch: TrustedLaunch): void {
    if (launch.settings.grants.length > 0) return this.#addInherited(launch, launch.socket);
    // A program's hang-up comes together with its exit, which is more urgent, and so waits for a microtask.
    const ready = (): void => void Promise.resolve().then(() => this.accept(launch));
    const watch = new Watch(launch.socket.get(), READABLE, ready);
    this.#unused.set(launch, { socket: launch.socket.move(), watch });
    this.server.ledger.root.add('file descriptors', 1);
  }

  /** Call it before looking at a launch's clients. A socket that was closed unused never becomes one. */
  accept(launch: TrustedLaunch): void {
    const socket = this.#takeUnused(launch);
    if (!socket) return;
    try {
      if (!native.peerHasFinished(socket.get())) this.#addInherited(launch, socket);
    } catch (error) {
      this.log.error('not connected', { ...launch.fields, reason: messageOf(error) });
    }
    dispose(socket);
  }

  /** Call it before looking at all clients. */
  acceptAll(): void {
    for (const launch of this.#unused.keys()) this.accept(launch);
  }

  #takeUnused(launch: TrustedLaunch): UniqueFd | undefined {
    const unused = this.#unused.get(launch);
    if (!unused) return undefined;
    this.#unused.delete(launch);
    this.server.ledger.root.add('file descriptors', -1);
    dispose(unused.watch);
    return unused.socket;
  }

  #addInherited(launch: TrustedLaunch, socket: UniqueFd): void {
    const { child, user, settings, fields } = launch;
    // A socket pair's own credentials are the daemon's.
    const client = this.#add(launch, socket, {
      credentials: { pid: child.pid, ...user },
      grants: settings.grants,
    });
    client.failed.on((error) => {
      // A second process on the connection also asks for its registry as object 2.
      if (!(error instanceof UnusableIdError && error.id === 2)) return;
      this.log.warn('two processes have used one WAYLAND_SOCKET, which can serve only one', {
        ...fields,
        remedy: `Add share_grants = true to the table on line ${settings.line} of the config, so that each can connect.`,
      });
    });
  }

  /** Admits any process of the launch's user as an ordinary client. Such a launch has no grant to protect. */
  admitUser(launch: TrustedLaunch, socket: UniqueFd): void {
    const { pid, uid } = peerCredentials(socket);
    if (uid === launch.user.uid || launch.vouchesFor(lineageOf(pid))) this.#add(launch, socket);
    else this.#refuse(launch, pid, uid, 'it runs as another user');
  }

  /** Decides whether a connection to the socket of a launch with `share_grants` gets the grants. */
  admitMember(launch: TrustedLaunch, socket: UniqueFd): void {
    const { child, settings, user, fields } = launch;
    const { pid, uid } = peerCredentials(socket);
    const lineage = lineageOf(pid);
    const [entry] = lineage;
    if (!child.running || !entryOf(child.pid)) return this.#refuse(launch, pid, uid, 'the launch has ended');
    if (!entry) return this.#refuse(launch, pid, uid, 'it has ended, or is hidden in /proc');
    if (!launch.vouchesFor(lineage))
      return this.#refuse(launch, pid, uid, "it is neither in the launch's session nor a descendant of that");
    const model = launch.sandbox?.init?.pid ?? 'self';
    const reason = uid === user.uid ? sandboxSign(pid, model, settings.noNewPrivs) : 'it has changed user';
    const peer = { ...fields, peerPid: pid, peerName: nameOf(pid) };
    // An old kernel has no proof for a sandbox with its own network. An ordinary connection needs only the right user.
    if (!isPeer(entry, socket) && !(reason && uid === user.uid))
      return this.#refuse(
        launch,
        pid,
        uid,
        'the kernel cannot confirm that this process made the connection',
      );

    this.#add(launch, socket, { grants: reason ? [] : settings.grants });
    if (reason) this.log.warn('grants not shared', { ...peer, reason });
    else this.log.info('grants shared', peer);
  }

  #refuse(launch: TrustedLaunch, pid: number, uid: number, reason: string): void {
    if (launch.refusals++ >= MAX_LOGGED_REFUSALS) return;
    const peer = { peerPid: pid, peerUid: uid, peerName: nameOf(pid) };
    this.log.warn('connection refused', { ...launch.fields, ...peer, reason });
  }

  #add(launch: TrustedLaunch, socket: UniqueFd, options?: ClientOptions): Client {
    const { child, settings, sandbox } = launch;
    // Without an app id, no rule applies to it. It cannot leave its sandbox by launching another program.
    const ownSandbox = sandbox
      ? { engine: 'waygate', appId: (settings as Partial<Service>).name }
      : undefined;
    this.#adding = true;
    try {
      return this.#track(
        this.server.addClient(socket, { ...options, ownSandbox, launch: child.pid }),
        launch,
      );
    } finally {
      this.#adding = false;
    }
  }

  #track(client: Client, launch: TrustedLaunch): Client {
    this.#owners.set(client, launch);
    launch.clients.add(client);
    client.closed.on(() => {
      launch.clients.delete(client);
      if (!launch.grantsOutlived || launch.grantHolders.length > 0) return;
      launch.grantsOutlived = false;
      this.log.info('grants ended', launch.fields);
    });
    return client;
  }

  /** Finds the launch of a client that came through the ordinary socket or a security context. */
  #identify(client: Client): void {
    const { credentials, grants, sandbox } = client.access;
    const launch = this.#launchOf(credentials.pid);
    if (!launch) return;
    const { settings, fields } = launch;
    // A stranger can pretend to belong to a launch, so one that has grants owns only the clients of its own sockets.
    if (settings.grants.length === 0) return void this.#track(client, launch);
    if (sandbox || launch.advised || settings.grants.every((grant) => grants.has(grant))) return;
    launch.advised = true;
    this.log.warn("a granted program's helper, or its second connection, has connected without the grants", {
      ...fields,
      peerPid: credentials.pid,
      peerName: nameOf(credentials.pid),
      remedy: settings.shareGrants
        ? 'If it needs them, leave WAYLAND_DISPLAY as the daemon has set it.'
        : `If it needs them, add share_grants = true to the table on line ${settings.line} of the config.`,
    });
  }

  [Symbol.dispose](): void {
    dispose(this.#subscription);
    for (const launch of this.#unused.keys()) dispose(this.#takeUnused(launch));
  }
}
