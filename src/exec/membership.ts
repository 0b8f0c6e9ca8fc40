/** Asks the kernel whether a process belongs to a launch. When an answer cannot be had, the answer is no. */
import { constants } from 'node:os';
import { addon } from '../sys/addon.js';
import { UniqueFd } from '../sys/fd.js';
import { READABLE, readiness } from '../sys/poller.js';
import {
  entryOf,
  linesOf,
  linkOf,
  numbersIn,
  type ProcessEntry,
  type ProcPath,
  rootMountOf,
  statusOf,
} from '../sys/proc.js';

const native = addon as {
  peerPidfd(fd: number): number;
  peerInode(fd: number, out: Uint32Array): number;
};

const MAX_GENERATIONS = 64;

/** A process and its ancestors, as far as they can be seen. It is empty if the process has gone. */
export function lineageOf(pid: number, generations = MAX_GENERATIONS): ProcessEntry[] {
  const entry = pid === process.pid || generations === 0 ? undefined : entryOf(pid);
  if (!entry) return [];
  const ancestors = lineageOf(entry.parent, generations - 1);
  // Had the parent ended and its pid been reused meanwhile, the process would have another parent now.
  const now = ancestors.length > 0 ? entryOf(pid) : undefined;
  return now?.started === entry.started && now.parent === entry.parent ? [entry, ...ancestors] : [entry];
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
  const holds = numbersIn(`${pid}/fd`).some((fd) => linkOf(pid, `fd/${fd}`) === `socket:[${inode[0]}]`);
  return holds && entryOf(pid)?.started === started;
}

/** Each trait is named by what a difference in it means. Unlike /proc/PID/ns, they can be read whoever the user is. */
const TRAITS: Record<string, (pid: ProcPath) => unknown> = {
  'it is in another user namespace': (pid) => linesOf(pid, 'uid_map').join(),
  'it is in another pid namespace': (pid) => statusOf(pid).get('NSpid')?.split('\t').length,
  'it has a seccomp filter of its own': (pid) =>
    statusOf(pid).get('Seccomp_filters') ?? statusOf(pid).get('Seccomp'),
  'it has other mounts or another root': rootMountOf,
};

/**
 * Says how a process is more confined than `model`, a process in the state in which its launch began.
 * `noNewPrivs` says whether the launch set that flag.
 */
export function sandboxSign(pid: number, model: ProcPath, noNewPrivs: boolean): string | undefined {
  const restrained = (whose: ProcPath): unknown => statusOf(whose).get('NoNewPrivs');
  if (!restrained(pid) || !restrained(model)) return 'it cannot be inspected in /proc';
  const traits = { ...TRAITS, ...(!noNewPrivs && { 'it has set no_new_privs': restrained }) };
  return Object.entries(traits).find(([, trait]) => trait(pid) !== trait(model))?.[0];
}
