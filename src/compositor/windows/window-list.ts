/** The windows as other clients may know of them. While the session is locked, the list stands still. */
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Pacing } from '../pacing.js';
import type { Scene } from '../scene.js';
import type { Surface } from '../surface.js';
import type { Desktop } from './desktop.js';
import type { Window } from './window.js';

/** Sets this run's identifiers apart from the ones that a script has kept from an earlier one. */
const GENERATION = Math.random().toString(36).slice(2);
let count = 0;

/** A window from one map to the next unmap. */
export class ListedWindow {
  readonly identifier = `${GENERATION}-${++count}`;
  /** Anything about it may have changed. */
  readonly changed = new Signal();
  readonly closed = new Signal();
  /** Behind the lock, this turns false before `closed` says so. */
  mapped = true;

  constructor(readonly window: Window) {}
}

export class WindowList {
  readonly #listed = new Map<Surface, ListedWindow>();
  /** The windows that were unmapped behind the lock. */
  readonly #ended: ListedWindow[] = [];
  readonly #added = new Signal<[ListedWindow]>();
  readonly #unlocked = new Signal();
  readonly #scene: Scene;
  readonly #desktop: Desktop;

  constructor({ scene, desktop, pacing }: { scene: Scene; desktop: Desktop; pacing: Pacing }) {
    this.#scene = scene;
    this.#desktop = desktop;
    desktop.mapped.on((window) => scene.locked || this.#add(window));
    pacing.moved.on((surface) => scene.locked || this.#listed.get(surface)?.changed.emit());
    scene.lockChanged.on(() => scene.locked || this.#catchUp());
  }

  /** Calls back for each window, now or at the unlock, and then for each new one. A parent comes before its dialogs. */
  follow(listener: (entry: ListedWindow) => void): Disposable {
    const following = new Slot();
    const start = (): void => {
      following.set(this.#added.on(listener));
      for (const window of this.#desktop.windows) {
        const entry = this.#listed.get(window.surface);
        if (entry) listener(entry);
      }
    };
    if (this.#scene.locked) following.set(this.#unlocked.on(start));
    else start();
    return following;
  }

  #add(window: Window): void {
    const entry = new ListedWindow(window);
    const scope = new Scope();
    this.#listed.set(window.surface, entry);
    scope.use(window.changed.on(() => this.#scene.locked || entry.changed.emit()));
    scope.use(
      window.unmapped.on(() => {
        dispose(scope);
        this.#listed.delete(window.surface);
        entry.mapped = false;
        if (this.#scene.locked) this.#ended.push(entry);
        else entry.closed.emit();
      }),
    );
    this.#added.emit(entry);
  }

  #catchUp(): void {
    for (const entry of this.#ended.splice(0)) entry.closed.emit();
    for (const window of this.#desktop.windows) {
      const entry = this.#listed.get(window.surface);
      if (entry) entry.changed.emit();
      else this.#add(window);
    }
    this.#unlocked.emit();
  }
}
