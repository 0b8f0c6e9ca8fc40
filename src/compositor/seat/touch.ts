/** wl_touch. A finger stays with the surface that it came down on. */
import type { Point } from '../../graphics/geometry.js';
import { disposable } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Client } from '../../wire/client.js';
import type { WlTouch } from '../../wire/generated/wayland.js';
import { ResourceSet } from '../../wire/resource.js';
import type { Hit, Scene } from '../scene.js';
import type { Surface } from '../surface.js';
import type { Drag, Press } from './drag.js';
import type { Serials } from './serials.js';

interface Finger {
  readonly surface: Surface;
  readonly serial: number;
  at: Point;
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
  ) {
    // A surface that goes away, or behind the lock screen, loses its fingers.
    scene.settled.on(() => {
      for (const [id, { surface, drag }] of this.#fingers) if (!drag && !scene.nodeOf(surface)) this.up(id);
    });
  }

  bind(resource: WlTouch): void {
    this.#resources.add(resource);
  }

  down(id: number, at: Point): void {
    this.up(id);
    const hit = this.scene.hit(at);
    this.pressing.emit(hit);
    if (!hit) return;
    const { surface, point } = hit;
    const serial = this.serials.serial(surface.client);
    this.#fingers.set(id, { surface, serial, at });
    this.#tell(surface, (resource) =>
      resource.sendDown(serial, this.serials.time(), surface.resource, id, point.x, point.y),
    );
  }

  motion(id: number, at: Point): void {
    const finger = this.#fingers.get(id);
    if (!finger) return;
    finger.at = at;
    if (finger.drag) return finger.drag.motion(at);
    const point = this.scene.toSurface(finger.surface, at);
    if (point)
      this.#tell(finger.surface, (resource) =>
        resource.sendMotion(this.serials.time(), id, point.x, point.y),
      );
  }

  up(id: number): void {
    const finger = this.#fingers.get(id);
    if (!finger) return;
    this.#fingers.delete(id);
    const serial = this.serials.serial(finger.surface.client);
    this.#tell(finger.surface, (resource) => resource.sendUp(serial, this.serials.time(), id));
    finger.drag?.end(true);
  }

  releaseAll(): void {
    const fingers = [...this.#fingers.values()];
    this.#fingers.clear();
    for (const { drag } of fingers) drag?.end(false);
    for (const client of new Set(fingers.map(({ surface }) => surface.client)))
      for (const resource of this.#resources.of(client)) resource.sendCancel();
  }

  /** The press that `serial` stands for, if that finger is still on one of that client's surfaces. */
  press(client: Client, serial: number): Press | undefined {
    const finger = [...this.#fingers.values()].find((one) => one.serial === serial);
    if (finger?.surface.client !== client || finger.drag) return undefined;
    const divert = (drag: Drag): Disposable => {
      finger.drag = drag;
      return disposable(() => delete finger.drag);
    };
    return { at: finger.at, divert };
  }

  #tell({ client }: Surface, send: (resource: WlTouch) => void): void {
    for (const resource of this.#resources.of(client)) {
      send(resource);
      resource.sendFrame();
    }
  }
}
