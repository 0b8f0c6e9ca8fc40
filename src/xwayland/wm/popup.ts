/** An override-redirect window, such as a menu or a tooltip: it places itself, and is shown as a popup of another window. */
import type { ShellSurface } from '../../compositor/shell-surface.js';
import type { Surface } from '../../compositor/surface.js';
import { View } from '../../compositor/view.js';
import { type RectIn, rectOf } from '../../graphics/geometry.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { X11Window } from './client-window.js';
import { Readiness } from './readiness.js';
import { drawingCommitted } from '../server/session.js';

/** Disposing it takes it out of the scene. */
export class X11Popup implements ShellSurface, Disposable {
  ready = false;
  readonly #scope = new Scope();

  /** Without a `parent`, it is shown where it is on the X root window. */
  constructor(
    private readonly window: X11Window,
    private readonly surface: Surface,
    parent: X11Window | undefined,
  ) {
    const { scene } = window.session.compositor;
    const view = (window.view = new View(surface));
    const offset = (axis: 'x' | 'y'): number => window.rect[axis] - (parent?.rect[axis] ?? 0);
    const place = (): void => scene.pose(view, { position: { x: offset('x'), y: offset('y') } });
    place();
    scene.show(view, parent?.view ?? 'windows');
    surface.shell = this;
    this.#scope.defer(() => {
      scene.hide(view);
      window.view = surface.shell = undefined;
      window.hidden.emit();
    });
    this.#scope.use(window.moved.on(place));
    this.#scope.use(new Readiness(window, () => window.session.x.contain(this.#becomeReady()))).reset();
  }

  get geometry(): RectIn<'surface'> {
    return rectOf(this.surface.size);
  }

  ping(answered: () => void): Disposable {
    return this.window.ping(answered);
  }

  /** The window manager hears of such a window only once it is mapped, too late to hold back its blank first frame. */
  async #becomeReady(): Promise<void> {
    const { pacing, scene } = this.window.session.compositor;
    await drawingCommitted(this.window.session, pacing.outputsOf(this.surface)[0]);
    this.ready = true;
    scene.redraw(this.surface);
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
