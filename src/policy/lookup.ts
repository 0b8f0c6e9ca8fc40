/**
 * Follows paths one name at a time, and knows which steps could wait for a server, as on FUSE or NFS. A step cannot, if it
 * is on a local file system and in a folder that no other user could replace or mount over.
 */
import { constants as files } from 'node:fs';
import { constants } from 'node:os';
import { addon } from '../sys/addon.js';
import { mountsOf } from '../sys/proc.js';

const native = addon as { lookUp(question: number, path: string, answer: Int32Array): void };

const { S_IFMT, S_IFDIR, S_IFLNK } = files;
const { EAGAIN, ELOOP, ENOTDIR } = constants.errno;
/** The questions of native/lookup.c. A `KNOWN_STATUS` is what the kernel can tell without asking the file's server. */
const [STATUS, KNOWN_STATUS, TARGET, HEAD] = [0, 1, 2, 3];
/** The words of an answer. */
const [RESULT, MODE, UID, ON_DISK, MOUNT, BYTES] = [0, 1, 2, 3, 4, 5];
/** The kernel's own bounds. */
const [MAX_SYMLINKS, PATH_MAX] = [40, 4096];
/** The file systems that have no server, although they name no disk. */
const LOCAL_TYPES = [
  'bcachefs',
  'btrfs',
  'devtmpfs',
  'erofs',
  'overlay',
  'ramfs',
  'rootfs',
  'tmpfs',
  'ubifs',
  'zfs',
];

/** A question of native/lookup.c about a path. */
export interface Lookup {
  readonly question: number;
  readonly path: string;
  /** The mount that the question goes to, as far as that is known. */
  readonly mount: number;
}

/** Takes the lookups that could wait. It returns nothing for one whose answer has yet to come. */
export type SlowLookups = (lookup: Lookup) => Int32Array | undefined;

/** Room for one answer. */
export function newAnswer(): Int32Array {
  return new Int32Array(BYTES + PATH_MAX / 4);
}

const scratch = newAnswer();
const UNANSWERED = Int32Array.of(-EAGAIN, 0, 0, 0, 0);

function askNow(question: number, path: string): Int32Array {
  native.lookUp(question, path, scratch);
  return scratch;
}

function bytesIn(answer: Int32Array): Buffer | undefined {
  return answer[RESULT]! < 0 ? undefined : Buffer.from(answer.buffer, 4 * BYTES, answer[RESULT]);
}

function localMounts(): number[] {
  return mountsOf('self').flatMap(({ id, type }) => (LOCAL_TYPES.includes(type) ? id : []));
}

/** The root's mount, once it is known to be local. The id of any other can pass to a new mount, and so is not kept. */
let localRoot: number | undefined;

/** Whether a name exists in one of root's own folders, such as /tmp. What is mounted on it is not asked. */
export function nameExists(path: string): boolean {
  return askNow(KNOWN_STATUS, path)[RESULT] === 0;
}

/** A file, a folder or a symlink, or else the place where a path has led nowhere. */
export interface Entry {
  /** It has no symlink before its last name. */
  readonly path: string;
  readonly parent: Entry | undefined;
  /** An errno, or 0 if the entry exists. */
  readonly error: number;
  readonly mode: number;
  readonly mount: number;
  /** Why someone other than root and the daemon's user could change it, if they could. */
  readonly exposure: string | undefined;
  /** Whether it can be used without a risk of waiting. */
  readonly prompt: boolean;
  /** What has been looked up in a folder, by name. */
  entries: Map<string, Entry> | undefined;
}

function exposureOf(path: string, mode: number, uid: number, owner: number): string | undefined {
  if (uid !== 0 && uid !== owner)
    return `${path} belongs to uid ${uid}, not to root or the daemon's user (chown it)`;
  const sticky = (mode & S_IFMT) === S_IFDIR && mode & 0o1000;
  if (mode & 0o022 && !sticky && (mode & S_IFMT) !== S_IFLNK)
    return `${path} is writable by ${mode & 0o002 ? 'everyone' : 'its group'} (chmod go-w it)`;
  return undefined;
}

/** The file system at one moment, as a daemon that runs as `owner` sees it. Each name is looked up only once. */
export class FileView {
  /** Whether all lookups so far were free of the risk of waiting. */
  prompt = true;
  #root: Entry | undefined;
  #localMounts: number[] | undefined;

  /** Without `slow`, every lookup is made at once, however long it takes. */
  constructor(
    private readonly owner: number,
    private readonly slow?: SlowLookups,
  ) {}

  /** Follows an absolute path as the kernel does. If `guarded`, it stops at the first entry that has an `exposure`. */
  follow(path: string, guarded = false): Entry {
    const root = (this.#root ??= this.#lookUp('/', undefined));
    // The part of `path` from `next` on is still ahead. Behind each name, `next` passes one slash, or the end.
    for (let at = root, next = 0, links = 0; ;) {
      if (at.error || (guarded && at.exposure)) return at;
      if ((at.mode & S_IFMT) === S_IFLNK) {
        if (++links > MAX_SYMLINKS) return { ...at, error: ELOOP };
        const answer = this.#ask(TARGET, at.path, at);
        const target = bytesIn(answer)?.toString();
        if (target === undefined) return { ...at, error: -answer[RESULT]! };
        [path, next] = [target + path.slice(next - 1), 0];
        at = target.startsWith('/') ? root : at.parent!;
      }
      if (next > path.length) return at;
      if ((at.mode & S_IFMT) !== S_IFDIR) return { ...at, error: ENOTDIR };
      const slash = path.indexOf('/', next);
      const name = path.slice(next, slash < 0 ? undefined : slash);
      next += name.length + 1;
      if (name === '..') at = at.parent ?? root;
      else if (name !== '' && name !== '.') at = this.#entry(at, name);
    }
  }

  /** As much of a file as the kernel reads for a `#!` line. The bytes last until the next lookup. */
  head(file: Entry): Buffer | undefined {
    return bytesIn(this.#ask(HEAD, file.path, file));
  }

  #ask(question: number, path: string, { prompt, mount }: Pick<Entry, 'prompt' | 'mount'>): Int32Array {
    if (prompt || !this.slow) return askNow(question, path);
    this.prompt = false;
    return this.slow({ question, path, mount }) ?? UNANSWERED;
  }

  #entry(folder: Entry, name: string): Entry {
    const entries = (folder.entries ??= new Map<string, Entry>());
    let entry = entries.get(name);
    if (!entry)
      entries.set(name, (entry = this.#lookUp(`${folder.parent ? folder.path : ''}/${name}`, folder)));
    return entry;
  }

  #isLocal(mount: number, isRoot: boolean): boolean {
    if (mount === localRoot) return true;
    const local = (this.#localMounts ??= localMounts()).includes(mount);
    if (local && isRoot) localRoot = mount;
    return local;
  }

  #lookUp(path: string, parent: Entry | undefined): Entry {
    let answer = this.slow && parent?.prompt !== false ? askNow(KNOWN_STATUS, path) : undefined;
    const mount = answer ? answer[MOUNT]! : (parent?.mount ?? 0);
    const local =
      answer !== undefined && (answer[RESULT]! < 0 || answer[ON_DISK] === 1 || this.#isLocal(mount, !parent));
    if (!answer || !local) answer = this.#ask(STATUS, path, { prompt: false, mount });
    const error = 0 - answer[RESULT]!;
    const mode = error ? 0 : answer[MODE]!;
    const exposure = error ? undefined : exposureOf(path, mode, answer[UID]! >>> 0, this.owner);
    return { path, parent, error, mode, mount, exposure, prompt: local && !exposure, entries: undefined };
  }
}
