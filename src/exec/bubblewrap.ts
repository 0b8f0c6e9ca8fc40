/** The one sandbox: turns a program's start into bubblewrap's, for `waygate sandbox` and for `confine` alike. */
import { readdirSync, readlinkSync, readSync, realpathSync } from 'node:fs';
import { findProgram, FIXED_PATH } from '../policy/files.js';
import { nameExists } from '../policy/lookup.js';
import type { Confinement } from '../policy/rules.js';
import { addon } from '../sys/addon.js';
import { missing, orNothing, WaygateError } from '../sys/errors.js';
import { memoryFile, sealedFile, UniqueFd } from '../sys/fd.js';
import { entryOf, linesOf, type ProcessEntry } from '../sys/proc.js';
import { dispose, type Scope } from '../sys/scope.js';
import { joinStrings } from './arguments.js';
import type { ChildOptions } from './child.js';
import { seccompFilter } from './seccomp.js';

const native = addon as { canScopeSockets(): number };

/** One of bubblewrap's options that makes a file. The last word is the path inside the sandbox. */
export type Mount = readonly [option: string, ...source: string[], path: string];

export interface SandboxOptions extends Confinement {
  /** The path of bwrap. */
  readonly bubblewrap: string;
  /** The program's path without its symlinks, if it has been looked up already. */
  readonly realProgram?: string;
  /** The Wayland socket, which is all that the sandbox sees of the display. */
  readonly socket: string;
  /** A folder that takes the place of the empty home. */
  readonly home?: string;
  readonly mounts?: readonly Mount[];
  /** Kills the sandbox when its program exits, or when this process does. */
  readonly dieWithParent?: boolean;
}

/** What programs are made of. On most systems, all but the first three are links into /usr. */
const SYSTEM = [
  '/usr',
  '/etc',
  '/opt',
  '/bin',
  '/sbin',
  '/lib',
  '/lib32',
  '/lib64',
  '/libx32',
  '/var/cache/fontconfig',
];
/** Where drivers look to find out which GPU a render node belongs to. */
const GPU_DESCRIPTIONS = ['/sys/dev', '/sys/devices', '/sys/bus', '/sys/class/drm'];

/** What bubblewrap reports of a sandbox. Dispose it when bubblewrap has exited: it then keeps what it has read. */
export class SandboxStatus implements Disposable {
  readonly file = memoryFile(0);
  /** Whether the program has run and exited. If not, bubblewrap's exit status is its own. */
  exited = false;
  #init: ProcessEntry | undefined;

  /** The first process of the sandbox. It leads the program's process group, and all the others die with it. */
  get init(): ProcessEntry | undefined {
    if (!this.#init) this.#read();
    return this.#init;
  }

  #read(): void {
    if (!this.file.valid) return;
    const bytes = Buffer.alloc(1024);
    const text = bytes.toString('latin1', 0, readSync(this.file.get(), bytes, 0, bytes.length, 0));
    this.#init ??= entryOf(Number(/"child-pid": (\d+)/.exec(text)?.[1]));
    this.exited = text.includes('"exit-code"');
  }

  [Symbol.dispose](): void {
    this.#read();
    dispose(this.file);
  }
}

export function findBubblewrap(searchPath = FIXED_PATH): string {
  const path = findProgram('bwrap', searchPath);
  if (!path) throw missing('bwrap, which makes the sandbox,', 'bubblewrap');
  return path;
}

function isWithin(path: string, folder: string): boolean {
  return folder === '/' || `${path}/`.startsWith(`${folder}/`);
}

function systemMounts(): Mount[] {
  return SYSTEM.map((path) => {
    const target = orNothing(() => readlinkSync(path));
    return target && /^\/?usr\//.test(target) ? ['--symlink', target, path] : ['--ro-bind-try', path, path];
  });
}

/** The render nodes, which cannot show anything or read the screen, and NVIDIA's devices. */
function gpuMounts(): Mount[] {
  const list = (folder: string, pattern: RegExp): string[] =>
    (orNothing(() => readdirSync(folder)) ?? [])
      .filter((name) => pattern.test(name))
      .map((name) => `${folder}/${name}`);
  const nodes = [...list('/dev/dri', /^renderD/), ...list('/dev', /^nvidia(ctl|-modeset|\d+)$/)];
  const descriptions = nodes.length > 0 ? GPU_DESCRIPTIONS : ['/sys/devices/system/cpu'];
  return [
    ...nodes.map((path): Mount => ['--dev-bind-try', path, path]),
    ...descriptions.map((path): Mount => ['--ro-bind-try', path, path]),
  ];
}

/** Every mount, with each folder before what is in it. */
function mountsOf(sandbox: SandboxOptions, program: string, home: string, runtimeDir: string): Mount[] {
  const { read, write, network } = sandbox;
  const opened = [...read, ...write];
  const isOpen = (path: string): boolean => opened.some((folder) => isWithin(path, folder));
  const isSystem = (path: string): boolean => SYSTEM.some((folder) => isWithin(path, folder));
  // A link in a system folder may lead elsewhere, as the resolver's config does to /run.
  const realPath = (path: string): string =>
    (path === program ? sandbox.realProgram : undefined) ??
    orNothing(() => realpathSync.native(path)) ??
    path;
  const files = [program, ...(network ? ['/etc/resolv.conf'] : [])]
    .map((path) => (isSystem(path) ? realPath(path) : path))
    .filter((path) => !isSystem(path) && !isOpen(path));
  // Opening a folder must not open the desktop's sockets in it.
  const hidden = ['/tmp/.X11-unix', process.env.XDG_RUNTIME_DIR ?? ''].filter(
    (path) => path && isOpen(path) && nameExists(path),
  );

  const mounts: Mount[] = [
    ...(opened.includes('/') ? [] : systemMounts()),
    ['--proc', '/proc'],
    ['--dev', '/dev'],
    ...gpuMounts(),
    ...['/tmp', '/var/tmp', '/run', ...hidden].map((path): Mount => ['--tmpfs', path]),
    ...(isOpen(home) ? [] : [['--tmpfs', home] as const]),
    ...(sandbox.home ? [['--bind', sandbox.home, home] as const] : []),
    ...[...files, ...read].map((path): Mount => ['--ro-bind', path, path]),
    ...write.map((path): Mount => ['--bind', path, path]),
    ...(sandbox.mounts ?? []),
    ['--perms', '0700', '--tmpfs', runtimeDir],
    ['--ro-bind', sandbox.socket, `${runtimeDir}/wayland-0`],
  ];
  const depth = (mount: Mount): number => mount.at(-1)!.split('/').filter(Boolean).length;
  return mounts.sort((a, b) => depth(a) - depth(b));
}

/** Abstract sockets belong to the network namespace. Returns whether the kernel can keep a sandbox from them all the same. */
function checkAbstractSockets(): boolean {
  if (native.canScopeSockets()) return true;
  const open = linesOf('self', 'net/unix').find((line) => / @\/tmp\/(\.X11-unix\/|dbus-)/.test(line));
  if (!open) return false;
  throw new WaygateError(
    'exec.cannot-confine',
    'The network cannot be opened: it would also open an X server or a session bus that listens on an abstract socket. Stop that server, or use Linux 6.12 or later with Landlock.',
  );
}

/**
 * Returns how to start bubblewrap so that it runs the program of `start` in a sandbox. `give` passes an fd to the new
 * process, and returns its number there. The fds last as long as `scope`.
 */
export function sandboxed(
  sandbox: SandboxOptions,
  start: Pick<ChildOptions, 'file' | 'argv' | 'env' | 'cwd' | 'confine'>,
  status: SandboxStatus,
  give: (fd: UniqueFd) => number,
  scope: Scope,
): Pick<ChildOptions, 'file' | 'argv' | 'env' | 'scopeSockets'> {
  const env = new Map(start.env);
  const home = /^\/[^/]/.test(env.get('HOME') ?? '') ? env.get('HOME')! : '/home/sandbox';
  const runtimeDir = `/run/user/${start.confine?.user?.uid ?? process.geteuid!()}`;
  env.set('HOME', home).set('XDG_RUNTIME_DIR', runtimeDir).set('WAYLAND_DISPLAY', 'wayland-0');
  // A sealed file's own offset is at its end.
  const pass = (content: Uint8Array): string => {
    using file = sealedFile(content);
    return String(give(scope.use(UniqueFd.open(`/proc/self/fd/${file.get()}`, 'r'))));
  };

  const options = [
    ...['--unshare-all', '--new-session', '--cap-drop', 'ALL', '--seccomp', pass(seccompFilter())],
    ...(sandbox.network ? ['--share-net'] : []),
    ...mountsOf(sandbox, Buffer.from(start.file).toString(), home, runtimeDir).flat(),
    ...(sandbox.write.includes('/') ? [] : ['--remount-ro', '/']),
    ...(typeof start.cwd === 'string' ? ['--chdir', start.cwd] : []),
    ...(sandbox.dieWithParent ? ['--die-with-parent'] : []),
    ...['--json-status-fd', String(give(status.file))],
    // In bubblewrap's own environment, a variable such as LD_PRELOAD would run code outside the sandbox.
    ...[...env].flatMap((variable) => ['--setenv', ...variable]),
  ];
  return {
    file: sandbox.bubblewrap,
    // On the command line, every user could read the variables.
    argv: ['bwrap', '--args', pass(joinStrings(options)), '--', start.file, ...start.argv.slice(1)],
    env: [],
    scopeSockets: sandbox.network && checkAbstractSockets(),
  };
}
