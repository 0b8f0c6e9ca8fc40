/** A private D-Bus session bus: a dbus-daemon of our own, which no other program knows of. */
import { readSync } from 'node:fs';
import type { Identity } from '../policy/accounts.js';
import { missing, WaygateError } from '../sys/errors.js';
import { pipe } from '../sys/fd.js';
import { READABLE, whenReady } from '../sys/poller.js';
import { dispose, Scope } from '../sys/scope.js';
import { type CommandOptions, definedEntries, locate } from './child.js';
import { Launch } from './launch.js';

const ADDRESS_FD = 3;

export interface SessionBusOptions {
  /** Where the socket is made, under a random name. Only the bus's own user can connect to it. */
  readonly directory: string;
  /** The socket's name, in place of the random one. */
  readonly name?: string;
  /** The environment of the bus, and of the services that it starts on demand. dbus-daemon is found in its PATH. */
  readonly env: CommandOptions['env'];
  /** Runs the bus in the clean state of a trusted program, as `user` if that is given. */
  readonly confine?: { readonly user?: Identity; readonly noNewPrivs: boolean };
  /** Drops what the bus and its services print. Otherwise it goes to this process's stderr. */
  readonly quiet?: boolean;
}

/** Disposing it kills the bus and its services. `stop` first lets them end in good order. */
export class SessionBus implements Disposable {
  private constructor(
    /** The value for DBUS_SESSION_BUS_ADDRESS. */
    readonly address: string,
    /** The dbus-daemon, and the services that it starts. */
    readonly launch: Launch,
  ) {}

  /** Resolves once programs can connect. */
  static async start({ directory, name, env, confine, quiet }: SessionBusOptions): Promise<SessionBus> {
    const file = locate('dbus-daemon', env.PATH);
    if (!file.ok) throw missing('dbus-daemon, which provides the session bus,', 'dbus-daemon');
    using scope = new Scope();
    const ends = pipe();
    using reader = ends[0];
    using writer = ends[1];
    const fds = new Map([[ADDRESS_FD, writer.get()]]);
    if (!quiet) fds.set(1, 2).set(2, 2);
    const options = ['--session', '--nofork', '--nopidfile', '--nosyslog', `--print-address=${ADDRESS_FD}`];
    const place = name ? `path=${escapeValue(`${directory}/${name}`)}` : `dir=${escapeValue(directory)}`;
    const launch = scope.use(
      new Launch({
        file: file.value,
        argv: ['dbus-daemon', ...options, `--address=unix:${place}`],
        env: definedEntries(env),
        fds,
        cwd: '/',
        confine,
      }),
    );
    dispose(writer);

    await whenReady(reader.get(), READABLE);
    const bytes = Buffer.alloc(4096);
    const address = bytes.toString('utf8', 0, readSync(reader.get(), bytes)).trim();
    if (!address) {
      const { status, failure = `dbus-daemon ended with status ${status}.` } = await launch.child.exited;
      throw new WaygateError('exec.no-bus', `Cannot start a session bus in ${directory}. ${failure}`);
    }
    scope.move();
    return new SessionBus(address, launch);
  }

  /** Ends the bus and the services that it has started. */
  stop(): Promise<void> {
    return this.launch.end();
  }

  [Symbol.dispose](): void {
    dispose(this.launch);
  }
}

/** A D-Bus address writes all but a few characters as %XX. */
function escapeValue(text: string): string {
  return text.replace(/[^\w/.-]/gu, (character) =>
    Buffer.from(character).toString('hex').replace(/../g, '%$&'),
  );
}
