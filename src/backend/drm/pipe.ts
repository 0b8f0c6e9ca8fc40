/** A pipe is a CRTC with the planes that feed it: what one screen needs of a card. */
import { type FormatTable, MODIFIER_LINEAR, PIXEL_FORMATS } from '../../graphics/format.js';
import { type Rect, rectOf, type Transform } from '../../graphics/geometry.js';
import type { Device, KmsObject, PropertyValues } from './device.js';
import { readPlanes, readResources } from './ffi/libdrm.js';
import type { Framebuffer } from './framebuffer.js';

const [OVERLAY, PRIMARY, CURSOR] = [0, 1, 2];
/** The most overlays that one screen takes. A card's screens share them, and the others need some too. */
const MAX_OVERLAYS = 4;

export interface KmsPlane extends KmsObject {
  readonly formats: FormatTable;
  /** The place in the stack to give it, if the card lets us choose. */
  readonly zpos?: number;
}

export interface Pipe {
  readonly crtc: KmsObject;
  /** Its bit in a connector's `possibleCrtcs`. */
  readonly bit: number;
  readonly primary: KmsPlane;
  /** From back to front. */
  readonly overlays: readonly KmsPlane[];
  readonly cursor: KmsPlane | undefined;
}

export const PLANE_OFF: PropertyValues = { FB_ID: 0, CRTC_ID: 0 };
export const CRTC_OFF: PropertyValues = { ACTIVE: 0, MODE_ID: 0 };

/** From back to front. */
export function planesOf({ primary, overlays, cursor }: Pipe): KmsPlane[] {
  return cursor ? [primary, ...overlays, cursor] : [primary, ...overlays];
}

const [REFLECT_X, REFLECT_Y] = [0x10, 0x20];

/** The value of `rotation` that turns a buffer that way, if the plane has one. KMS too mirrors first, and turns anticlockwise. */
export function rotationFor({ properties }: KmsPlane, transform: Transform): number | undefined {
  const supported = properties.get('rotation')?.mask ?? 1;
  const [turns, mirror] = [transform & 3, transform & 4 ? REFLECT_X : 0];
  // Mirroring on both axes is half a turn.
  const ways = [(1 << turns) | mirror, (1 << (turns ^ 2)) | (mirror ^ REFLECT_X ^ REFLECT_Y)];
  return ways.find((bits) => (bits & supported) === bits);
}

/** What a plane needs to show the `source` part of `framebuffer` over `target`, whatever its last user left behind. */
export function planeShowing(
  { crtc }: Pipe,
  { zpos }: KmsPlane,
  { id, buffer }: Framebuffer,
  target: Rect = rectOf(buffer.size),
  source: Rect = rectOf(buffer.size),
): PropertyValues {
  const fixed = (value: number): number => Math.floor(value * 0x10000);
  return {
    FB_ID: id,
    CRTC_ID: crtc.id,
    SRC_X: fixed(source.x),
    SRC_Y: fixed(source.y),
    SRC_W: fixed(source.width),
    SRC_H: fixed(source.height),
    CRTC_X: target.x,
    CRTC_Y: target.y,
    CRTC_W: target.width,
    CRTC_H: target.height,
    // Not rotated, not faded, and with premultiplied alpha.
    rotation: 1,
    alpha: 0xffff,
    'pixel blend mode': 0,
    ...(zpos !== undefined && { zpos }),
  };
}

/** Each pipe lists all the overlays that can feed it. Several may list the same: see `claimOverlays`. */
export function findPipes(device: Device): Pipe[] {
  const planes = readPlanes(device.fd.get()).map(({ id, fourccs, possibleCrtcs }) => {
    const object = device.object(id);
    return { ...object, possibleCrtcs, formats: parseFormats(fourccs, device.blob(object, 'IN_FORMATS')) };
  });
  const ofType = (type: number, bit: number): typeof planes =>
    planes.filter((it) => it.possibleCrtcs & bit && it.properties.get('type')?.value === type);
  const take = (type: number, bit: number): KmsPlane | undefined => {
    const [plane] = ofType(type, bit);
    return plane && planes.splice(planes.indexOf(plane), 1)[0];
  };
  return readResources(device.fd.get()).crtcs.flatMap((id, index) => {
    const bit = 1 << index;
    const primary = take(PRIMARY, bit);
    if (!primary) return [];
    return {
      crtc: device.object(id),
      bit,
      primary,
      overlays: ofType(OVERLAY, bit),
      cursor: take(CURSOR, bit),
    };
  });
}

/**
 * The pipe for one screen, with a few of the overlays that the `others` do not have, stacked between its primary
 * plane and its cursor. The kernel stacks planes that have no zpos in the order of their ids.
 */
export function claimOverlays(pipe: Pipe, others: readonly Pipe[]): Pipe {
  const rangeOf = ({ properties }: KmsPlane): readonly number[] => {
    const zpos = properties.get('zpos');
    return zpos ? (zpos.range ?? [zpos.value, zpos.value]) : [0, Infinity];
  };
  const at = (plane: KmsPlane, zpos: number): KmsPlane =>
    plane.properties.get('zpos')?.range ? { ...plane, zpos } : plane;
  const taken = others.flatMap(({ overlays }) => overlays.map(({ id }) => id));
  const free = pipe.overlays.filter(({ id }) => !taken.includes(id));

  const [bottom, top] = [rangeOf(pipe.primary)[0]!, pipe.cursor ? rangeOf(pipe.cursor)[1]! : Infinity];
  const overlays: KmsPlane[] = [];
  let last = bottom;
  for (const plane of free.sort((a, b) => rangeOf(a)[0]! - rangeOf(b)[0]! || a.id - b.id)) {
    const [lowest = 0, highest = 0] = rangeOf(plane);
    const zpos = Math.max(last + 1, lowest);
    if (zpos > highest || zpos >= top || overlays.length === MAX_OVERLAYS) continue;
    overlays.push(at(plane, (last = zpos)));
  }
  return {
    ...pipe,
    primary: at(pipe.primary, bottom),
    overlays,
    cursor: pipe.cursor && at(pipe.cursor, top),
  };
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
