/** `waygate xvfb-run`: one command on a private X server, with xvfb-run's options, environment and exit status. */
import { existsSync, writeSync } from 'node:fs';
import type { PrivateDisplay } from '../../automation/private-display.js';
import { messageOf, missing, WaygateError } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';
import { requireLate } from '../../sys/package.js';
import type { Scope } from '../../sys/scope.js';
import { launchRootful, type RootfulLaunch } from '../../xwayland/rootful/launch.js';
import { translateServerArguments } from '../../xwayland/rootful/xvfb-arguments.js';
import { COOKIE_PROTOCOL } from '../../xwayland/server/authority.js';
import { complain } from '../complain.js';
import { type Frontend, type RunFlags, runOnDisplay } from './run.js';

export interface XvfbRunFlags extends Pick<
  RunFlags,
  'screenshot' | 'record' | 'delay' | 'timeout' | 'control'
> {
  readonly autoServernum?: boolean;
  readonly errorFile?: string;
  readonly authFile?: string;
  readonly serverNum?: number;
  readonly listenTcp?: boolean;
  readonly xauthProtocol: string;
  readonly serverArgs: string;
}

const DEFAULT_NUMBER = 99;
const SERVER_FAILED = 1;
/** These cannot be opened again where they are sockets, or another user's. */
const OWN_STREAMS = new Map(
  Object.entries({ '/dev/stdout': 1, '/proc/self/fd/1': 1, '/dev/stderr': 2, '/proc/self/fd/2': 2 }),
);
const X11_TOOLKITS = {
  XDG_SESSION_TYPE: 'x11',
  GDK_BACKEND: 'x11',
  QT_QPA_PLATFORM: 'xcb',
  SDL_VIDEODRIVER: 'x11',
  SDL_VIDEO_DRIVER: 'x11',
  ELECTRON_OZONE_PLATFORM_HINT: 'x11',
  MOZ_ENABLE_WAYLAND: '0',
};
/** With pixman, a start loads no GPU driver. */
const DISPLAY = { scale: 1, refresh: 60, layout: 'kiosk', renderer: 'pixman', logLevel: 'warn' } as const;

export async function xvfbRun(command: readonly string[], flags: XvfbRunFlags): Promise<number> {
  try {
    return await runOnX(command, flags);
  } catch (error) {
    if (!(error instanceof WaygateError && error.code.startsWith('xwayland.'))) throw error;
    complain(error.message);
    return SERVER_FAILED;
  }
}

function runOnX(command: readonly string[], flags: XvfbRunFlags): Promise<number> {
  const { autoServernum, errorFile, authFile, serverNum, listenTcp = false, xauthProtocol } = flags;
  const { size, args, ownSockets, ignored } = translateServerArguments(flags.serverArgs, listenTcp);
  ignored.forEach(complain);
  if (!['.', COOKIE_PROTOCOL].includes(xauthProtocol))
    complain(`The protocol ${xauthProtocol} cannot be honoured: the cookie is a ${COOKIE_PROTOCOL}.`);

  return runOnDisplay(command, { ...flags, ...DISPLAY, size }, async (directory, scope) => {
    const launch = scope.use(
      await launchRootful({
        number: serverNum ?? DEFAULT_NUMBER,
        orNext: autoServernum ?? serverNum === undefined,
        args,
        ownSockets,
        size,
        directory,
        output: errorFile ? appendTo(errorFile, scope) : () => {},
      }),
    );
    if (authFile) addCookie(authFile, launch, scope);
    return (host) => attach(host, launch, flags, ownSockets);
  });
}

/** Resolves once the command can start. */
async function attach(
  { display: { compositor }, scope }: PrivateDisplay,
  launch: RootfulLaunch,
  { authFile, screenshot, record }: XvfbRunFlags,
  ownSockets: boolean,
): Promise<Frontend> {
  const { RootfulDisplay } = await import('../../xwayland/rootful/rootful.js');
  const xwayland = launch.process;
  const x11 = scope.use(new RootfulDisplay(compositor, launch));
  // Xwayland has accepted its arguments once it uses the display. From then on, X clients can wait in the socket's queue.
  const early = !ownSockets && !screenshot && record === undefined;
  await xwayland.reaches(early ? x11.joined : xwayland.listening);
  const started = xwayland.reaches(xwayland.listening);
  // Nobody waits for it if the command cannot be started.
  started.catch(() => {});
  let crash: string | undefined;
  xwayland.child.ended.on((exit) => (crash = xwayland.explain(exit).message));
  return {
    env: {
      ...process.env,
      ...awayFromWayland(process.env),
      DISPLAY: `:${launch.number}`,
      XAUTHORITY: authFile || launch.authority,
      WAYLAND_DISPLAY: undefined,
      WAYLAND_SOCKET: undefined,
    },
    started,
    server: xwayland.child,
    watchWindows: (screenshot) =>
      x11.watchWindows((window) => {
        const output = compositor.outputs.first!;
        screenshot.add({
          ...window,
          locate: () => window.drawn().then((rect) => rect && { output, rect, zoom: 1, ready: true }),
        });
      }),
    explainFailure: () => crash,
  };
}

/** On a Wayland desktop, toolkits would go there even without WAYLAND_DISPLAY. A choice such as `offscreen` stays. */
function awayFromWayland(env: NodeJS.ProcessEnv): Record<string, string> {
  const onDesktop =
    env.WAYLAND_DISPLAY ||
    env.XDG_SESSION_TYPE === 'wayland' ||
    existsSync(`${env.XDG_RUNTIME_DIR}/wayland-0`);
  const leadsThere = ([name]: [string, string]): boolean => /wayland|^(auto|1|tty|)$/.test(env[name] ?? '');
  return Object.fromEntries(onDesktop ? Object.entries(X11_TOOLKITS).filter(leadsThere) : []);
}

function appendTo(path: string, scope: Scope): (bytes: Buffer) => void {
  let fd: number;
  try {
    fd = OWN_STREAMS.get(path) ?? scope.use(UniqueFd.open(path, 'a', 0o666)).get();
  } catch (cause) {
    throw new WaygateError('xwayland.cannot-write', `Cannot write ${path}: ${messageOf(cause)}.`, { cause });
  }
  return (bytes) => {
    try {
      writeSync(fd, bytes);
    } catch {
      // A full disk is no reason to end the command.
    }
  };
}

/** The file may hold other cookies and have other writers, so xauth, which locks it, makes the changes. */
function addCookie(file: string, { number, cookie }: RootfulLaunch, scope: Scope): void {
  const { spawnSync } = requireLate('node:child_process') as typeof import('node:child_process');
  const xauth = (input: string): ReturnType<typeof spawnSync> =>
    spawnSync('xauth', ['-f', file, 'source', '-'], { input });
  const { error, status, stderr } = xauth(`add :${number} ${COOKIE_PROTOCOL} ${cookie.toString('hex')}\n`);
  if (status === null) throw missing('xauth, which --auth-file needs,', 'xauth', error);
  if (status !== 0)
    throw new WaygateError(
      'xwayland.cannot-write',
      `Cannot add a cookie to ${file}: ${String(stderr).trim()}`,
    );
  scope.defer(() => xauth(`remove :${number}\n`));
}
