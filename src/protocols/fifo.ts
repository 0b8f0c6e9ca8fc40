/** wp_fifo_manager_v1: commits that wait until the one before them has been taken into a frame. */
import type { Constraint } from '../compositor/commit.js';
import type { Compositor } from '../compositor/compositor.js';
import type { Surface } from '../compositor/surface.js';
import { disposable, Slot } from '../sys/scope.js';
import { WpFifoManagerV1, WpFifoV1 } from '../wire/generated/fifo-v1.js';
import { requireSurface, SurfaceExtensions } from './surface-extensions.js';

/** How long a barrier holds on a surface that no screen shows, in milliseconds. Its client must neither hang nor spin. */
const HIDDEN_PERIOD = 1000 / 60;

/** It belongs to the surface, and outlives the object through which it was set. */
class Barrier implements Constraint {
  readonly #hiddenTimer = new Slot();
  /** Only the first commit in the surface's queue can be waiting. */
  #changed: (() => void) | undefined;
  #state: 'clear' | 'set' | 'latched' = 'clear';

  constructor(
    private readonly surface: Surface,
    private readonly compositor: Compositor,
  ) {
    const { scope } = surface.resource;
    const { scene } = compositor;
    scope.use(this.#hiddenTimer);
    scope.use(scene.settled.on(() => this.#changed && this.#review()));
    scope.use(surface.latched.on(() => this.#latch()));
  }

  /** The frame is read from the scene a moment later, so the next commit must not be applied from within this. */
  #latch(): void {
    if (this.#state !== 'set') return;
    this.#state = 'latched';
    this.surface.client.defer(this.#clearIfLatched);
  }

  readonly #clearIfLatched = (): void => {
    if (this.#state === 'latched') this.#clear();
  };

  met(): boolean {
    return this.#state === 'clear';
  }

  readonly set = (): void => {
    this.#state = 'set';
  };

  watch(changed: () => void): Disposable {
    this.#changed = changed;
    this.#review();
    return disposable(() => {
      this.#changed = undefined;
      this.#hiddenTimer.set(undefined);
    });
  }

  #review(): void {
    const { pacing, clock } = this.compositor;
    const timer = this.#hiddenTimer;
    const shown = pacing.outputsOf(this.surface).some(({ screen }) => screen.state.on);
    timer.set(shown ? undefined : (timer.value ?? clock.after(HIDDEN_PERIOD, this.#clear)));
  }

  readonly #clear = (): void => {
    this.#state = 'clear';
    this.#changed?.();
  };
}

export function offerFifo(compositor: Compositor): void {
  const extensions = new SurfaceExtensions(WpFifoManagerV1.Error.alreadyExists);
  const barriers = new WeakMap<Surface, Barrier>();
  compositor.server.addGlobal(WpFifoManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      getFifo(resource, surfaceResource) {
        const surface = extensions.add(manager, resource, surfaceResource);
        const barrier = barriers.get(surface) ?? new Barrier(surface, compositor);
        barriers.set(surface, barrier);
        resource.implement({
          setBarrier() {
            requireSurface(surface, resource, WpFifoV1.Error.surfaceDestroyed);
            (surface.pending.updates ??= new Map()).set('fifo', barrier.set);
          },
          waitBarrier() {
            requireSurface(surface, resource, WpFifoV1.Error.surfaceDestroyed);
            surface.pending.constrain('fifo', barrier);
          },
        });
      },
    }),
  );
}
