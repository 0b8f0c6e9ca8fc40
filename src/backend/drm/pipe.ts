/** A pipe is a CRTC with the planes that feed it: what one screen needs of a card. */
import { type FormatTable, MODIFIER_LINEAR, PIXEL_FORMATS } from '../../graphics/format.js';
import { ORIGIN, type Point } from '../../graphics/geometry.js';
import type { Device, KmsObject, PropertyValues } from './device.js';
import { readPlanes, readResources } from './ffi/libdrm.js';
import type { Framebuffer } from './framebuffer.js';

const [PRIMARY, CURSOR] = [1, 2];

export interface KmsPlane extends KmsObject {
  readonly formats: FormatTable;
}

export interface Pipe {
  readonly crtc: KmsObject;
  /** Its bit in a connector's `possibleCrtcs`. */
  readonly bit: number;
  readonly primary: KmsPlane;
  readonly cursor: KmsPlane | undefined;
}

export const PLANE_OFF: PropertyValues = { FB_ID: 0, CRTC_ID: 0 };
export const CRTC_OFF: PropertyValues = { ACTIVE: 0, MODE_ID: 0 };

/** What a plane needs to show all of `framebuffer` as it is, whatever its last user left behind. */
export function planeShowing({ crtc }: Pipe, framebuffer: Framebuffer, at: Point = ORIGIN): PropertyValues {
  const { width, height } = framebuffer.buffer.size;
  return {
    FB_ID: framebuffer.id,
    CRTC_ID: crtc.id,
    // In 16.16 fixed point.
    ...{ SRC_X: 0, SRC_Y: 0, SRC_W: width * 0x10000, SRC_H: height * 0x10000 },
    ...{ CRTC_X: at.x, CRTC_Y: at.y, CRTC_W: width, CRTC_H: height },
    ...{ rotation: 1, alpha: 0xffff },
  };
}

export function findPipes(device: Device): Pipe[] {
  const free = readPlanes(device.fd.get()).map((info) => ({ ...info, ...device.object(info.id) }));
  const take = (type: number, bit: number): KmsPlane | undefined => {
    const index = free.findIndex((it) => it.possibleCrtcs & bit && it.properties.get('type')?.value === type);
    const [plane] = index < 0 ? [] : free.splice(index, 1);
    return plane && { ...plane, formats: parseFormats(plane.fourccs, device.blob(plane, 'IN_FORMATS')) };
  };
  return readResources(device.fd.get()).crtcs.flatMap((id, index) => {
    const bit = 1 << index;
    const primary = take(PRIMARY, bit);
    return primary ? [{ crtc: device.object(id), bit, primary, cursor: take(CURSOR, bit) }] : [];
  });
}

/** `blob` is a `drm_format_modifier_blob`. A plane without one takes linear buffers. */
export function parseFormats(fourccs: readonly number[], blob: ArrayBuffer | undefined): FormatTable {
  const formats = PIXEL_FORMATS.filter(({ fourcc }) => fourccs.includes(fourcc));
  if (!blob) return new Map(formats.map((format) => [format, [MODIFIER_LINEAR]]));

  const [, , formatCount, formatsAt, modifierCount = 0, modifiersAt = 0] = new Uint32Array(blob, 0, 6);
  const listed = new Uint32Array(blob, formatsAt, formatCount);
  // Each has a mask of the 64 formats from `first` on.
  const entries = Array.from({ length: modifierCount }, (_, i) => {
    const [mask = 0n, first = 0n, modifier = 0n] = new BigUint64Array(blob, modifiersAt + 24 * i, 3);
    return { formats: mask << BigInt.asUintN(32, first), modifier };
  });
  return new Map(
    formats.map((format) => {
      const bit = 1n << BigInt(listed.indexOf(format.fourcc));
      return [format, entries.filter((entry) => entry.formats & bit).map(({ modifier }) => modifier)];
    }),
  );
}
