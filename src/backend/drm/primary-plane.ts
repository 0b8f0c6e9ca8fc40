/** Fills the primary plane: with a client's own buffer if that alone is to be seen, and else with a composed frame. */
import type { DmabufBuffer } from '../../graphics/buffer.js';
import { DamageTracker } from '../../graphics/damage.js';
import { type DrawList, isUnscaled } from '../../graphics/draw-list.js';
import { XRGB8888 } from '../../graphics/format.js';
import { rectOf, sameRect, type Size } from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { dispose } from '../../sys/scope.js';
import type { PropertyValues } from './device.js';
import type { Framebuffer } from './framebuffer.js';
import { type KmsPlane, planeShowing } from './pipe.js';
import type { Hardware } from './hardware.js';
import { type Content, Swapchain } from './swapchain.js';

/** What a flip does to one plane. Without `content`, the plane keeps what it has or turns off. */
export interface PlaneUpdate {
  readonly plane: KmsPlane;
  readonly values: PropertyValues;
  readonly content?: Content;
}

export class PrimaryPlane implements Disposable {
  readonly swapchain: Swapchain;
  readonly #damage = new DamageTracker();
  #direct: Framebuffer | undefined;

  constructor(
    private readonly hardware: Hardware,
    size: Size,
    private readonly tryDirect: boolean,
  ) {
    this.swapchain = Swapchain.negotiate(hardware, size, XRGB8888);
  }

  /** Whether the last update showed a client's buffer as it is. */
  get zeroCopy(): boolean {
    return this.#direct !== undefined;
  }

  /** Nothing if the plane would look the same. */
  update(list: DrawList): PlaneUpdate | undefined {
    const { pipe } = this.hardware;
    const damage = this.#damage.advance(list);
    const alone = this.tryDirect ? soleBuffer(list) : undefined;
    // A buffer that has been replaced must leave the screen even so, or its client never gets it back.
    if (damage.empty && (!this.#direct || this.#direct.buffer === alone)) return undefined;

    const direct = (this.#direct = alone && this.#scanout(alone));
    const content = direct
      ? { framebuffer: direct, lease: direct.buffer.lease() }
      : this.swapchain.render(list);
    const clips = Int32Array.from(
      damage.rects.flatMap(({ x, y, width, height }) => [x, y, x + width, y + height]),
    );
    const values = { ...planeShowing(pipe, content.framebuffer), FB_DAMAGE_CLIPS: damage.empty ? 0 : clips };
    return { plane: pipe.primary, values, content };
  }

  #scanout(buffer: DmabufBuffer): Framebuffer | undefined {
    const { device, pipe, imports } = this.hardware;
    if (!pipe.primary.formats.get(buffer.format)?.includes(buffer.modifier)) return undefined;
    const framebuffer = imports.of(buffer);
    return framebuffer && device.canFlip([[pipe.primary, planeShowing(pipe, framebuffer)]])
      ? framebuffer
      : undefined;
  }

  [Symbol.dispose](): void {
    dispose(this.swapchain);
  }
}

/** The dma-buf whose pixels are the frame's pixels, if there is one. */
function soleBuffer({ size, items }: DrawList): DmabufBuffer | undefined {
  const top = items.at(-1);
  const buffer = top?.picture.buffer;
  if (!top || buffer?.kind !== 'dmabuf' || top.transform !== 0 || !isUnscaled(top)) return undefined;
  const fits = sameRect(top.target, rectOf(size)) && sameRect(top.source, rectOf(buffer.size));
  // With premultiplied alpha, a colour on black is that same colour.
  const hidesRest = items.length === 1 || Region.of(top.target).subtract(top.opaque).empty;
  return fits && hidesRest ? buffer : undefined;
}
