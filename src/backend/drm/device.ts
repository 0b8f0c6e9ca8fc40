/** An open KMS device: its objects, atomic commits on them, and the page flips that come back. */
import { fstatSync, readSync } from 'node:fs';
import type { Size } from '../../graphics/geometry.js';
import { Capability, readCapability } from '../../render/device/nodes.js';
import { check, err, ok, type Result, SystemError, WaygateError } from '../../sys/errors.js';
import type { UniqueFd } from '../../sys/fd.js';
import { READABLE, Watch } from '../../sys/poller.js';
import { dispose } from '../../sys/scope.js';
import {
  type KmsProperty,
  libdrm,
  type PropertyDefinition,
  readBlob,
  readDefinition,
  readValues,
} from './ffi/libdrm.js';

const ClientCap = { atomic: 3, cursorHotspot: 6 };
const Flag = { flipEvent: 0x1, testOnly: 0x100, nonblock: 0x200, modeset: 0x400 };
const FLIP_COMPLETE = 2;

/** A connector, CRTC or plane, with the values that its properties had when it was read. */
export interface KmsObject {
  readonly id: number;
  readonly properties: ReadonlyMap<string, KmsProperty>;
}

/** Bytes stand for a blob. A property that the object lacks is passed over. */
export type PropertyValues = Readonly<Record<string, number | ArrayBufferView>>;
export type Change = readonly [object: KmsObject, values: PropertyValues];

export interface Flip {
  /** In milliseconds on CLOCK_MONOTONIC. */
  readonly time: number;
  /** Zero from a display that has no vertical blank. */
  readonly sequence: number;
}

export class Device implements Disposable {
  /** Its `dev_t`. */
  readonly number: bigint;
  readonly takesModifiers: boolean;
  readonly cursorSize: Size;
  readonly #watch: Watch;
  readonly #flips = new Map<number, (flip?: Flip) => void>();
  readonly #events = Buffer.alloc(1024);
  /** Objects share most of their properties, and a card makes no new ones once it is registered. */
  readonly #definitions = new Map<number, PropertyDefinition>();
  #lastToken = 0;

  /** Borrows `fd`, which must not block. */
  constructor(
    readonly path: string,
    readonly fd: UniqueFd,
  ) {
    const { setClientCap } = libdrm();
    if (
      setClientCap(fd.get(), ClientCap.atomic, 1) !== 0 ||
      !readCapability(fd.get(), Capability.monotonicTime)
    )
      throw new WaygateError(
        'backend.no-atomic',
        `The kernel's driver for ${path} has no atomic mode setting, which waygate needs. ` +
          'If the driver is nouveau, add nouveau.atomic=1 to the command line of the kernel.',
      );
    // Virtual cards hide their cursor plane until this is set. The others refuse it.
    setClientCap(fd.get(), ClientCap.cursorHotspot, 1);
    this.number = fstatSync(fd.get(), { bigint: true }).rdev;
    this.takesModifiers = readCapability(fd.get(), Capability.modifiers) === 1;
    this.cursorSize = {
      width: readCapability(fd.get(), Capability.cursorWidth),
      height: readCapability(fd.get(), Capability.cursorHeight),
    };
    this.#watch = new Watch(fd.get(), READABLE, () => this.#readEvents());
  }

  object(id: number): KmsObject {
    const properties = readValues(this.fd.get(), id).map(({ id, value }) => {
      if (!this.#definitions.has(id)) this.#definitions.set(id, readDefinition(this.fd.get(), id));
      const { name, range, mask } = this.#definitions.get(id)!;
      return [name, { id, value, range, mask }] as const;
    });
    return { id, properties: new Map(properties) };
  }

  blob(object: KmsObject, property: string): ArrayBuffer | undefined {
    const id = object.properties.get(property)?.value;
    return id ? readBlob(this.fd.get(), id) : undefined;
  }

  /** When a CRTC's latest vertical blank was, as a `Flip` would say it. */
  lastBlank(crtc: KmsObject): number | undefined {
    const time = new BigUint64Array(1);
    const result = libdrm().getSequence(this.fd.get(), crtc.id, new BigUint64Array(1), time);
    return result === 0 ? Number(time[0]) / 1e6 : undefined;
  }

  /** Whether `flip` would take these changes. */
  canFlip(changes: readonly Change[]): boolean {
    return this.#commit(changes, Flag.testOnly) === 0;
  }

  /** Changes the planes of one CRTC at its next blank. Resolves with nothing if the device goes first. */
  flip(changes: readonly Change[]): Promise<Flip | undefined> {
    const token = (this.#lastToken = (this.#lastToken + 1) >>> 0);
    check(this.#commit(changes, Flag.nonblock | Flag.flipEvent, token), 'show a frame');
    return new Promise((resolve) => this.#flips.set(token, resolve));
  }

  /** Tests the changes and, unless `testOnly`, makes them, which blocks until the screens show them. */
  modeset(changes: readonly Change[], action: string, testOnly = false): Result<void> {
    let result = this.#commit(changes, Flag.modeset | Flag.testOnly);
    if (result === 0 && !testOnly) result = this.#commit(changes, Flag.modeset);
    return result === 0 ? ok(undefined) : err(new SystemError(action, result));
  }

  #commit(changes: readonly Change[], flags: number, token = 0): number {
    const { atomicAlloc, atomicFree, atomicAdd, atomicCommit, destroyBlob } = libdrm();
    const [request, blobs] = [atomicAlloc(), [] as number[]];
    try {
      for (const [object, values] of changes) {
        for (const name in values) {
          const [property, value] = [object.properties.get(name), values[name]!];
          if (!property) continue;
          if (typeof value !== 'number') blobs.push(this.#createBlob(value));
          atomicAdd(request, object.id, property.id, typeof value === 'number' ? value : blobs.at(-1)!);
        }
      }
      return atomicCommit(this.fd.get(), request, flags, token);
    } finally {
      atomicFree(request);
      // The kernel keeps a blob for as long as a committed state needs it.
      blobs.forEach((blob) => destroyBlob(this.fd.get(), blob));
    }
  }

  #createBlob(bytes: ArrayBufferView): number {
    const id = new Uint32Array(1);
    check(libdrm().createBlob(this.fd.get(), bytes, bytes.byteLength, id), 'make a property blob');
    return id[0]!;
  }

  /** Reads whole `drm_event`s: a type and a length, and for a flip its token, time and sequence. */
  #readEvents(): void {
    const events = this.#events;
    const size = readSync(this.fd.get(), events);
    for (let at = 0; at < size; at += events.readUInt32LE(at + 4)) {
      if (events.readUInt32LE(at) !== FLIP_COMPLETE) continue;
      const token = events.readUInt32LE(at + 8);
      const time = events.readUInt32LE(at + 16) * 1e3 + events.readUInt32LE(at + 20) / 1e3;
      this.#flips.get(token)?.({ time, sequence: events.readUInt32LE(at + 24) });
      this.#flips.delete(token);
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#watch);
    for (const resolve of this.#flips.values()) resolve();
    this.#flips.clear();
  }
}
