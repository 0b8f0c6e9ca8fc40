/** wl_shm: buffers in memory that a client shares with us. */
import { bindBuffer } from '../compositor/buffer.js';
import type { Compositor } from '../compositor/compositor.js';
import { MemoryBuffer } from '../graphics/buffer.js';
import {
  ARGB8888,
  packedPlanes,
  PIXEL_FORMATS,
  type PixelFormat,
  rowBytes,
  XRGB8888,
} from '../graphics/format.js';
import type { Size } from '../graphics/geometry.js';
import { messageOf } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { disposable, dispose, Scope } from '../sys/scope.js';
import { Mapping } from '../sys/shm.js';
import { MAX_SIDE } from '../sys/size.js';
import type { Charge } from '../wire/charge.js';
import { type WlBuffer, WlShm, type WlShmPool, type WlShmPoolRequests } from '../wire/generated/wayland.js';

/** wl_shm has codes of its own for the two oldest formats. */
export function shmCode(format: PixelFormat): number {
  return format === ARGB8888
    ? WlShm.Format.argb8888
    : format === XRGB8888
      ? WlShm.Format.xrgb8888
      : format.fourcc;
}

/** The mapping lasts until the pool and all its buffers have gone. */
class Pool implements WlShmPoolRequests {
  readonly #memory: Scope;
  readonly #mapping: Mapping;
  readonly #charge: Charge;
  #users = 0;

  constructor(
    private readonly resource: WlShmPool,
    shm: WlShm,
    fd: UniqueFd,
    size: number,
  ) {
    if (size <= 0) throw shm.error(WlShm.Error.invalidStride, `a pool's size must be positive, not ${size}`);
    using scope = new Scope();
    scope.use(resource.client.charge('shared memory pools', 1));
    this.#charge = scope.use(resource.client.charge('bytes of shared memory', size));
    try {
      this.#mapping = scope.use(new Mapping(fd, size));
    } catch (error) {
      throw shm.error(WlShm.Error.invalidFd, messageOf(error));
    }
    this.#memory = scope.move();
    resource.implement(this).scope.use(this.#share());
  }

  #share(): Disposable {
    this.#users++;
    return disposable(() => --this.#users === 0 && dispose(this.#memory));
  }

  createBuffer(
    resource: WlBuffer,
    offset: number,
    width: number,
    height: number,
    stride: number,
    code: number,
  ): void {
    const format = PIXEL_FORMATS.find((known) => shmCode(known) === code);
    if (!format)
      throw this.resource.error(
        WlShm.Error.invalidFormat,
        `the format 0x${code.toString(16)} is not offered`,
      );
    // Any X client can have Xwayland make a buffer that is too large. An error would end them all, so it is cropped.
    const longest = resource.client.access.sandbox?.engine === 'Xwayland' ? MAX_SIDE : Infinity;
    const size = { width: Math.min(width, longest), height: Math.min(height, longest) };
    const end = offset + packedPlanes(size, format, stride).at(-1)!.end;
    const poolSize = this.#mapping.bytes.length;
    const outside = offset < 0 || end > poolSize;
    const problem =
      shapeProblem(size, format, stride) ??
      (outside && `it does not lie within the pool's ${poolSize} bytes`);
    if (problem)
      throw this.resource.error(
        WlShm.Error.invalidStride,
        `${width}x${height} ${format.name} with stride ${stride} at offset ${offset}: ${problem}`,
      );

    const buffer = new MemoryBuffer(size, format, stride, (use) => {
      const result = use(this.#mapping.bytes.subarray(offset, end));
      if (this.#mapping.broken)
        resource.client.fail(
          resource.error(WlShm.Error.invalidFd, "the pool's file is shorter than this buffer"),
        );
      return result;
    });
    buffer.scope.use(this.#share());
    bindBuffer(resource, buffer);
  }

  resize(size: number): void {
    if (size < this.#mapping.bytes.length)
      throw this.resource.error(WlShm.Error.invalidFd, 'a pool cannot shrink');
    this.#charge.set(size);
    this.#mapping.resize(size);
  }
}

function shapeProblem(size: Size, format: PixelFormat, firstStride: number): string | undefined {
  const { width, height } = size;
  if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_SIDE)
    return `sides must be from 1 to ${MAX_SIDE}`;
  for (const [index, { stride }] of packedPlanes(size, format, firstStride).entries()) {
    const plane = format.planes[index]!;
    if (stride < rowBytes(width, plane)) return `the stride is shorter than a row of plane ${index}`;
    if (stride % plane.bytes !== 0) return `the stride is not a whole number of pixels of plane ${index}`;
  }
  return undefined;
}

export function offerShm({ server }: Compositor): void {
  server.addGlobal(WlShm, 2, 'everyone', (shm) => {
    shm.implement({ createPool: (pool, fd, size) => new Pool(pool, shm, fd, size) });
    for (const format of PIXEL_FORMATS) shm.sendFormat(shmCode(format));
  });
}
