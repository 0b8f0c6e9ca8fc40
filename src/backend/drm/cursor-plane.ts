/** Shows the pointer on a plane of its own, so that moving it draws nothing. */
import { DamageTracker } from '../../graphics/damage.js';
import type { DrawItem } from '../../graphics/draw-list.js';
import { ARGB8888 } from '../../graphics/format.js';
import { rectOf } from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { messageOf } from '../../sys/errors.js';
import { lazy } from '../../sys/library.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { Framebuffer } from './framebuffer.js';
import type { Hardware } from './hardware.js';
import { type KmsPlane, PLANE_OFF, planeShowing } from './pipe.js';
import type { PlaneUpdate } from './primary-plane.js';
import { Swapchain } from './swapchain.js';

export class CursorPlane implements Disposable {
  readonly #scope = new Scope();
  #damage = new DamageTracker();
  #framebuffer: Framebuffer | undefined;
  /** The values of the last update. */
  #state: string | undefined;

  /** Made when a pointer first shows: a sign may never have one. */
  readonly #swapchain = lazy(() => {
    try {
      return this.#scope.use(
        Swapchain.mapped(this.hardware, this.plane, this.hardware.device.cursorSize, ARGB8888),
      );
    } catch (error) {
      return void this.hardware.log.debug(`Not using the cursor plane: ${messageOf(error)}`);
    }
  });

  constructor(
    private readonly hardware: Hardware,
    private readonly plane: KmsPlane,
  ) {}

  takes({ cursor, target }: DrawItem): boolean {
    const { device, pipe } = this.hardware;
    const fits = target.width <= device.cursorSize.width && target.height <= device.cursorSize.height;
    const swapchain = cursor && fits ? this.#swapchain() : undefined;
    return !!swapchain && device.canFlip([[this.plane, planeShowing(pipe, swapchain.sample, target)]]);
  }

  /** For an item that it `takes`, or for none. Returns nothing if the plane would look the same. */
  update(item: DrawItem | undefined): PlaneUpdate | undefined {
    const update = item ? this.#show(item) : this.#hide();
    const before = this.#state;
    this.#state = JSON.stringify(update.values);
    return this.#state === before ? undefined : update;
  }

  #show(item: DrawItem): PlaneUpdate {
    const { device, pipe } = this.hardware;
    const list = {
      size: device.cursorSize,
      items: [{ ...item, target: rectOf(item.target), opaque: Region.EMPTY }],
    };
    const content = this.#damage.advance(list).empty ? undefined : this.#swapchain()!.render(list);
    this.#framebuffer = content?.framebuffer ?? this.#framebuffer!;
    const hotspot = { HOTSPOT_X: Math.round(item.cursor!.x), HOTSPOT_Y: Math.round(item.cursor!.y) };
    return {
      plane: this.plane,
      values: { ...planeShowing(pipe, this.#framebuffer, item.target), ...hotspot },
      content,
    };
  }

  #hide(): PlaneUpdate {
    this.#damage = new DamageTracker();
    return { plane: this.plane, values: PLANE_OFF };
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
