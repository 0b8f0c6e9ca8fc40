/** ext_session_lock_manager_v1. If the locker dies the session stays locked, and another may take its place. */
import { surfaceSize } from '../compositor/appearance.js';
import type { Compositor } from '../compositor/compositor.js';
import { Configures } from '../compositor/configures.js';
import type { Output } from '../compositor/output.js';
import { Surface } from '../compositor/surface.js';
import { View } from '../compositor/view.js';
import { sameSize, type Size } from '../graphics/geometry.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import {
  ExtSessionLockManagerV1,
  ExtSessionLockSurfaceV1,
  ExtSessionLockV1,
  type ExtSessionLockV1Requests,
} from '../wire/generated/ext-session-lock-v1.js';
import type { WlOutput, WlSurface } from '../wire/generated/wayland.js';
import { outputOf } from './wl-output.js';

/** Covers `output` with `surface` until the result is disposed. */
function cover(
  resource: ExtSessionLockSurfaceV1,
  surface: Surface,
  output: Output,
  { scene, seat }: Compositor,
): Scope {
  const { Error: code } = ExtSessionLockSurfaceV1;
  const scope = new Scope();
  const configures = new Configures<Size>(surface, scope);
  const claim = scope.use(new Slot());
  const takeKeyboard = (): void => claim.set(seat.focus.claim('lock', surface));
  const view = new View(surface, takeKeyboard);

  function configure(): void {
    const { rect } = output;
    scene.pose(view, { position: output.position, output });
    resource.sendConfigure(configures.issue(rect), rect.width, rect.height);
  }

  function check(): void {
    const { acknowledged } = configures;
    if (!acknowledged)
      throw resource.error(code.commitBeforeFirstAck, 'a configure must be acknowledged first');
    if (!surface.bufferSize) throw resource.error(code.nullBuffer, 'a lock surface needs a buffer');
    if (!sameSize(surfaceSize(surface.bufferSize, surface.pending.state), acknowledged))
      throw resource.error(
        code.dimensionsMismatch,
        `the surface must be ${acknowledged.width}x${acknowledged.height}`,
      );
  }

  resource.implement({
    ackConfigure(serial) {
      if (!configures.acknowledge(serial))
        throw resource.error(code.invalidSerial, `no configure with the serial ${serial} is open`);
    },
  });
  scene.show(view, 'lock');
  scope.defer(() => scene.hide(view));
  scope.use(surface.committing.on(check));
  scope.use(surface.applied.on(() => claim.value ?? takeKeyboard()));
  scope.use(output.changed.on(configure));
  for (const end of [output.removed, surface.resource.destroyed]) scope.use(end.on(() => dispose(scope)));
  configure();
  return scope;
}

function refuseUnlock(resource: ExtSessionLockV1): never {
  throw resource.error(ExtSessionLockV1.Error.invalidUnlock, 'this lock has not been sent the locked event');
}

/** Turns a second locker away. */
function refuse(resource: ExtSessionLockV1): void {
  resource.implement({ getLockSurface() {}, unlockAndDestroy: () => refuseUnlock(resource) }).sendFinished();
}

class Locker implements ExtSessionLockV1Requests {
  readonly #covers = new Map<Output, Scope>();
  #announced = false;

  constructor(
    private readonly resource: ExtSessionLockV1,
    private readonly compositor: Compositor,
    private readonly unlock: () => void,
  ) {
    resource.implement(this).scope.defer(() => this.#covers.forEach(dispose));
    // The locker may act on `locked`, by suspending say, so no screen must still show what was there.
    const stale = new Set(compositor.outputs.enabled.filter(({ screen }) => screen.state.on));
    const review = (): void => {
      if (stale.size > 0 || this.#announced) return;
      this.#announced = true;
      resource.sendLocked();
    };
    for (const output of stale)
      resource.scope.use(output.afterNextFrame(() => stale.delete(output) && review()));
    review();
  }

  getLockSurface(
    resource: ExtSessionLockSurfaceV1,
    surfaceResource: WlSurface,
    outputResource: WlOutput,
  ): void {
    const { Error: code } = ExtSessionLockV1;
    const [surface, output] = [Surface.of(surfaceResource), outputOf(outputResource)];
    resource.scope.use(surface.assignRole('lock surface', resource, this.resource, code.role));
    if (surface.hasContent)
      throw this.resource.error(code.alreadyConstructed, 'the surface has a buffer already');
    if (!output) return;
    if (this.#covers.has(output))
      throw this.resource.error(code.duplicateOutput, 'the output has a lock surface already');
    const covering = resource.scope.use(cover(resource, surface, output, this.compositor));
    this.#covers.set(output, covering);
    covering.defer(() => this.#covers.delete(output));
  }

  unlockAndDestroy(): void {
    if (!this.#announced) refuseUnlock(this.resource);
    this.unlock();
  }

  destroy(): void {
    if (this.#announced)
      throw this.resource.error(
        ExtSessionLockV1.Error.invalidDestroy,
        'the session is locked: use unlock_and_destroy',
      );
  }
}

export function offerSessionLock(compositor: Compositor): void {
  const { server, scene, seat } = compositor;
  let locker: ExtSessionLockV1 | undefined;

  function setLocked(locked: boolean): void {
    scene.locked = locked;
    seat.focus.locked = locked;
    seat.pointer.releaseAll();
    seat.touch.releaseAll();
  }

  server.addGlobal(ExtSessionLockManagerV1, 1, 'session-lock', (manager) =>
    manager.implement({
      lock(resource) {
        if (locker?.alive) return refuse(resource);
        locker = resource;
        setLocked(true);
        new Locker(resource, compositor, () => setLocked(false));
      },
    }),
  );
}
