/** The buffers that a plane shows in turn, of the best kind that both the card and the renderer take. */
import type { RenderTarget } from '../../render/renderer.js';
import type { DmabufBuffer } from '../../graphics/buffer.js';
import { DamageTracker } from '../../graphics/damage.js';
import type { DrawList } from '../../graphics/draw-list.js';
import { MODIFIER_LINEAR, type PixelFormat } from '../../graphics/format.js';
import type { Size } from '../../graphics/geometry.js';
import { messageOf, unwrap, WaygateError } from '../../sys/errors.js';
import { lazy } from '../../sys/library.js';
import { disposable, dispose, Scope } from '../../sys/scope.js';
import { exportedDumbBuffer, type Framebuffer, importFramebuffer, mappedFramebuffer } from './framebuffer.js';
import { Gbm } from './gbm.js';
import type { Hardware } from './hardware.js';
import { type KmsPlane, planeShowing } from './pipe.js';

/** One on the screen, and one to draw in. Nothing is drawn while a flip is pending. */
const LENGTH = 2;

/** A framebuffer that may be shown once it is `ready`, and until the lease ends. */
export interface Content {
  readonly framebuffer: Framebuffer;
  readonly lease: Disposable;
  readonly ready?: Promise<void>;
}

interface Image {
  readonly framebuffer: Framebuffer;
  readonly target: RenderTarget;
  /** Compares a frame with the one that this image holds, whatever its age. */
  readonly damage: DamageTracker;
  busy: boolean;
}

export class Swapchain implements Disposable {
  readonly #scope: Scope;
  readonly #images: Image[];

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
      return { framebuffer, target, damage: new DamageTracker(), busy: false };
    });
    if (!device.canFlip([[plane, planeShowing(pipe, this.sample)]]))
      throw new WaygateError('backend.scanout-refused', `${device.path} refuses to show ${kind}.`);
    this.#scope = scope.move();
  }

  /** For a primary plane: the renderer draws straight into what is scanned out, if it can. */
  static negotiate(hardware: Hardware, size: Size, format: PixelFormat): Swapchain {
    const { device, pipe, renderer, log } = hardware;
    const drawable = renderer.targetFormats.get(format) ?? [];
    const modifiers =
      pipe.primary.formats.get(format)?.filter((modifier) => drawable.includes(modifier)) ?? [];
    using scope = new Scope();
    const gbm = lazy(() => scope.use(new Gbm(device.path)));

    const offers: [kind: string, allocate: () => DmabufBuffer][] = [];
    if (modifiers.some((modifier) => modifier !== MODIFIER_LINEAR))
      offers.push(['tiled GBM buffers', () => gbm().allocate(size, format, modifiers)]);
    // A card can run out of bandwidth for tiled buffers, and another GPU may not reach them.
    if (modifiers.includes(MODIFIER_LINEAR)) {
      offers.push(['linear GBM buffers', () => gbm().allocate(size, format, [MODIFIER_LINEAR])]);
      offers.push(['dumb buffers', () => exportedDumbBuffer(device, size, format)]);
    }
    for (const [kind, allocate] of offers) {
      try {
        return new Swapchain(hardware, pipe.primary, kind, (owner) =>
          importFramebuffer(device, owner.use(allocate())),
        );
      } catch (error) {
        log.debug(`Not using ${kind}: ${messageOf(error)}`);
      }
    }
    return Swapchain.mapped(hardware, pipe.primary, size, format);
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

  render(list: DrawList): Content {
    const image = this.#images.find(({ busy }) => !busy)!;
    const { framebuffer, target, damage } = image;
    const ready = target.render(list, damage.advance(list));
    const memory = framebuffer.buffer.lease();
    image.busy = true;
    const lease = disposable(() => {
      image.busy = false;
      dispose(memory);
    });
    return { framebuffer, lease, ready };
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
