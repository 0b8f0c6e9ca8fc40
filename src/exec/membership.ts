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

type Pid = number | 'self';

function read(pid: Pid, file: string): string {
  return readFileSync(`/proc/${pid}/${file}`, 'utf8');
}

function status(pid: Pid, field: RegExp): string | undefined {
  return field.exec(read(pid, 'status'))?.[1];
}

/** What each difference from this process means. Unlike /proc/PID/ns, these can be read whoever the user is. */
const TRAITS: Record<string, (pid: Pid) => unknown> = {
  'it is in another user namespace': (pid) => read(pid, 'uid_map'),
  'it is in another pid namespace': (pid) => status(pid, /^NSpid:(.*)/m)?.split('\t').length,
  'it has a seccomp filter of its own': (pid) => status(pid, /^(Seccomp:.*(\nSeccomp_filters:.*)?)/m),
  // A mount's id is unique across namespaces, and its path is given from the process's root.
  'it has other mounts or another root': (pid) => /^(\d+) \S+ \S+ \S+ \/ /m.exec(read(pid, 'mountinfo'))?.[1],
};

/** How a process is confined beyond what it has inherited, if it is. `noNewPrivs` says whether its launch set that. */
export function sandboxSign(pid: number, noNewPrivs: boolean): string | undefined {
  const restrained = (whose: Pid): unknown => status(whose, /^NoNewPrivs:(.*)/m);
  const traits = { ...TRAITS, ...(!noNewPrivs && { 'it has set no_new_privs': restrained }) };
  try {
    return Object.entries(traits).find(([, trait]) => trait(pid) !== trait('self'))?.[0];
  } catch {
    return 'it cannot be inspected in /proc';
  }
}

/** A process's name, as `ps` shows it. It is for the log alone, since the process can choose it. */
export function nameOf(pid: number): string | undefined {
  return orNothing(() => read(pid, 'comm').trimEnd());
}

/** What is in /proc can vanish at any moment. */
function orNothing<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
