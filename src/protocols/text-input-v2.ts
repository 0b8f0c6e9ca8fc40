/** zwp_text_input_v2: the text fields of Qt 5, and of Qt 6 before it learnt version 3. */
import type { Compositor } from '../compositor/compositor.js';
import { BLANK_FIELD, type Edit } from '../compositor/seat/text-fields.js';
import type { Surface } from '../compositor/surface.js';
import { dispose } from '../sys/scope.js';
import {
  ZwpTextInputManagerV2,
  type ZwpTextInputV2,
  type ZwpTextInputV2Requests,
} from '../wire/generated/text-input-unstable-v2.js';
import { ResourceSet } from '../wire/resource.js';

/** Version 3 has put this purpose in the middle of the list. */
const PIN = 9;
/** The reasons of `update_state` from this one on mean another field. */
const RESET = 2;

class TextInputV2 implements ZwpTextInputV2Requests {
  /** The surface that it has entered. */
  #surface: Surface | undefined;
  #state = BLANK_FIELD;
  #enabled = false;

  constructor(
    private readonly resource: ZwpTextInputV2,
    private readonly compositor: Compositor,
  ) {
    resource.implement(this).scope.defer(() => this.disable());
  }

  follow(surface: Surface | undefined): void {
    const serial = this.compositor.seat.serials.serial();
    this.disable();
    if (this.#surface) this.resource.sendLeave(serial, this.#surface.resource);
    this.#surface = surface;
    if (surface) this.resource.sendEnter(serial, surface.resource);
  }

  apply({ text, preedit, deletion }: Edit): void {
    if (deletion) this.resource.sendDeleteSurroundingText(...deletion);
    if (deletion || text !== undefined) this.resource.sendCommitString(text ?? '');
    if (preedit) this.resource.sendPreeditCursor(preedit[1]);
    this.resource.sendPreeditString(preedit?.[0] ?? '', '');
  }

  enable(): void {
    this.#enabled = true;
  }

  disable(): void {
    this.#enabled = false;
    this.#state = BLANK_FIELD;
    if (this.compositor.textFields.active?.input === this) this.compositor.textFields.set(undefined, true);
  }

  /** An on-screen keyboard that its user has put away comes back when it is activated again. */
  showInputPanel(): void {
    this.#publish(true);
  }

  /** The input method decides when to hide, and does so when the field is disabled. */
  hideInputPanel(): void {}

  /** Input methods cannot be told of a language. */
  setPreferredLanguage(): void {}

  setSurroundingText(text: string, cursor: number, anchor: number): void {
    this.#state = { ...this.#state, surrounding: [text, Math.max(cursor, 0), Math.max(anchor, 0)] };
  }

  setContentType(hint: number, purpose: number): void {
    this.#state = { ...this.#state, content: [hint, purpose < PIN ? purpose : (purpose + 1) >>> 0] };
  }

  setCursorRectangle(x: number, y: number, width: number, height: number): void {
    this.#state = { ...this.#state, cursor: { x, y, width, height } };
  }

  updateState(_serial: number, reason: number): void {
    this.#publish(reason >= RESET);
  }

  #publish(fresh: boolean): void {
    const { textFields: fields, seat } = this.compositor;
    const surface = this.#surface;
    // An input method never sees what is typed into a lock screen.
    if (!this.#enabled || !surface || seat.focus.locked || (fields.active && fields.active.input !== this))
      return;
    fields.set({ input: this, surface, state: this.#state }, fresh || !fields.active);
  }
}

/** Qt gives up its own input method when it sees this global, so that is added only once an input method has come. */
export function offerTextInputV2(compositor: Compositor): void {
  const { focus } = compositor.seat;
  const inputs = new ResourceSet<ZwpTextInputV2>();
  focus.changed.on((previous) => {
    for (const resource of inputs.of(previous?.client)) resource.owner(TextInputV2)?.follow(undefined);
    for (const resource of inputs.of(focus.surface?.client))
      resource.owner(TextInputV2)?.follow(focus.surface);
  });
  const waiting = compositor.textFields.served.on(() => {
    dispose(waiting);
    compositor.server.addGlobal(ZwpTextInputManagerV2, 1, 'everyone', (manager) =>
      manager.implement({
        getTextInput(resource) {
          const input = new TextInputV2(inputs.add(resource), compositor);
          if (focus.isHeldBy(resource.client)) input.follow(focus.surface);
        },
      }),
    );
  });
}
