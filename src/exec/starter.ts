/** Starts one trusted program: with its variables, its way to the display, its sandbox, its cgroup and its output. */
import { basename } from 'node:path';
import type { Identity } from '../policy/accounts.js';
import { systemPrograms, trustedProgram } from '../policy/files.js';
import type { UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import type { Scope } from '../sys/scope.js';
import { findBubblewrap } from './bubblewrap.js';
import type { Buses } from './buses.js';
import { Cgroup } from './cgroup.js';
import type { Connections } from './connections.js';
import { displayName, type Environments, LAUNCHER_VARIABLE } from './environment.js';
import { OutputLog } from './output.js';
import { listenForLaunch, routeOf } from './route.js';
import { type LaunchRequest, TrustedLaunch } from './trusted-launch.js';

export interface StarterOptions {
  readonly connections: Connections;
  readonly environments: Environments;
  readonly buses: Buses;
  /** The variables with which a program of that user reaches the X display, if there is one. */
  readonly x11?: (uid: number) => Readonly<Record<string, string>>;
  readonly daemon: Identity;
  readonly log: Logger;
}

function environmentOf(options: StarterOptions, request: LaunchRequest): Map<string, string> {
  const { environments, buses, x11, daemon } = options;
  const { settings, origin, trigger } = request;
  const { uid } = request.user;
  const env = environments.base(uid);
  const bus = buses.addressOf(uid);
  if (bus && !settings.confine) env.set('DBUS_SESSION_BUS_ADDRESS', bus);
  // A caller who is another user could keep the cookie, and watch every X program. Any X program could answer a question.
  if (x11 && (uid === daemon.uid || !origin) && !settings.confine && trigger !== 'confirm')
    for (const entry of Object.entries(x11(uid))) env.set(...entry);
  for (const [name, value] of request.env) env.set(name, value);
  for (const name of settings.passEnv ?? [])
    if (process.env[name] !== undefined) env.set(name, process.env[name]);
  return env;
}

/** What the launch needs is given to `whileRunning`, which is to end with its program, or to `whileAlive`. */
export function startTrusted(
  options: StarterOptions,
  request: LaunchRequest,
  whileRunning: Scope,
  whileAlive: Scope,
): TrustedLaunch {
  const { connections, environments, daemon, log } = options;
  const { argv, program, cwd, reservedFds, settings } = request;
  const stays = request.user.uid === daemon.uid;
  const user = stays ? daemon : request.user;
  const env = environmentOf(options, request);
  const route = routeOf(settings, String(argv[0]), request.origin !== undefined);
  // A script without grants may exit, and leave its programs running in the background.
  const whileReachable = route === 'ordinary' ? whileAlive : whileRunning;

  // A socket of its own also tells for certain whose windows are to go to `output`, and who is in a sandbox.
  const needsOwnSocket =
    settings.confine ??
    (route === 'shared' ||
      (route === 'ordinary' && (settings.output ?? !environments.reachesSocket(user.uid))));
  const admit = (socket: UniqueFd): void =>
    route === 'shared' ? connections.admitMember(launch, socket) : connections.admitUser(launch, socket);
  const socket = needsOwnSocket
    ? listenForLaunch(environments.socketDirectory(user.uid), whileReachable, log, admit)
    : environments.socket.path;
  if (route !== 'inherited')
    env.set('WAYLAND_DISPLAY', displayName(socket, env)).set(LAUNCHER_VARIABLE, String(process.pid));

  const confinement = program && settings.confine;
  const cgroup = Cgroup.create(settings.bounds);
  if (cgroup) whileAlive.use(cgroup);
  const output = request.fds ? undefined : whileAlive.use(new OutputLog(log.child('Output', 'info')));
  using printed = output?.writeEnd;
  const launch = new TrustedLaunch(request, user, {
    file: program?.path ?? '',
    argv,
    env,
    fds: request.fds ?? new Map([1, 2].map((number) => [number, printed!.get()])),
    cwd,
    slowPaths: program?.prompt === false || cwd !== '/',
    reservedFds,
    confine: { user: stays ? undefined : user, noNewPrivs: settings.noNewPrivs },
    connected: route === 'inherited',
    cgroup,
    sandbox: confinement && {
      ...confinement,
      socket,
      bubblewrap: trustedProgram(systemPrograms(daemon.uid), findBubblewrap()).path,
      realProgram: program.realPath,
    },
  });
  if (output) {
    output.fields = { program: basename(String(argv[0])), pid: launch.child.pid };
    launch.child.ended.on(() => output.catchUp());
  }
  whileReachable.use(connections.follow(launch));
  return launch;
}
