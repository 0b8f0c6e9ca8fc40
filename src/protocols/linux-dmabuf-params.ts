/** zwp_linux_buffer_params_v1: collects a dma-buf's planes, checks them, and makes the buffer. */
import { fstatSync } from 'node:fs';
import { bindBuffer } from '../compositor/buffer.js';
import { DmabufBuffer, type DmabufPlane } from '../graphics/buffer.js';
import {
  type FormatTable,
  MODIFIER_LINEAR,
  type PixelFormat,
  planeSize,
  rowBytes,
} from '../graphics/format.js';
import type { Size } from '../graphics/geometry.js';
import { err, ok, type Result } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { dispose, Scope } from '../sys/scope.js';
import { MAX_SIDE } from '../sys/size.js';
import { ZwpLinuxBufferParamsV1 } from '../wire/generated/linux-dmabuf-v1.js';
import { WlBuffer } from '../wire/generated/wayland.js';

export interface DmabufImporter {
  readonly formats: FormatTable;
  /** The `dev_t` of a DRM node. Feedback has to name one, so without it the protocol stops at version 3. */
  readonly device: bigint | undefined;
  import(buffer: DmabufBuffer): Result<void>;
}

const MAX_PLANES = 4;
const { Error: Code, Flags } = ZwpLinuxBufferParamsV1;

export class BufferParams {
  readonly #planes: (DmabufPlane | undefined)[] = [];
  /** The planes' fds. They pass to the buffer. */
  readonly #held: Scope;
  #modifier: bigint | undefined;

  constructor(
    private readonly resource: ZwpLinuxBufferParamsV1,
    private readonly importer: DmabufImporter,
  ) {
    this.#held = resource.scope.use(new Scope());
    resource.implement({
      add: (fd, index, offset, stride, high, low) =>
        this.#add(fd, index, offset, stride, (BigInt(high) << 32n) | BigInt(low)),
      create: (width, height, fourcc, flags) => {
        const buffer = this.#create({ width, height }, fourcc, flags);
        if (!buffer.ok) {
          resource.client.server.log.info('a dma-buf was refused', { reason: buffer.error });
          return resource.sendFailed();
        }
        const created = resource.client.create(WlBuffer, 1);
        bindBuffer(created, buffer.value);
        resource.sendCreated(created);
      },
      createImmed: (created, width, height, fourcc, flags) => {
        const buffer = this.#create({ width, height }, fourcc, flags);
        if (!buffer.ok) throw resource.error(Code.invalidWlBuffer, buffer.error);
        bindBuffer(created, buffer.value);
      },
    });
  }

  #add(fd: UniqueFd, index: number, offset: number, stride: number, modifier: bigint): void {
    const { resource } = this;
    this.#checkUnused();
    if (index >= MAX_PLANES)
      throw resource.error(Code.planeIdx, `planes go from 0 to ${MAX_PLANES - 1}, not to ${index}`);
    if (this.#planes[index]) throw resource.error(Code.planeSet, `plane ${index} is set already`);
    if (modifier !== (this.#modifier ??= modifier))
      throw resource.error(Code.invalidFormat, 'all planes must have the same modifier');
    this.#planes[index] = { fd: this.#held.use(fd.move()), offset, stride };
  }

  /** Throws for what the client could have known. Anything else is a refusal, with its reason. */
  #create(size: Size, fourcc: number, flags: number): Result<DmabufBuffer, string> {
    const { resource, importer } = this;
    this.#checkUnused();
    const planes = this.#planes.filter((plane) => plane !== undefined);
    const modifier = this.#modifier;
    if (modifier === undefined || planes.length < this.#planes.length)
      throw resource.error(Code.incomplete, 'planes must be added from 0 on, without a gap');
    if (Math.min(size.width, size.height) < 1 || Math.max(size.width, size.height) > MAX_SIDE)
      throw resource.error(
        Code.invalidDimensions,
        `sides go from 1 to ${MAX_SIDE}, and this is ${size.width}x${size.height}`,
      );
    const format = [...importer.formats.keys()].find((format) => format.fourcc === fourcc);
    const offered = format && importer.formats.get(format)!.includes(modifier);
    const notOffered = `format 0x${fourcc.toString(16)} with modifier 0x${modifier.toString(16)} is not offered`;
    // Before version 4 a client was free to try any modifier.
    if (!format || (!offered && resource.version >= 4)) throw resource.error(Code.invalidFormat, notOffered);
    this.#checkLayout(planes, size, format, modifier);

    const buffer = new DmabufBuffer(size, format, modifier, planes, (flags & Flags.yInvert) !== 0);
    buffer.scope.use(this.#held.move());
    const refusal = !offered
      ? notOffered
      : flags & ~Flags.yInvert
        ? 'interlaced buffers are not supported'
        : this.#import(buffer);
    if (refusal === undefined) return ok(buffer);
    dispose(buffer);
    return err(refusal);
  }

  #import(buffer: DmabufBuffer): string | undefined {
    const result = this.importer.import(buffer);
    return result.ok ? undefined : result.error.message;
  }

  #checkUnused(): void {
    if (this.#held.disposed)
      throw this.resource.error(Code.alreadyUsed, 'these parameters have been used already');
  }

  /** A modifier may add planes to those of the format. Their size is the driver's to know. */
  #checkLayout(planes: readonly DmabufPlane[], size: Size, format: PixelFormat, modifier: bigint): void {
    const { resource } = this;
    const needed = format.planes.length;
    if (planes.length < needed || (modifier === MODIFIER_LINEAR && planes.length > needed))
      throw resource.error(
        Code.incomplete,
        `${format.name} needs planes 0 to ${needed - 1}, not 0 to ${planes.length - 1}`,
      );
    for (const [index, { fd, offset, stride }] of planes.entries()) {
      const plane = format.planes[index];
      if (plane && stride < rowBytes(size.width, plane))
        throw resource.error(Code.outOfBounds, `a stride of ${stride} is too short for ${size.width} pixels`);
      const end = offset + stride * (plane ? planeSize(size, plane).height : 1);
      const length = fstatSync(fd.get()).size;
      if (end > Math.min(length, 0xffffffff))
        throw resource.error(
          Code.outOfBounds,
          `plane ${index} ends at byte ${end}, and its fd has ${length}`,
        );
    }
  }
}
