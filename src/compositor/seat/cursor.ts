/** The pointer's image: the surface or shape that the client under it has asked for, or the default arrow. */
import { minus, type PointIn } from '../../graphics/geometry.js';
import type { Logger } from '../../sys/log.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import type { Client } from '../../wire/client.js';
import type { Outputs } from '../outputs.js';
import type { Scene } from '../scene.js';
import type { Surface } from '../surface.js';
import { View } from '../view.js';
import { CursorTheme } from './cursor-theme.js';
import type { Pointer } from './pointer.js';

/** A client's surface, a CSS cursor name, or nothing at all. */
export type CursorChoice = { readonly surface: Surface; hotspot: PointIn<'surface'> } | string | undefined;

export class Cursor implements Disposable {
  readonly #theme: CursorTheme;
  readonly #following = new Slot();
  #choice: CursorChoice = 'default';
  #chooser: Client | undefined;
  #view: View | undefined;
  #visible = false;
  #enabled = true;

  constructor(
    private readonly pointer: Pointer,
    private readonly scene: Scene,
    private readonly outputs: Outputs,
    log: Logger,
  ) {
    this.#theme = new CursorTheme(log);
    pointer.moved.on(() => this.#update(this.#visible));
    pointer.used.on(() => this.#visible || this.#update(true));
    pointer.focusChanged.on(() => pointer.focus?.surface.client !== this.#chooser && this.#choose('default'));
  }

  /** Only the client that has the pointer may choose, and not with the serial of an earlier entry. */
  request(client: Client, serial: number, choice: CursorChoice): void {
    const { focus } = this.pointer;
    if (focus?.surface.client === client && ((serial - focus.serial) | 0) >= 0) this.#choose(choice, client);
  }

  /** Until the pointer is used again. */
  hide(): void {
    this.#update(false);
  }

  /** A cursor that is not enabled is never shown, whatever clients ask for. */
  setEnabled(enabled: boolean): void {
    this.#enabled = enabled;
    this.#update(this.#visible);
  }

  #choose(choice: CursorChoice, chooser?: Client): void {
    this.#choice = choice;
    this.#chooser = chooser;
    const scope = new Scope();
    this.#following.set(scope);
    if (typeof choice === 'object') {
      const shift = (offset: PointIn<'surface'>): void => {
        choice.hotspot = minus(choice.hotspot, offset);
        this.#update(this.#visible);
      };
      scope.use(choice.surface.applied.on(shift));
    }
    this.#update(this.#visible);
  }

  #update(visible: boolean): void {
    this.#visible = visible;
    const { position } = this.pointer;
    const image = visible && this.#enabled && position ? this.#image(position) : undefined;
    if (this.#view?.content !== image?.content) {
      if (this.#view) this.scene.hide(this.#view);
      this.#view = image && new View(image.content);
      if (this.#view) this.scene.show(this.#view, 'cursor');
    }
    if (this.#view) this.scene.pose(this.#view, { position, anchor: image!.hotspot });
  }

  #image(position: PointIn<'global'>): { content: View['content']; hotspot: PointIn<'surface'> } | undefined {
    const choice = this.#choice;
    if (typeof choice !== 'string') return choice && { content: choice.surface, hotspot: choice.hotspot };
    const { appearance, hotspot } = this.#theme.image(
      choice,
      Math.ceil(this.outputs.at(position)?.scale ?? 1),
    );
    return { content: appearance, hotspot };
  }

  [Symbol.dispose](): void {
    this.hide();
    dispose(this.#following);
    dispose(this.#theme);
  }
}
