/** A connector with a display on it: its modes, and what its EDID says of it. */
import type { Size } from '../../graphics/geometry.js';
import type { Mode } from '../../graphics/screen.js';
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
  readonly physicalSize: Size;
  /** The preferred mode comes first, and no two are alike in size and refresh rate. */
  readonly modes: readonly [KmsMode, ...KmsMode[]];
  /** A bit for each CRTC that can drive it. */
  readonly possibleCrtcs: number;
}

/** Nothing if there is no display, or one that is not for a desktop, such as a headset. */
export function probeConnector(device: Device, id: number): Connector | undefined {
  const { connected, modes, ...info } = readConnector(device.fd.get(), id);
  const object = device.object(id);
  const [preferred, ...others] = parseModes(modes);
  if (!connected || !preferred || object.properties.get('non-desktop')?.value) return undefined;
  return { ...object, ...info, ...parseEdid(device.blob(object, 'EDID')), modes: [preferred, ...others] };
}

export function sameDisplay(a: Connector, b: Connector): boolean {
  const identity = ({ make, model, modes }: Connector): string =>
    [make, model, ...modes.map(modeName)].join();
  return identity(a) === identity(b);
}

export function modeName({ width, height, refresh }: Mode): string {
  return `${width}x${height}@${refresh / 1000}`;
}

export function parseModes(all: readonly DataView[]): KmsMode[] {
  const flags = (timings: DataView): number => timings.getUint32(28, true);
  const preference = (timings: DataView): number => timings.getUint32(32, true) & PREFERRED;
  const progressive = all.filter((timings) => !(flags(timings) & INTERLACED));

  const modes = new Map<string, KmsMode>();
  for (const timings of progressive.sort((a, b) => preference(b) - preference(a))) {
    const field = (offset: number): number => timings.getUint16(offset, true);
    const scans = Math.max(field(22), 1) * (flags(timings) & DOUBLE_SCAN ? 2 : 1);
    const refresh = Math.round((timings.getUint32(0, true) * 1e6) / (field(10) * field(20) * scans));
    const mode = { width: field(4), height: field(14), refresh, timings };
    if (!modes.has(modeName(mode))) modes.set(modeName(mode), mode);
  }
  return [...modes.values()];
}

/**
 * The maker's three-letter code, and the display's name or else its product code. libdisplay-info would read these, but
 * Debian 12 does not have it, and an output must have the same description on every system.
 */
export function parseEdid(blob: ArrayBuffer | undefined): { make: string; model: string } {
  if (!blob || blob.byteLength < 128) return { make: 'Unknown', model: 'Unknown' };
  const edid = Buffer.from(blob);
  const make = String.fromCharCode(...[10, 5, 0].map((shift) => 64 + ((edid.readUInt16BE(8) >> shift) & 31)));
  const descriptor = [54, 72, 90, 108].find((at) => edid.readUInt32BE(at) === 0xfc);
  const name =
    descriptor && /^[ -~]*/.exec(edid.toString('latin1', descriptor + 5, descriptor + 18))![0].trim();
  return { make, model: name || `0x${edid.readUInt16LE(10).toString(16).padStart(4, '0')}` };
}
