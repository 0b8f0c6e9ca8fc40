/** Framebuffers, by which KMS knows a buffer, and the dumb buffers that every card can make. */
import { constants } from 'node:fs';
import { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import { MODIFIER_IMPLICIT, MODIFIER_LINEAR, type PixelFormat } from '../../graphics/format.js';
import type { Size } from '../../graphics/geometry.js';
import { SPARE_ROWS } from '../../render/device/gbm.js';
import { lastError } from '../../sys/bind.js';
import { check, SystemError } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';
import { Scope } from '../../sys/scope.js';
import { Mapping } from '../../sys/shm.js';
import type { Device } from './device.js';
import { libdrm } from './ffi/libdrm.js';

const WITH_MODIFIERS = 0x2;
const O_CLOEXEC = 0o2000000;

/** It ends with its buffer's memory, which turns off a plane that shows it: hold a lease while one does. */
export interface Framebuffer<Buffer = DmabufBuffer | MemoryBuffer> {
  readonly id: number;
  readonly buffer: Buffer;
}

interface Layout {
  readonly handle: number;
  readonly offset: number;
  readonly stride: number;
}

export function importFramebuffer(device: Device, buffer: DmabufBuffer): Framebuffer<DmabufBuffer> {
  const { importHandle, closeHandle } = libdrm();
  // Planes in one allocation get the same handle, and the kernel does not count its users.
  const handles = new Set<number>();
  try {
    const planes = buffer.planes.map(({ fd, offset, stride }) => {
      const out = new Uint32Array(1);
      if (importHandle(device.fd.get(), fd.get(), out) !== 0)
        throw new SystemError(`import a dma-buf into ${device.path}`, lastError());
      handles.add(out[0]!);
      return { handle: out[0]!, offset, stride };
    });
    return { id: register(device, buffer, buffer.modifier, planes), buffer };
  } finally {
    for (const handle of handles) closeHandle(device.fd.get(), handle);
  }
}

/** A dumb buffer for a GPU to draw in. */
export function exportedDumbBuffer(device: Device, size: Size, format: PixelFormat): DmabufBuffer {
  using dumb = createDumb(device, { width: size.width, height: size.height + SPARE_ROWS }, format);
  const out = new Int32Array(1);
  if (libdrm().exportHandle(device.fd.get(), dumb.handle, O_CLOEXEC | constants.O_RDWR, out) !== 0)
    throw new SystemError('export a dumb buffer', lastError());
  return new DmabufBuffer(size, format, MODIFIER_LINEAR, [
    { fd: new UniqueFd(out[0]), offset: 0, stride: dumb.stride },
  ]);
}

/** A dumb buffer for the CPU to draw in, all zeroes. The caller owns the buffer. */
export function mappedFramebuffer(
  device: Device,
  size: Size,
  format: PixelFormat,
): Framebuffer<MemoryBuffer> {
  using dumb = createDumb(device, size, format);
  const offset = new BigUint64Array(1);
  check(libdrm().mapDumb(device.fd.get(), dumb.handle, offset), 'map a dumb buffer');
  const mapping = new Mapping(device.fd, dumb.stride * size.height, { offset: Number(offset[0]) });
  using scope = new Scope();
  const buffer = scope.use(new MemoryBuffer(size, format, dumb.stride, (use) => use(mapping.bytes)));
  buffer.scope.use(mapping);
  const id = register(device, buffer, MODIFIER_LINEAR, [dumb]);
  scope.move();
  return { id, buffer };
}

/** Its memory outlives the handle for as long as an fd, a mapping or a framebuffer refers to it. */
function createDumb(device: Device, { width, height }: Size, format: PixelFormat): Layout & Disposable {
  const { createDumb, closeHandle } = libdrm();
  const [handle, stride] = [new Uint32Array(1), new Uint32Array(1)];
  const result = createDumb(
    device.fd.get(),
    width,
    height,
    8 * format.planes[0].bytes,
    0,
    handle,
    stride,
    new BigUint64Array(1),
  );
  check(result, `make a dumb buffer of ${width}x${height} pixels`);
  const close = (): void => void closeHandle(device.fd.get(), handle[0]!);
  return { handle: handle[0]!, offset: 0, stride: stride[0]!, [Symbol.dispose]: close };
}

function register(
  device: Device,
  buffer: Framebuffer['buffer'],
  modifier: bigint,
  planes: readonly Layout[],
): number {
  const { addFramebuffer, removeFramebuffer } = libdrm();
  const column = (name: keyof Layout): Uint32Array =>
    Uint32Array.from({ length: 4 }, (_, i) => planes[i]?.[name] ?? 0);
  const id = new Uint32Array(1);
  const stated = device.takesModifiers && modifier !== MODIFIER_IMPLICIT;
  const result = addFramebuffer(
    device.fd.get(),
    buffer.size.width,
    buffer.size.height,
    buffer.format.fourcc,
    column('handle'),
    column('stride'),
    column('offset'),
    new BigUint64Array(4).fill(stated ? modifier : 0n, 0, planes.length),
    id,
    stated ? WITH_MODIFIERS : 0,
  );
  check(result, 'make a framebuffer');
  // A client's buffer can outlive the card, which takes its framebuffers with it.
  buffer.scope.defer(() => device.fd.valid && removeFramebuffer(device.fd.get(), id[0]!));
  return id[0]!;
}
