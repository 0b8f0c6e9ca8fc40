/** The one way to write a screenshot, a baseline, a trace or a video. If that fails, an older file stays whole. */
import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  ftruncateSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import { messageOf, orNothing, succeeds, WaygateError } from '../sys/errors.js';
import { disposable } from '../sys/scope.js';

const { O_WRONLY, O_NONBLOCK, W_OK } = constants;
/** A name in these stands for an open file, whose holder must see what is written. */
const OPEN_FILES = /^\/(dev|proc)\/(?!shm\/)/;

function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new WaygateError('testing.cannot-write', `Cannot write ${path}: ${messageOf(cause)}.`, { cause });
  }
}

/** For a file that cannot be replaced. It first grows to its new size, so that a full disk leaves the old content. */
function overwrite(path: string, bytes: Uint8Array): void {
  // Opening a pipe that nobody reads would block.
  const fd = openSync(path, O_WRONLY | O_NONBLOCK);
  using _fd = disposable(() => closeSync(fd));
  const stats = fstatSync(fd);
  if (!stats.isFile()) return writeFileSync(path, bytes);
  const put = (from: number, to: number): void => {
    while (from < to) from += writeSync(fd, bytes, from, to - from, from);
  };
  let size = stats.size;
  try {
    put(size, bytes.length);
    put(0, Math.min(size, bytes.length));
    size = bytes.length;
  } finally {
    ftruncateSync(fd, size);
  }
}

/** A file that takes the place of another once it is whole. Disposing it before then removes it. */
export class Draft implements Disposable {
  private constructor(
    /** It has the extension of the file that it replaces. */
    readonly path: string,
    private readonly target: string,
  ) {}

  /** Undefined if `path` is no plain file, or its folder takes no new one. A symbolic link stays, and leads to the new file. */
  static for(path: string): Draft | undefined {
    const target = orNothing(() => realpathSync(path)) ?? resolve(path);
    const old = lstatSync(target, { throwIfNoEntry: false });
    if (OPEN_FILES.test(resolve(path)) || (old && !old.isFile())) return undefined;
    if (old) accessSync(target, W_OK);
    const name = `.waygate-${Math.random().toString(36).slice(2)}${extname(path)}`;
    const draft = new Draft(join(dirname(target), name), target);
    try {
      writeFileSync(draft.path, '', { flag: 'wx', mode: old?.mode });
      return draft;
    } catch (error) {
      if (old && ['EACCES', 'EPERM', 'EROFS'].includes((error as NodeJS.ErrnoException).code!))
        return undefined;
      throw error;
    }
  }

  commit(): void {
    const old = statSync(this.target, { throwIfNoEntry: false });
    // Another user's file keeps its owner, and one with several names keeps them. One that is mounted cannot be renamed over.
    const own = statSync(this.path);
    const kept = old && (old.nlink > 1 || old.uid !== own.uid || old.gid !== own.gid);
    if (old && !kept) chmodSync(this.path, old.mode);
    if (kept || !succeeds(() => renameSync(this.path, this.target)))
      overwrite(this.target, readFileSync(this.path));
  }

  [Symbol.dispose](): void {
    rmSync(this.path, { force: true });
  }
}

export function save(path: string, content: string | Uint8Array): void {
  writing(path, () => {
    mkdirSync(dirname(path), { recursive: true });
    using draft = Draft.for(path);
    // A link that leads nowhere has no content to lose.
    if (!draft)
      return existsSync(path) ? overwrite(path, Buffer.from(content)) : writeFileSync(path, content);
    writeFileSync(draft.path, content);
    draft.commit();
  });
}

/** For a file that another program writes. There is a draft only if there is an older file to keep whole. */
export function prepare(path: string): Draft | undefined {
  writing(path, () => mkdirSync(dirname(path), { recursive: true }));
  checkWritable(path);
  return existsSync(path) ? writing(path, () => Draft.for(path)) : undefined;
}

/** For a file that is written much later, when it would be too late to complain. */
export function checkWritable(path: string): void {
  writing(path, () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error('it is a directory');
    accessSync(stats ? path : dirname(path), W_OK);
  });
}
