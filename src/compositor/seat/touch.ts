/** wl_touch. A finger stays with the surface that it came down on. */
import type { PointIn } from '../../graphics/geometry.js';
import { disposable } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Client } from '../../wire/client.js';
import type { WlTouch } from '../../wire/generated/wayland.js';
import { ResourceSet } from '../../wire/resource.js';
import type { Hit, Scene } from '../scene.js';
import type { Surface } from '../surface.js';
import type { Activity } from './activity.js';
import type { Drag, Press } from './drag.js';
import type { Serials } from './serials.js';

interface Finger {
  readonly surface: Surface;
  /** The objects that were told of it. One that the client makes later hears nothing of this finger. */
  readonly receivers: readonly WlTouch[];
  readonly serial: number;
  at: PointIn<'global'>;
  drag?: Drag;
}

export class Touch {
  /** A finger is about to come down: on a surface, or on nothing. */
  readonly pressing = new Signal<[Hit | undefined]>();
  readonly #resources = new ResourceSet<WlTouch>();
  readonly #fingers = new Map<number, Finger>();

  constructor(
    private readonly scene: Scene,
    private readonly serials: Serials,
    private readonly activity: Activity,
  ) {
    // A surface that goes away loses its fingers.
    scene.settled.on(() => {
      for (const [id, { surface, drag }] of this.#fingers)
        if (!drag && !scene.nodeOf(surface)) this.#lift(id);
    });
  }

  bind(resource: WlTouch): void {
    this.#resources.add(resource);
  }

  down(id: number, at: PointIn<'global'>): void {
    this.#lift(id);
    if (!this.activity.report()) return;
    const hit = this.scene.hit(at);
    this.pressing.emit(hit);
    if (!hit) return;
    const { surface, point } = hit;
    const serial = this.serials.press(surface.client);
    const finger = { surface, receivers: [...this.#resources.of(surface.client)], serial, at };
    this.#fingers.set(id, finger);
    tell(finger, (resource) =>
      resource.sendDown(serial, this.serials.time(), surface.resource, id, point.x, point.y),
    );
  }

  motion(id: number, at: PointIn<'global'>): void {
    this.activity.report();
    const finger = this.#fingers.get(id);
    if (!finger) return;
    finger.at = at;
    if (finger.drag) return finger.drag.motion(at);
    const point = this.scene.toSurface(finger.surface, at);
    if (point) tell(finger, (resource) => resource.sendMotion(this.serials.time(), id, point.x, point.y));
  }

  up(id: number): void {
    this.activity.report();
    this.#lift(id);
  }

  /** Takes a finger back, so that it is no tap. wl_touch.cancel has no id, so its client loses all its fingers. */
  cancel(id: number): void {
    const client = this.#fingers.get(id)?.surface.client;
    const lost = [...this.#fingers].filter(([, { surface }]) => surface.client === client);
    for (const [other] of lost) this.#fingers.delete(other);
    for (const [, { drag }] of lost) drag?.end(false);
    for (const resource of new Set(lost.flatMap(([, { receivers }]) => receivers))) resource.sendCancel();
  }

  releaseAll(): void {
    for (const id of this.#fingers.keys()) this.cancel(id);
  }

  /** The press that `serial` stands for, if that finger is still on one of that client's surfaces. */
  press(client: Client, serial?: number): Press | undefined {
    const finger = [...this.#fingers.values()].find((one) => one.serial === (serial ?? one.serial));
    if (finger?.surface.client !== client || finger.drag) return undefined;
    const divert = (drag: Drag): Disposable => {
      finger.drag = drag;
      return disposable(() => delete finger.drag);
    };
    return { at: finger.at, divert };
  }

  #lift(id: number): void {
    const finger = this.#fingers.get(id);
    if (!finger) return;
    this.#fingers.delete(id);
    const serial = this.serials.release(finger.surface.client);
    tell(finger, (resource) => resource.sendUp(serial, this.serials.time(), id));
    finger.drag?.end(true);
  }
}

function tell({ receivers }: Finger, send: (resource: WlTouch) => void): void {
  for (const resource of receivers) {
    send(resource);
    resource.sendFrame();
  }
}
