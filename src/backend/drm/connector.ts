/** A connector with a display on it: its modes, and what its EDID says of it. */
import type { Size, Transform } from '../../graphics/geometry.js';
import { identityOf, type Mode } from '../../graphics/screen.js';
import type { Device, KmsObject } from './device.js';
import { readConnector } from './ffi/libdrm.js';

const [INTERLACED, DOUBLE_SCAN] = [0x10, 0x20];
const PREFERRED = 0x8;

export interface KmsMode extends Mode {
  /** The `drm_mode_modeinfo`. */
  readonly timings: DataView;
}

export interface Connector extends KmsObject {
  readonly name: string;
  readonly make: string;
  readonly model: string;
  readonly serial?: string;
  /** If `unknown`, there may be no display on it at all. */
  readonly status: 'connected' | 'unknown';
  readonly physicalSize: Size;
  /** The preferred mode comes first, and no two are alike in size and refresh rate. */
  readonly modes: readonly [KmsMode, ...KmsMode[]];
  /** A bit for each CRTC that can drive it. */
  readonly possibleCrtcs: number;
}

/** Nothing if there is no display, or one that is not for a desktop, such as a headset. */
export function findDisplay(device: Device, id: number, probe: boolean): Connector | undefined {
  const { status, modes, ...info } = readConnector(device.fd.get(), id, probe);
  const object = device.object(id);
  const [preferred, ...others] = parseModes(modes);
  if (status === 'disconnected' || !preferred || object.properties.get('non-desktop')?.value)
    return undefined;
  return {
    ...object,
    ...info,
    status,
    ...parseEdid(device.blob(object, 'EDID')),
    modes: [preferred, ...others],
  };
}

/** A connector that cannot sense a display is used only if no other has one, on its card or `elsewhere`. */
export function worthLighting(connectors: readonly Connector[], elsewhere: boolean): readonly Connector[] {
  const connected = connectors.filter(({ status }) => status === 'connected');
  return connected.length > 0 || elsewhere ? connected : connectors;
}

/** For each value of `panel orientation`: normal, upside down, left side up, right side up. */
const UPRIGHT: readonly Transform[] = [0, 2, 1, 3];

export function naturalTransformOf({ properties }: Connector): Transform | undefined {
  return UPRIGHT[properties.get('panel orientation')?.value ?? 0];
}

export function sameDisplay(a: Connector, b: Connector): boolean {
  const summary = (it: Connector): string => [identityOf(it), ...it.modes.map(modeName)].join();
  return summary(a) === summary(b);
}

export function modeName({ width, height, refresh }: Mode): string {
  return `${width}x${height}@${refresh / 1000}`;
}

/** Interlaced modes are left out, unless there are no others. Their refresh rate counts fields. */
export function parseModes(all: readonly DataView[]): KmsMode[] {
  const flags = (timings: DataView): number => timings.getUint32(28, true);
  const preference = (timings: DataView): number => timings.getUint32(32, true) & PREFERRED;
  const progressive = all.filter((timings) => !(flags(timings) & INTERLACED));

  const modes = new Map<string, KmsMode>();
  for (const timings of (progressive.length > 0 ? progressive : all).toSorted(
    (a, b) => preference(b) - preference(a),
  )) {
    const field = (offset: number): number => timings.getUint16(offset, true);
    const scans =
      (Math.max(field(22), 1) * (flags(timings) & DOUBLE_SCAN ? 2 : 1)) /
      (flags(timings) & INTERLACED ? 2 : 1);
    const refresh = Math.round((timings.getUint32(0, true) * 1e6) / (field(10) * field(20) * scans));
    const mode = { width: field(4), height: field(14), refresh, timings };
    if (!modes.has(modeName(mode))) modes.set(modeName(mode), mode);
  }
  return [...modes.values()];
}

/**
 * The maker's three-letter code, the display's name or else its product code, and its serial number. libdisplay-info
 * would read these, but Debian 12 does not have it, and an output must have the same description on every system.
 */
export function parseEdid(blob: ArrayBuffer | undefined): Pick<Connector, 'make' | 'model' | 'serial'> {
  if (!blob || blob.byteLength < 128) return { make: 'Unknown', model: 'Unknown' };
  const edid = Buffer.from(blob);
  const make = String.fromCharCode(...[10, 5, 0].map((shift) => 64 + ((edid.readUInt16BE(8) >> shift) & 31)));
  const text = (tag: number): string => {
    const at = [54, 72, 90, 108].find((at) => edid.readUInt32BE(at) === tag);
    return at ? /^[ -~]*/.exec(edid.toString('latin1', at + 5, at + 18))![0].trim() : '';
  };
  const model = text(0xfc) || `0x${edid.readUInt16LE(10).toString(16).padStart(4, '0')}`;
  const serial = text(0xff) || String(edid.readUInt32LE(12) || '');
  return serial ? { make, model, serial } : { make, model };
}
