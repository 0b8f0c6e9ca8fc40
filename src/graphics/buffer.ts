/** Images that clients hand over. Whoever reads one holds a lease, and the last lease to end releases it. */
import { disposed } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { disposable, Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { PixelFormat } from './format.js';
import { sameSize, type Size, type Transform } from './geometry.js';

export type ImageBuffer = MemoryBuffer | DmabufBuffer | SolidBuffer;

/** Disposing a buffer gives up its owner's share. Its memory stays until the last lease has ended too. */
abstract class LeasedBuffer implements Disposable {
  /** The client may draw in it again. */
  readonly released = new Signal();
  /** Ends with the buffer's memory. Imports of the buffer, such as textures, hang their clean-up here. */
  readonly scope = new Scope();
  #leases = 0;
  #owned = true;

  constructor(
    readonly size: Size,
    readonly opaque: boolean,
  ) {}

  lease(): Disposable {
    if (this.scope.disposed) throw disposed('A buffer');
    this.#leases++;
    return disposable(() => {
      if (--this.#leases > 0) return;
      if (this.#owned) this.released.emit();
      else this.scope[Symbol.dispose]();
    });
  }

  [Symbol.dispose](): void {
    this.#owned = false;
    if (this.#leases === 0) this.scope[Symbol.dispose]();
  }
}

/** Lends the pixels, from the first of the top row, for one synchronous call. */
export type PixelAccess = <T>(use: (bytes: Uint8Array) => T) => T;

/** Pixels that the CPU can reach. Usually a client's shared memory: touch them on this thread only. */
export class MemoryBuffer extends LeasedBuffer {
  readonly kind = 'memory';

  /** `stride` is the first plane's, in bytes. The other planes follow it, as `packedPlanes` says. */
  constructor(
    size: Size,
    readonly format: PixelFormat,
    readonly stride: number,
    readonly access: PixelAccess,
  ) {
    super(size, format.opaque);
  }
}

export interface DmabufPlane {
  readonly fd: UniqueFd;
  readonly offset: number;
  readonly stride: number;
}

/** Takes over the planes' fds. The rows of a `yInverted` one go from the bottom of its picture to the top. */
export class DmabufBuffer extends LeasedBuffer {
  readonly kind = 'dmabuf';

  constructor(
    size: Size,
    readonly format: PixelFormat,
    readonly modifier: bigint,
    readonly planes: readonly DmabufPlane[],
    readonly yInverted = false,
  ) {
    super(size, format.opaque);
    for (const { fd } of planes) this.scope.use(fd);
  }
}

/** Premultiplied, each part from 0 to 1. */
export type Color = readonly [red: number, green: number, blue: number, alpha: number];

/** One pixel of one colour. */
export class SolidBuffer extends LeasedBuffer {
  readonly kind = 'solid';

  constructor(readonly color: Color) {
    super({ width: 1, height: 1 }, color[3] === 1);
  }
}

/** Whether the two differ in nothing but their pixels. */
export function sameShape(a: ImageBuffer, b: ImageBuffer): boolean {
  if (a.kind === 'solid' || b.kind === 'solid') return false;
  return a.format === b.format && sameSize(a.size, b.size) && storageOf(a) === storageOf(b);
}

/** From a buffer's picture to the pixels as they are stored, and back: top and bottom are swapped, or nothing is. */
export function storageOf(buffer: ImageBuffer): Transform {
  return buffer.kind === 'dmabuf' && buffer.yInverted ? 6 : 0;
}
