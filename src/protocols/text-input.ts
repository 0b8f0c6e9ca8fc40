/** zwp_text_input_v3: a client's text fields, as an input method gets to see them. */
import type { Compositor } from '../compositor/compositor.js';
import type { Focus } from '../compositor/seat/focus.js';
import { BLANK_FIELD, type Edit, type TextFields } from '../compositor/seat/text-fields.js';
import type { Surface } from '../compositor/surface.js';
import {
  ZwpTextInputManagerV3,
  type ZwpTextInputV3,
  type ZwpTextInputV3Requests,
} from '../wire/generated/text-input-unstable-v3.js';
import { ResourceSet } from '../wire/resource.js';

export class TextInput implements ZwpTextInputV3Requests {
  /** The surface that it has entered. */
  surface: Surface | undefined;
  /** The serial of `done` events. */
  commits = 0;
  #state = BLANK_FIELD;
  #switch: 'on' | 'off' | undefined;

  constructor(
    readonly resource: ZwpTextInputV3,
    private readonly fields: TextFields,
    private readonly focus: Focus,
  ) {
    resource.implement(this).scope.defer(() => this.#deactivate());
  }

  follow(surface: Surface | undefined): void {
    this.#deactivate();
    if (this.surface) this.resource.sendLeave(this.surface.resource);
    this.surface = surface;
    // Requests that came while it had no surface are ignored.
    this.#switch = undefined;
    this.#state = BLANK_FIELD;
    if (surface) this.resource.sendEnter(surface.resource);
  }

  apply({ text, preedit, deletion }: Edit): void {
    if (preedit) this.resource.sendPreeditString(...preedit);
    if (text !== undefined) this.resource.sendCommitString(text);
    if (deletion) this.resource.sendDeleteSurroundingText(...deletion);
    this.resource.sendDone(this.commits);
  }

  enable(): void {
    this.#switch = 'on';
    this.#state = BLANK_FIELD;
  }

  disable(): void {
    this.#switch = 'off';
  }

  setSurroundingText(...surrounding: [string, number, number]): void {
    this.#state = { ...this.#state, surrounding };
  }

  setTextChangeCause(cause: number): void {
    this.#state = { ...this.#state, cause };
  }

  setContentType(...content: [number, number]): void {
    this.#state = { ...this.#state, content };
  }

  setCursorRectangle(x: number, y: number, width: number, height: number): void {
    this.#state = { ...this.#state, cursor: { x, y, width, height } };
  }

  commit(): void {
    const { fields } = this;
    // An input method never sees what is typed into a lock screen.
    const surface = this.focus.locked ? undefined : this.surface;
    this.commits++;
    if (this.#switch === 'off') this.#deactivate();
    else if (surface && (fields.active ? fields.active.input === this : this.#switch === 'on'))
      fields.set({ input: this, surface, state: this.#state }, this.#switch === 'on');
    this.#switch = undefined;
    this.#state = { ...this.#state, cause: 0 };
  }

  #deactivate(): void {
    if (this.fields.active?.input === this) this.fields.set(undefined, true);
  }
}

export function offerTextInput({ server, seat: { focus }, textFields: fields }: Compositor): void {
  const inputs = new ResourceSet<ZwpTextInputV3>();
  focus.changed.on((previous) => {
    for (const resource of inputs.of(previous?.client)) resource.owner(TextInput)?.follow(undefined);
    for (const resource of inputs.of(focus.surface?.client)) resource.owner(TextInput)?.follow(focus.surface);
  });
  server.addGlobal(ZwpTextInputManagerV3, 1, 'everyone', (manager) =>
    manager.implement({
      getTextInput(resource) {
        const input = new TextInput(inputs.add(resource), fields, focus);
        if (focus.isHeldBy(resource.client)) input.follow(focus.surface);
      },
    }),
  );
}
