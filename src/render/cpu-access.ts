/** Reaches a buffer's pixels with the CPU: shared memory as it is, and a linear dma-buf by mapping it. */
import { fstatSync } from 'node:fs';
import { attempt } from '../vulkan/checks.js';
import type { DmabufBuffer, MemoryBuffer } from '../graphics/buffer.js';
import {
  type FormatTable,
  MODIFIER_LINEAR,
  packedPlanes,
  PIXEL_FORMATS,
  planeSize,
  rowBytes,
} from '../graphics/format.js';
import type { Rows } from '../graphics/rows.js';
import { accessCoherently, type CpuUse } from '../sys/dmabuf.js';
import { err, ok, type Result, WaygateError } from '../sys/errors.js';
import { Mapping } from '../sys/shm.js';
import { Attachments } from './attachments.js';

/** Lends the rows of each plane, for one synchronous call. */
export type CpuAccess = <T>(use: (planes: readonly Rows[]) => T) => T;

export const MAPPABLE_FORMATS: FormatTable = new Map(
  PIXEL_FORMATS.map((format) => [format, [MODIFIER_LINEAR]]),
);

const mappings = {
  read: new Attachments((buffer: DmabufBuffer) => map(buffer, 'read')),
  write: new Attachments((buffer: DmabufBuffer) => map(buffer, 'write')),
};

export function cpuAccess(buffer: MemoryBuffer | DmabufBuffer, how: CpuUse = 'read'): Result<CpuAccess> {
  if (buffer.kind === 'dmabuf') return mappings[how].of(buffer);
  const planes = packedPlanes(buffer.size, buffer.format, buffer.stride);
  return ok((use) =>
    buffer.access((bytes) =>
      use(planes.map(({ offset, stride }) => ({ bytes: bytes.subarray(offset), stride }))),
    ),
  );
}

function map({ size, format, modifier, planes, scope }: DmabufBuffer, how: CpuUse): Result<CpuAccess> {
  const refuse = (reason: string): Result<never> =>
    err(new WaygateError('render.import', `The dma-buf cannot be mapped: ${reason}.`));
  if (modifier !== MODIFIER_LINEAR || planes.length !== format.planes.length)
    return refuse(`it is not linear ${format.name}`);
  const ends: number[] = [];
  for (const [index, { fd, offset, stride }] of planes.entries()) {
    const plane = format.planes[index]!;
    const row = rowBytes(size.width, plane);
    if (stride < row || (stride | offset) % plane.bytes !== 0)
      return refuse(`offset ${offset} and stride ${stride} do not suit rows of ${size.width} pixels`);
    const end = offset + stride * (planeSize(size, plane).height - 1) + row;
    if (Math.max(end, stride) > Math.min(fstatSync(fd.get()).size, 2 ** 31 - 1))
      return refuse('its pixels run past its end');
    ends.push(end);
  }
  return attempt<CpuAccess>(() => {
    const writable = how === 'write';
    const mapped = planes.map(({ fd }, index) => scope.use(new Mapping(fd, ends[index]!, { writable })));
    const rows = (): Rows[] =>
      planes.map(({ offset, stride }, index) => ({ bytes: mapped[index]!.bytes.subarray(offset), stride }));
    const fds = planes.map(({ fd }) => fd);
    return (use) => accessCoherently(fds, how, () => use(rows()));
  });
}
