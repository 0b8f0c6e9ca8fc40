/** Starts a Wayland client in a known state, with or without a connection that is made for it. */
import type { Identity } from '../policy/accounts.js';
import type { UniqueFd } from '../sys/fd.js';
import { socketPair } from '../sys/socket.js';
import { Child, type ChildOptions } from './child.js';

export interface ClientLaunch extends Pick<ChildOptions, 'file' | 'argv' | 'env' | 'fds' | 'cwd'> {
  /** Numbers that the program may expect something else on, although `fds` does not set them. */
  readonly reservedFds?: readonly number[];
  /** Left out, the ids stay this process's own. */
  readonly user?: Identity;
  readonly noNewPrivs: boolean;
}

/** The child leads a session of its own. */
export function launchProgram({ file, argv, env, fds, cwd, user, noNewPrivs }: ClientLaunch): Child {
  return new Child({ file, argv, env, fds, cwd, newSession: true, confine: { user, noNewPrivs } });
}

/** The caller owns `socket`, the server's end of the child's WAYLAND_SOCKET. */
export function launchClient(launch: ClientLaunch): { child: Child; socket: UniqueFd } {
  const { reservedFds = [] } = launch;
  let number = 3;
  while (launch.fds.has(number) || reservedFds.includes(number)) number++;

  const ends = socketPair();
  using near = ends[0];
  using far = ends[1];
  const fds = new Map(launch.fds).set(number, far.get());
  const env = new Map(launch.env).set('WAYLAND_SOCKET', String(number));
  return { child: launchProgram({ ...launch, env, fds }), socket: near.move() };
}
