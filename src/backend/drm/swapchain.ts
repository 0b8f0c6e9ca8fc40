/** The buffers that a plane shows in turn, of the best kind that both the card and the renderer take. */
import { DamageTracker } from '../../graphics/damage.js';
import { detailOf, type DrawList } from '../../graphics/draw-list.js';
import type { PixelFormat } from '../../graphics/format.js';
import type { Size } from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import type { RenderTarget } from '../../render/renderer.js';
import { messageOf, unwrap, WaygateError } from '../../sys/errors.js';
import { disposable, dispose, Scope } from '../../sys/scope.js';
import { type DmabufKind, dmabufKinds } from './dmabuf-kinds.js';
import { type Framebuffer, importFramebuffer, mappedFramebuffer } from './framebuffer.js';
import type { Hardware } from './hardware.js';
import { type KmsPlane, planeShowing } from './pipe.js';

/** One on the screen, and one to draw in. Nothing is drawn while a flip is pending. */
const LENGTH = 2;

/** A framebuffer that may be shown once it is `ready`, and until the lease ends. */
export interface Content {
  readonly framebuffer: Framebuffer;
  readonly lease: Disposable;
  readonly ready?: Promise<void>;
  /** The framebuffer's pixels that differ from the last content of the same source. */
  readonly damage: Region;
}

interface Image {
  readonly framebuffer: Framebuffer;
  readonly target: RenderTarget;
  /** Where it differs from the latest frame. */
  stale: Region;
  /** The frames that show it, or are about to. */
  leases: number;
}

export class Swapchain implements Disposable {
  readonly #scope: Scope;
  readonly #images: Image[];
  #damage = new DamageTracker();
  #latest: Image | undefined;

  /** `kind` says what its buffers are. `allocate` makes one, and gives it to the scope. */
  private constructor(
    { device, pipe, renderer }: Hardware,
    plane: KmsPlane,
    readonly kind: string,
    allocate: (scope: Scope) => Framebuffer,
  ) {
    using scope = new Scope();
    this.#images = Array.from({ length: LENGTH }, () => {
      const framebuffer = allocate(scope);
      const target = scope.use(unwrap(renderer.createTarget(framebuffer.buffer)));
      return { framebuffer, target, stale: Region.EMPTY, leases: 0 };
    });
    if (!device.canFlip([[plane, planeShowing(pipe, plane, this.sample)]]))
      throw new WaygateError('backend.scanout-refused', `${device.path} refuses to show ${kind}.`);
    this.#scope = scope.move();
  }

  /** The renderer draws straight into what is scanned out, if it can. */
  static negotiate(hardware: Hardware, plane: KmsPlane, size: Size, format: PixelFormat): Swapchain {
    using scope = new Scope();
    for (const kind of dmabufKinds(hardware, plane, format, scope)) {
      try {
        return Swapchain.shared(hardware, plane, size, kind);
      } catch (error) {
        hardware.log.debug(`Not using ${kind.name}: ${messageOf(error)}`);
      }
    }
    return Swapchain.mapped(hardware, plane, size, format);
  }

  /** Makes a swapchain of dma-bufs that the card and the renderer share. */
  static shared(hardware: Hardware, plane: KmsPlane, size: Size, kind: DmabufKind): Swapchain {
    return new Swapchain(hardware, plane, kind.name, (owner) =>
      importFramebuffer(hardware.device, owner.use(kind.allocate(size))),
    );
  }

  /** The kind that works with every card and renderer, and the only one that cursor planes are sure to take. */
  static mapped(hardware: Hardware, plane: KmsPlane, size: Size, format: PixelFormat): Swapchain {
    return new Swapchain(hardware, plane, 'mapped dumb buffers', (owner) => {
      const framebuffer = mappedFramebuffer(hardware.device, size, format);
      owner.use(framebuffer.buffer);
      return framebuffer;
    });
  }

  /** Stands for any of its buffers in a test commit. */
  get sample(): Framebuffer {
    return this.#images[0]!.framebuffer;
  }

  /** Draws `list`, unless it looks the same as the last one. */
  show(list: DrawList): Content {
    const damage = this.#damage.advance(list);
    const kept = damage.empty ? this.#latest : undefined;
    const image = (this.#latest = kept ?? this.#images.find(({ leases }) => leases === 0)!);
    for (const each of this.#images) each.stale = each.stale.cover(damage, detailOf(list));
    const ready = kept ? undefined : image.target.render(list, image.stale);
    image.stale = Region.EMPTY;
    // After a failure the image may still hold an old frame, with windows that have gone.
    ready?.catch(() => (this.#damage = new DamageTracker()));
    const memory = image.framebuffer.buffer.lease();
    image.leases++;
    const lease = disposable(() => {
      image.leases--;
      dispose(memory);
    });
    return { framebuffer: image.framebuffer, lease, ready, damage };
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
