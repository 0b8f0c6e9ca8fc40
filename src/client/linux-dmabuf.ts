/** Which dma-bufs a compositor takes for a surface, and how one becomes a wl_buffer. */
import { readSync } from 'node:fs';
import type { DmabufPlane } from '../graphics/buffer.js';
import type { PixelFormat } from '../graphics/format.js';
import type { Size } from '../graphics/geometry.js';
import { dispose, Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { DisplayConnection } from './connection.js';
import { type ZwpLinuxDmabufFeedbackV1, ZwpLinuxDmabufV1 } from './generated/linux-dmabuf-v1.js';
import type { WlBuffer, WlSurface } from './generated/wayland.js';

/** A format, four bytes of padding and a modifier. */
const TABLE_ENTRY_SIZE = 16;

export class DmabufFactory implements Disposable {
  /** The format's modifiers, in groups, the compositor's favourite first. */
  tranches: readonly (readonly bigint[])[] = [];
  /** The dev_t of the device that the compositor composes on, if it says. */
  mainDevice: bigint | undefined;
  /** It would rather have other buffers now, as when the window could be scanned out. */
  readonly changed = new Signal();
  readonly #scope = new Scope();

  /** Gives nothing if the compositor takes no dma-bufs with modifiers. */
  static async open(
    connection: DisplayConnection,
    surface: WlSurface,
    format: PixelFormat,
  ): Promise<DmabufFactory | undefined> {
    const global = connection.tryBind(ZwpLinuxDmabufV1, 4);
    if (!global || global.version < 3) return void dispose(global);
    const dmabuf = new DmabufFactory(connection, global, format);
    if (global.version >= 4) dmabuf.#followFeedback(global.getSurfaceFeedback(surface));
    else dmabuf.#collectModifiers();
    await connection.roundtrip();
    return dmabuf;
  }

  private constructor(
    private readonly connection: DisplayConnection,
    private readonly global: ZwpLinuxDmabufV1,
    private readonly format: PixelFormat,
  ) {
    this.#scope.use(global);
  }

  /** Gives nothing if the compositor cannot import it. */
  async createBuffer(
    size: Size,
    modifier: bigint,
    planes: readonly DmabufPlane[],
  ): Promise<WlBuffer | undefined> {
    using params = this.global.createParams();
    for (const [index, { fd, offset, stride }] of planes.entries())
      params.add(fd, index, offset, stride, Number(modifier >> 32n), Number(modifier & 0xffffffffn));
    params.create(size.width, size.height, this.format.fourcc, 0);
    return await this.connection.wait<WlBuffer | undefined>((resolve) =>
      params.listen({ created: resolve, failed: () => resolve(undefined) }),
    );
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }

  #collectModifiers(): void {
    const modifiers: bigint[] = [];
    this.tranches = [modifiers];
    this.global.listen({
      modifier: (fourcc, high, low) => {
        if (fourcc === this.format.fourcc) modifiers.push((BigInt(high) << 32n) | BigInt(low));
      },
    });
  }

  #followFeedback(feedback: ZwpLinuxDmabufFeedbackV1): void {
    let table = Buffer.alloc(0);
    let tranches: bigint[][] = [];
    let modifiers: bigint[] = [];
    this.#scope.use(feedback).listen({
      formatTable(fd, size) {
        table = Buffer.alloc(size);
        readSync(fd.get(), table, 0, size, 0);
      },
      mainDevice: (device) => (this.mainDevice = Buffer.from(device).readBigUInt64LE()),
      trancheFormats: ({ buffer, byteOffset, length }) => {
        for (const index of new Uint16Array(buffer, byteOffset, length >> 1)) {
          const entry = index * TABLE_ENTRY_SIZE;
          if (table.readUInt32LE(entry) === this.format.fourcc)
            modifiers.push(table.readBigUInt64LE(entry + 8));
        }
      },
      trancheDone() {
        tranches.push(modifiers);
        modifiers = [];
      },
      done: () => {
        const same = tranches.join(';') === this.tranches.join(';');
        this.tranches = tranches;
        tranches = [];
        if (!same) this.changed.emit();
      },
    });
  }
}
