/** When each surface last got new content. A caller in another process can then ask about a moment that has passed. */
import type { Scene } from '../../compositor/scene.js';
import { Surface } from '../../compositor/surface.js';
import type { Picture } from '../../graphics/picture.js';
import { systemClock } from '../../sys/clock.js';
import { dispose, Scope } from '../../sys/scope.js';

export class FrameTimes implements Disposable {
  readonly #latest = new WeakMap<Picture, { readonly serial: number; readonly time: number }>();
  readonly #scope = new Scope();

  constructor(scene: Scene) {
    for (const { content } of scene.nodes) if (content instanceof Surface) this.#note(content, -Infinity);
    this.#scope.use(scene.redrawn.on((surface) => this.#note(surface)));
    this.#scope.use(scene.settled.on((surfaces) => surfaces.forEach((surface) => this.#note(surface))));
  }

  /** `time` is on the system clock. */
  drewSince({ appearance }: Surface, time: number): boolean {
    const latest = appearance && this.#latest.get(appearance.picture);
    return !!latest && latest.time > time;
  }

  #note({ appearance }: Surface, time = systemClock.now()): void {
    const picture = appearance?.picture;
    if (picture && this.#latest.get(picture)?.serial !== picture.serial)
      this.#latest.set(picture, { serial: picture.serial, time });
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
