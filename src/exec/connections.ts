/** Which launch each client belongs to, who is let in through a launch's own socket, and advice on two common mistakes. */
import type { Identity } from '../policy/accounts.js';
import type { Terms } from '../policy/rules.js';
import type { UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import { disposable, dispose } from '../sys/scope.js';
import { peerCredentials } from '../sys/socket.js';
import type { Client } from '../wire/client.js';
import type { ClientOptions, Server } from '../wire/server.js';
import type { Child } from './child.js';
import { entryOf } from './family.js';
import { findSession, isPeer, nameOf, sandboxSign } from './membership.js';

/** Any user can reach a launch's socket, and must not be able to fill the log through it. */
const MAX_LOGGED_REFUSALS = 32;

/** The error that a second process earns on a shared connection: it too asks for its registry as object 2. */
const SECOND_REGISTRY = /^2 is neither a free id/;

/** A program that the daemon has started. */
export class Launch {
  refusals = 0;
  /** Whether the log has said that one of its processes connected without the grants. */
  advised = false;

  constructor(
    /** It leads the launch's session. */
    readonly child: Child,
    readonly terms: Terms,
    readonly user: Identity,
    /** What each log line says of it. */
    readonly fields: Readonly<Record<string, unknown>>,
  ) {}
}

export class Connections implements Disposable {
  /** By session id. */
  readonly #launches = new Map<number, Launch>();
  /** They can outlast their launches. */
  readonly #clients = new Map<Client, Terms>();
  readonly #subscription: Disposable;
  #adding = false;

  constructor(
    private readonly server: Server,
    private readonly log: Logger,
  ) {
    this.#subscription = server.connected.on((client) => this.#adding || this.#identify(client));
  }

  /** Until the result is disposed, clients from the launch's session count as its own on any socket. */
  follow(launch: Launch): Disposable {
    const { pid } = launch.child;
    this.#launches.set(pid, launch);
    return disposable(() => this.#launches.get(pid) === launch && this.#launches.delete(pid));
  }

  /** The terms under which a process was started, directly or not. No grant may depend on this: it goes by pid. */
  termsOf(pid: number, client?: Client): Terms | undefined {
    return (client && this.#clients.get(client)) ?? this.#launchOf(pid)?.terms;
  }

  #launchOf(pid: number): Launch | undefined {
    if (this.#launches.size === 0) return undefined;
    const session = findSession(entryOf(pid), (id) => this.#launches.has(id));
    const launch = session === undefined ? undefined : this.#launches.get(session);
    // A process with the pid of a leader that has ended is a stranger, and so is its session.
    return launch && (launch.child.running || !entryOf(launch.child.pid)) ? launch : undefined;
  }

  /** Takes over the server's end of a launch's WAYLAND_SOCKET. */
  addInherited(launch: Launch, socket: UniqueFd): void {
    const { child, user, terms, fields } = launch;
    // A socket pair's own credentials are the daemon's.
    const client = this.#add(launch, socket, {
      credentials: { pid: child.pid, ...user },
      grants: terms.grants,
    });
    client.failed.on(({ message }) => {
      if (!SECOND_REGISTRY.test(message)) return;
      this.log.warn('two processes have used one WAYLAND_SOCKET, which can serve only one', {
        ...fields,
        remedy: `Add share_grants = true to the table on line ${terms.line} of the config, so that each can connect.`,
      });
    });
  }

  /** For the socket of a launch that has no grant to protect: any process of its user is an ordinary client. */
  admitUser(launch: Launch, socket: UniqueFd): void {
    const { pid, uid } = peerCredentials(socket);
    if (uid === launch.user.uid || findSession(entryOf(pid), (id) => id === launch.child.pid))
      this.#add(launch, socket);
    else this.#refuse(launch, pid, uid, 'it runs as another user');
  }

  /** For the socket of a launch that shares its grants. This is where that is decided. */
  admitMember(launch: Launch, socket: UniqueFd): void {
    const { child, terms, user, fields } = launch;
    const { pid, uid } = peerCredentials(socket);
    const entry = entryOf(pid);
    // While the leader is not reaped, no other session can have its id.
    if (!child.running || !entryOf(child.pid)) return this.#refuse(launch, pid, uid, 'the launch has ended');
    if (!entry) return this.#refuse(launch, pid, uid, 'it has ended, or is hidden in /proc');
    if (!findSession(entry, (id) => id === child.pid))
      return this.#refuse(launch, pid, uid, "it is neither in the launch's session nor a descendant of that");
    const reason = uid === user.uid ? sandboxSign(pid, terms.noNewPrivs) : 'it has changed user';
    const peer = { ...fields, peerPid: pid, peerName: nameOf(pid) };
    // An old kernel has no proof for a sandbox with its own network. An ordinary connection needs only the right user.
    if (!isPeer(entry, socket) && !(reason && uid === user.uid))
      return this.#refuse(
        launch,
        pid,
        uid,
        'the kernel cannot confirm that this process made the connection',
      );

    this.#add(launch, socket, { grants: reason ? [] : terms.grants });
    if (reason) this.log.warn('grants not shared', { ...peer, reason });
    else this.log.info('grants shared', peer);
  }

  #refuse(launch: Launch, pid: number, uid: number, reason: string): void {
    if (launch.refusals++ >= MAX_LOGGED_REFUSALS) return;
    const peer = { peerPid: pid, peerUid: uid, peerName: nameOf(pid) };
    this.log.warn('connection refused', { ...launch.fields, ...peer, reason });
  }

  #add({ terms }: Launch, socket: UniqueFd, options?: ClientOptions): Client {
    this.#adding = true;
    try {
      return this.#track(this.server.addClient(socket, options), terms);
    } finally {
      this.#adding = false;
    }
  }

  #track(client: Client, terms: Terms): Client {
    this.#clients.set(client, terms);
    client.closed.on(() => this.#clients.delete(client));
    return client;
  }

  /** For a client of the ordinary socket or of a security context. */
  #identify(client: Client): void {
    const { credentials, grants, sandbox } = client.access;
    const launch = this.#launchOf(credentials.pid);
    if (!launch) return;
    const { terms, fields } = launch;
    // What a granted launcher such as a menu starts is not ended with it.
    if (terms.grants.length === 0) return void this.#track(client, terms);
    if (sandbox || launch.advised || terms.grants.every((grant) => grants.has(grant))) return;
    launch.advised = true;
    this.log.warn("a granted program's helper, or its second connection, has connected without the grants", {
      ...fields,
      peerPid: credentials.pid,
      peerName: nameOf(credentials.pid),
      remedy: terms.shareGrants
        ? 'If it needs them, leave WAYLAND_DISPLAY as the daemon has set it.'
        : `If it needs them, add share_grants = true to the table on line ${terms.line} of the config.`,
    });
  }

  /** Disconnects every client that came from a launch under these terms. */
  close(terms: Terms): void {
    for (const [client, own] of this.#clients) if (own === terms) dispose(client);
  }

  [Symbol.dispose](): void {
    dispose(this.#subscription);
  }
}
