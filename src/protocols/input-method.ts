/** zwp_input_method_v2: the one program that composes text for the field that has the focus. */
import { clamp, positionOf, type RectIn, rectOf, sameRect } from '../graphics/geometry.js';
import { dispose } from '../sys/scope.js';
import type { Client } from '../wire/client.js';
import {
  type ZwpInputMethodKeyboardGrabV2,
  ZwpInputMethodManagerV2,
  ZwpInputMethodV2,
  type ZwpInputMethodV2Requests,
  type ZwpInputPopupSurfaceV2,
} from '../wire/generated/input-method-unstable-v2.js';
import { WlKeyboard, type WlSurface } from '../wire/generated/wayland.js';
import type { Compositor } from '../compositor/compositor.js';
import type { KeyboardGrab, KeyRepeat } from '../compositor/seat/keyboard.js';
import type { KeyboardDevice, Keymap } from '../compositor/seat/keymap.js';
import type { Serials } from '../compositor/seat/serials.js';
import { Surface } from '../compositor/surface.js';
import { View } from '../compositor/view.js';
import type { Edit, TextFields } from '../compositor/seat/text-fields.js';

class InputMethod implements ZwpInputMethodV2Requests {
  #edit: Edit = {};
  /** The number of `done` events so far, which is the serial of commits. */
  #serial = 0;
  /** The serial with which the present field was activated. Commits with an older one were meant for another field. */
  #activation = 0;
  #showsPreedit = false;

  constructor(
    private readonly resource: ZwpInputMethodV2,
    private readonly fields: TextFields,
    private readonly compositor: Compositor,
  ) {
    resource.implement(this).scope.use(fields.changed.on((fresh) => this.#describe(fresh)));
    resource.scope.defer(() => this.#showsPreedit && this.#apply({ preedit: [null, 0, 0] }));
    if (fields.active) this.#describe(true);
  }

  #describe(fresh: boolean): void {
    const state = this.fields.active?.state;
    this.#serial++;
    if (fresh) {
      this.#edit = {};
      this.#activation = this.#serial;
      this.#showsPreedit = false;
    }
    if (state) {
      if (fresh) this.resource.sendActivate();
      if (state.surrounding) this.resource.sendSurroundingText(...state.surrounding);
      this.resource.sendTextChangeCause(state.cause);
      this.resource.sendContentType(...state.content);
    } else {
      this.resource.sendDeactivate();
    }
    this.resource.sendDone();
  }

  commitString(text: string): void {
    this.#edit.text = text;
  }

  setPreeditString(...preedit: [string, number, number]): void {
    this.#edit.preedit = preedit;
  }

  deleteSurroundingText(...deletion: [number, number]): void {
    this.#edit.deletion = deletion;
  }

  commit(serial: number): void {
    if (serial >= this.#activation) this.#apply(this.#edit);
    this.#edit = {};
  }

  #apply(edit: Edit): void {
    const input = this.fields.active?.input;
    if (!input) return;
    this.#showsPreedit = !!edit.preedit?.[0];
    input.apply(edit);
  }

  getInputPopupSurface(popup: ZwpInputPopupSurfaceV2, surfaceResource: WlSurface): void {
    const surface = Surface.of(surfaceResource);
    const { scene } = this.compositor;
    const view = new View(surface);
    let told: RectIn<'surface'> | undefined;
    const place = (): void => {
      const cursor = this.#placePopup(surface, view);
      if (cursor && !(told && sameRect(cursor, told)))
        popup.sendTextInputRectangle(cursor.x, cursor.y, cursor.width, cursor.height);
      told = cursor;
    };
    popup.scope.use(surface.assignRole('input popup', popup, this.resource, ZwpInputMethodV2.Error.role));
    for (const change of [this.fields.changed, surface.applied, scene.settled, this.resource.destroyed])
      popup.scope.use(change.on(place));
    popup.scope.defer(() => scene.hide(view));
    place();
  }

  /** Puts it below the text cursor, or above where there is no room. Returns the cursor in the popup's coordinates. */
  #placePopup({ size }: Surface, view: View): RectIn<'surface'> | undefined {
    const { scene, outputs } = this.compositor;
    const field = this.resource.alive ? this.fields.active : undefined;
    const cursor =
      field && scene.nodeOf(field.surface)?.toGlobal.rect(field.state.cursor ?? rectOf(field.surface.size));
    const area = cursor && outputs.at(outputs.nearest(positionOf(cursor)))?.rect;
    if (!cursor || !area) return void scene.hide(view);

    const below = cursor.y + cursor.height;
    const y = below + size.height <= area.y + area.height ? below : Math.max(cursor.y - size.height, area.y);
    const position = { x: clamp(cursor.x, area.x, area.x + area.width - size.width), y };
    scene.pose(view, { position });
    if (!view.place) scene.show(view, 'overlay');
    return rectOf(cursor, { x: cursor.x - position.x, y: cursor.y - position.y });
  }

  grabKeyboard(resource: ZwpInputMethodKeyboardGrabV2): void {
    const { keyboard, serials } = this.compositor.seat;
    const grab = resource.scope.use(keyboard.grab(new InputMethodGrab(resource, serials)));
    resource.scope.use(this.resource.destroyed.on(() => dispose(grab)));
  }
}

class InputMethodGrab implements KeyboardGrab {
  readonly client: Client;
  #keymap: Keymap | undefined;

  constructor(
    private readonly resource: ZwpInputMethodKeyboardGrabV2,
    private readonly serials: Serials,
  ) {
    this.client = resource.client;
  }

  key(device: KeyboardDevice, key: number, pressed: boolean): void {
    if (device.keymap !== this.#keymap) this.modifiers(device);
    this.resource.sendKey(this.serials.serial(), this.serials.time(), key, Number(pressed));
  }

  repeat({ rate, delay }: KeyRepeat): void {
    this.resource.sendRepeatInfo(rate, delay);
  }

  modifiers({ keymap, modifiers: { depressed, latched, locked, group } }: KeyboardDevice): void {
    if (keymap !== this.#keymap)
      this.resource.sendKeymap(WlKeyboard.KeymapFormat.xkbV1, keymap.file, keymap.size);
    this.#keymap = keymap;
    this.resource.sendModifiers(this.serials.serial(), depressed, latched, locked, group);
  }
}

export function offerInputMethod(compositor: Compositor): void {
  let current: ZwpInputMethodV2 | undefined;
  compositor.server.addGlobal(ZwpInputMethodManagerV2, 1, 'input-method', (manager) =>
    manager.implement({
      getInputMethod(_seat, resource) {
        if (current?.alive) return resource.sendUnavailable();
        current = resource;
        compositor.textFields.served.emit();
        new InputMethod(resource, compositor.textFields, compositor);
      },
    }),
  );
}
