/** Reaches a buffer's pixels with the CPU: shared memory as it is, and a linear dma-buf by mapping it. */
import { fstatSync } from 'node:fs';
import { attempt } from '../vulkan/checks.js';
import type { DmabufBuffer, MemoryBuffer } from '../graphics/buffer.js';
import { BYTES_PER_PIXEL, type FormatTable, MODIFIER_LINEAR, RGBA8_FORMATS } from '../graphics/format.js';
import { readCoherently } from '../sys/dmabuf.js';
import { err, ok, type Result, WaygateError } from '../sys/errors.js';
import { Mapping } from '../sys/shm.js';
import { Attachments } from './attachments.js';

export type CpuAccess = Pick<MemoryBuffer, 'stride' | 'access'>;

export const MAPPABLE_FORMATS: FormatTable = new Map(
  RGBA8_FORMATS.map((format) => [format, [MODIFIER_LINEAR]]),
);

const mappings = new Attachments(map);

export function cpuAccess(buffer: MemoryBuffer | DmabufBuffer): Result<CpuAccess> {
  return buffer.kind === 'memory' ? ok(buffer) : mappings.of(buffer);
}

function map({ size, modifier, planes, scope }: DmabufBuffer): Result<CpuAccess> {
  const refuse = (reason: string): Result<never> =>
    err(new WaygateError('render.import', `The dma-buf cannot be mapped: ${reason}.`));
  const [plane] = planes;
  if (modifier !== MODIFIER_LINEAR || !plane || planes.length > 1)
    return refuse('it is not one linear plane');
  const { fd, offset, stride } = plane;
  const rowBytes = size.width * BYTES_PER_PIXEL;
  if (stride < rowBytes || (stride | offset) % BYTES_PER_PIXEL !== 0)
    return refuse(`offset ${offset} and stride ${stride} do not suit rows of ${size.width} pixels`);
  const end = offset + stride * (size.height - 1) + rowBytes;
  if (end > Math.min(fstatSync(fd.get()).size, 2 ** 31 - 1)) return refuse('its pixels run past its end');
  return attempt(() => {
    const mapping = scope.use(new Mapping(fd, end, { writable: false }));
    return { stride, access: (use) => readCoherently(fd, () => use(mapping.bytes.subarray(offset))) };
  });
}
