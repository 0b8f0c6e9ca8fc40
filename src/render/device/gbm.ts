/** Has the card's own driver allocate buffers, in the tiled or compressed layouts that suit it. */
import { DmabufBuffer } from '../../graphics/buffer.js';
import { MODIFIER_IMPLICIT, MODIFIER_LINEAR, type PixelFormat } from '../../graphics/format.js';
import type { Size } from '../../graphics/geometry.js';
import { lastError, type NativePointer } from '../../sys/bind.js';
import { SystemError } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';
import { dispose, Scope } from '../../sys/scope.js';
import { libgbm } from './libgbm.js';
import { openNode } from './nodes.js';

/** Rows to leave below a linear image that a GPU draws in. The Raspberry Pi's GPU reads a little past an image's end. */
export const SPARE_ROWS = 1;

const [SCANOUT, RENDERING, LINEAR] = [0x1, 0x4, 0x10];

/** A GBM device. The buffers that it has allocated stay valid after it is disposed. */
export class Gbm implements Disposable {
  readonly #scope: Scope;
  readonly device: NativePointer;

  /** Opens the DRM node afresh. On the fd that sets modes, GBM's buffer handles would clash with ours. */
  constructor(path: string) {
    const { createDevice, destroyDevice } = libgbm();
    using scope = new Scope();
    const device = createDevice(scope.use(openNode(path)).get());
    if (!device) throw new SystemError(`start GBM on ${path}`, lastError());
    scope.defer(() => destroyDevice(device));
    this.device = device;
    this.#scope = scope.move();
  }

  /** The driver picks the best of `modifiers`. The implicit modifier must be the only one. */
  allocate(size: Size, format: PixelFormat, modifiers: readonly bigint[]): DmabufBuffer {
    const gbm = libgbm();
    const list = BigUint64Array.from(modifiers);
    const linear = modifiers.every((modifier) => modifier === MODIFIER_LINEAR);
    const shape = [this.device, size.width, size.height + (linear ? SPARE_ROWS : 0), format.fourcc] as const;
    const withoutModifiers = (flags: number): NativePointer | null =>
      gbm.createPlain(...shape, SCANOUT | RENDERING | flags);
    // A driver that knows no modifiers has a flag for linear buffers.
    const buffer = modifiers.includes(MODIFIER_IMPLICIT)
      ? withoutModifiers(0)
      : (gbm.create(...shape, list, list.length, SCANOUT | RENDERING) ??
        (linear ? withoutModifiers(LINEAR) : null));
    if (!buffer) throw new SystemError('allocate a buffer with GBM', lastError());
    using scope = new Scope();
    scope.defer(() => gbm.destroy(buffer));
    const planes = Array.from({ length: gbm.planeCount(buffer) }, (_, plane) => {
      const fd = gbm.fd(buffer, plane);
      if (fd < 0) throw new SystemError('export a buffer from GBM', lastError());
      return {
        fd: scope.use(new UniqueFd(fd)),
        offset: gbm.offset(buffer, plane),
        stride: gbm.stride(buffer, plane),
      };
    });
    const owned = planes.map((plane) => ({ ...plane, fd: plane.fd.move() }));
    // Some drivers do not say which they took when there was no choice.
    const modifier = modifiers.length === 1 ? modifiers[0]! : BigInt(gbm.modifier(buffer));
    return new DmabufBuffer(size, format, modifier, owned);
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
