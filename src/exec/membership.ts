/** Asks the kernel whether a process belongs to a launch. When an answer cannot be had, the answer is no. */
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { constants } from 'node:os';
import { addon } from '../sys/addon.js';
import { UniqueFd } from '../sys/fd.js';
import { READABLE, readiness } from '../sys/poller.js';
import { entryOf, type ProcessEntry } from './family.js';

const native = addon as {
  peerPidfd(fd: number): number;
  peerInode(fd: number, out: Uint32Array): number;
};

const MAX_GENERATIONS = 64;

/**
 * The session that `isWanted` picks among those of a process and its ancestors. A process cannot join a session or
 * choose its parent, so only a descendant of the session's leader has it.
 */
export function findSession(
  entry: ProcessEntry | undefined,
  isWanted: (session: number) => boolean,
  generations = MAX_GENERATIONS,
): number | undefined {
  if (!entry || generations === 0) return undefined;
  if (isWanted(entry.session)) return entry.session;
  const session = findSession(entryOf(entry.parent), isWanted, generations - 1);
  // Had the parent ended and its pid been reused meanwhile, the process would have another parent now.
  const now = session === undefined ? undefined : entryOf(entry.pid);
  return now?.started === entry.started && now.parent === entry.parent ? session : undefined;
}

/**
 * Whether `entry` describes the process that made this connection, and not a later one with the same pid.
 * Call it last: it vouches for all that was read of that pid since `entry` was.
 */
export function isPeer(entry: ProcessEntry, socket: UniqueFd): boolean {
  const result = native.peerPidfd(socket.get());
  if (result === -constants.errno.ENOPROTOOPT) return holdsOtherEnd(entry, socket);
  using pidfd = new UniqueFd(result);
  return pidfd.valid && readiness(pidfd.get(), READABLE) === 0;
}

/** The proof for kernels before Linux 6.5, which give no pidfd for a peer. */
export function holdsOtherEnd({ pid, started }: ProcessEntry, socket: UniqueFd): boolean {
  const inode = new Uint32Array(1);
  if (native.peerInode(socket.get(), inode) < 0) return false;
  const holds = orNothing(() => readdirSync(`/proc/${pid}/fd`))?.some(
    (fd) => orNothing(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) === `socket:[${inode[0]}]`,
  );
  return holds === true && entryOf(pid)?.started === started;
}

/**
 * How a process is confined beyond what it inherited from this one, if it is. `noNewPrivs` says whether its launch set
 * that flag. The files that are compared can be read whoever the process's user is, unlike those in /proc/PID/ns.
 */
export function sandboxSign(pid: number, noNewPrivs: boolean): string | undefined {
  const [own, other] = [traitsOf('self'), orNothing(() => traitsOf(pid))];
  if (!other) return 'it cannot be inspected in /proc';
  if (other.users !== own.users) return 'it is in another user namespace';
  if (other.pidDepth !== own.pidDepth) return 'it is in another pid namespace';
  if (other.mount !== own.mount) return 'it has other mounts or another root directory';
  if (other.filters !== own.filters) return 'it has a seccomp filter of its own';
  return other.noNewPrivs && !own.noNewPrivs && !noNewPrivs ? 'it has set no_new_privs' : undefined;
}

type Trait = 'users' | 'pidDepth' | 'mount' | 'filters' | 'noNewPrivs';

function traitsOf(pid: number | 'self'): Record<Trait, unknown> {
  const read = (file: string): string => readFileSync(`/proc/${pid}/${file}`, 'latin1');
  const status = read('status');
  const field = (name: string): string | undefined => new RegExp(`^${name}:\\s*(.*)`, 'm').exec(status)?.[1];
  return {
    users: read('uid_map'),
    pidDepth: field('NSpid')?.split('\t').length,
    // A mount's id is unique across namespaces, and its path is given from the process's root.
    mount: /^(\d+) \S+ \S+ \S+ \/ /m.exec(read('mountinfo'))?.[1],
    filters: `${field('Seccomp')} ${field('Seccomp_filters')}`,
    noNewPrivs: field('NoNewPrivs') === '1',
  };
}

/** A process's name, as `ps` shows it. It is for the log alone, since the process can choose it. */
export function nameOf(pid: number): string | undefined {
  return orNothing(() => readFileSync(`/proc/${pid}/comm`, 'utf8').trimEnd());
}

/** What is in /proc can vanish at any moment. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
