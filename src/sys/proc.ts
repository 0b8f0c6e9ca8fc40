/**
 * The one reader of /proc. A process chooses its own name and the paths of its mounts, and both appear in these files.
 * So lines end only at a newline, which the kernel escapes, and no pattern is ever matched against a whole file.
 * A process can vanish at any moment, or be hidden from this user. Each function then returns nothing.
 */
import { closeSync, openSync, readdirSync, readlinkSync, readSync } from 'node:fs';
import { orNothing } from './errors.js';

/** A process, this process, or one thread. */
export type ProcPath = number | 'self' | `${number}/task/${number}`;

export interface ProcessEntry {
  readonly pid: number;
  readonly parent: number;
  readonly session: number;
  /** The CPU time that it has used, in clock ticks. */
  readonly ticks: number;
  /** When it started, in clock ticks since the boot. Together with the pid, this names a process for good. */
  readonly started: number;
}

/** `readFileSync` would allocate many KiB for each of these files, since none has a size. */
const chunk = Buffer.allocUnsafeSlow(4096);

export function bytesOf(pid: ProcPath, file: string): Buffer | undefined {
  const fd = orNothing(() => openSync(`/proc/${pid}/${file}`, 'r'));
  if (fd === undefined) return undefined;
  const bytes = orNothing(() => {
    const parts: Buffer[] = [];
    for (let size; (size = readSync(fd, chunk)) > 0;) parts.push(Buffer.from(chunk.subarray(0, size)));
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  });
  closeSync(fd);
  return bytes;
}

export function linesOf(pid: ProcPath, file: string): string[] {
  return bytesOf(pid, file)?.toString().split('\n').slice(0, -1) ?? [];
}

export function linkOf(pid: ProcPath, link: string): string | undefined {
  return orNothing(() => readlinkSync(`/proc/${pid}/${link}`));
}

/** The numbers in a folder, such as a process's `fd` or `task`. Without one, the pids of all processes. */
export function numbersIn(folder: `${ProcPath}/${'fd' | 'task'}` | '' = ''): number[] {
  const names = orNothing(() => readdirSync(`/proc/${folder}`)) ?? [];
  return names.map(Number).filter(Number.isInteger);
}

/** Describes a process that is alive. */
export function entryOf(pid: number): ProcessEntry | undefined {
  const stat = bytesOf(pid, 'stat')?.toString();
  if (!stat) return undefined;
  // The name, in brackets, may hold anything. All that follows it is the kernel's.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const [, parent = 0, , session = 0] = fields.map(Number);
  // A process whose first thread has ended shows as a zombie while its other threads run.
  if (fields[0] === 'Z' && fields[17] === '1') return undefined;
  return { pid, parent, session, ticks: +fields[11]! + +fields[12]!, started: +fields[19]! };
}

/** The fields of the `status` file, such as `NoNewPrivs`, by name. */
export function statusOf(pid: ProcPath): Map<string, string> {
  const fields = linesOf(pid, 'status').map((line) => line.split(':\t', 2) as [string, string]);
  return new Map(fields);
}

/** A process's name, as `ps` shows it. The process can choose it, so nothing may depend on it. */
export function nameOf(pid: number): string | undefined {
  return bytesOf(pid, 'comm')?.toString().slice(0, -1);
}

export interface Mount {
  /** It is unique across namespaces, for as long as the mount exists. */
  readonly id: number;
  /** The file system's device, as `MAJOR:MINOR`. */
  readonly device: string;
  readonly point: string;
  readonly type: string;
}

/** The mounts that a process can see. */
export function mountsOf(pid: ProcPath): Mount[] {
  return linesOf(pid, 'mountinfo').map((line) => {
    const fields = line.split(' ');
    const type = fields[fields.indexOf('-', 6) + 1]!;
    return { id: Number(fields[0]), device: fields[2]!, point: fields[4]!, type };
  });
}

/** The id of the mount that is a process's root. */
export function rootMountOf(pid: ProcPath): number | undefined {
  return mountsOf(pid).find(({ point }) => point === '/')?.id;
}

/** The path of a process's cgroup in the v2 tree. The name of a cgroup cannot hold a newline. */
export function cgroupOf(pid: ProcPath): string | undefined {
  return linesOf(pid, 'cgroup')
    .find((line) => line.startsWith('0::'))
    ?.slice(3);
}

/** The soft limit on file locks, in which a launch keeps its tag. */
export function tagOf(pid: ProcPath): string | undefined {
  const line = linesOf(pid, 'limits').find((text) => text.startsWith('Max file locks'));
  return line?.split(/ +/)[3];
}
