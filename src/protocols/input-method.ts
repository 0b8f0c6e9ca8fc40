/** zwp_input_method_v2: the one program that composes text for the field that has the focus. */
import { clamp, minus, rectOf } from '../graphics/geometry.js';
import {
  type ZwpInputMethodKeyboardGrabV2,
  ZwpInputMethodManagerV2,
  ZwpInputMethodV2,
  type ZwpInputMethodV2Requests,
  type ZwpInputPopupSurfaceV2,
} from '../wire/generated/input-method-unstable-v2.js';
import { WlKeyboard, type WlSurface } from '../wire/generated/wayland.js';
import type { Compositor } from '../compositor/compositor.js';
import { type KeyInterceptor, REPEAT } from '../compositor/seat/keyboard.js';
import type { KeyboardDevice, Keymap } from '../compositor/seat/keymap.js';
import type { Seat } from '../compositor/seat/seat.js';
import type { Scene } from '../compositor/scene.js';
import { Surface } from '../compositor/surface.js';
import { View } from '../compositor/view.js';
import type { TextFields } from '../compositor/seat/text-fields.js';

interface Edit {
  text?: string;
  preedit?: [text: string, cursorBegin: number, cursorEnd: number];
  deletion?: [before: number, after: number];
}

class InputMethod implements ZwpInputMethodV2Requests {
  #edit: Edit = {};

  constructor(
    private readonly resource: ZwpInputMethodV2,
    private readonly fields: TextFields,
    private readonly compositor: Compositor,
  ) {
    resource.implement(this).scope.use(fields.changed.on((fresh) => this.#describe(fresh)));
    if (fields.active) this.#describe(true);
  }

  #describe(fresh: boolean): void {
    const state = this.fields.active?.state;
    if (fresh) this.#edit = {};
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

  commit(): void {
    const { text, preedit, deletion } = this.#edit;
    const input = this.fields.active?.input;
    this.#edit = {};
    if (!input) return;
    if (preedit) input.resource.sendPreeditString(...preedit);
    if (text !== undefined) input.resource.sendCommitString(text);
    if (deletion) input.resource.sendDeleteSurroundingText(...deletion);
    input.resource.sendDone(input.commits);
  }

  getInputPopupSurface(popup: ZwpInputPopupSurfaceV2, surfaceResource: WlSurface): void {
    const surface = Surface.of(surfaceResource);
    const { scene } = this.compositor;
    const view = new View(surface);
    const place = (): void => this.#placePopup(popup, surface, view);
    popup.scope.use(surface.assignRole('input popup', popup, this.resource, ZwpInputMethodV2.Error.role));
    popup.scope.use(this.fields.changed.on(place));
    popup.scope.use(surface.applied.on(place));
    popup.scope.use(this.resource.destroyed.on(place));
    popup.scope.defer(() => scene.hide(view));
    place();
  }

  /** Below the text cursor, or above it where there is no room. */
  #placePopup(popup: ZwpInputPopupSurfaceV2, { size }: Surface, view: View): void {
    const { scene, outputs } = this.compositor;
    const field = this.resource.alive ? this.fields.active : undefined;
    const cursor = field && (field.state.cursor ?? rectOf(field.surface.size));
    const corner = field && cursor && scene.toGlobal(field.surface, cursor);
    const area = corner && outputs.at(outputs.nearest(corner))?.rect;
    if (!cursor || !corner || !area) return scene.hide(view);

    const below = corner.y + cursor.height;
    const y = below + size.height <= area.y + area.height ? below : Math.max(corner.y - size.height, area.y);
    const position = { x: clamp(corner.x, area.x, area.x + area.width - size.width), y };
    const before = view.place && view.pose;
    scene.pose(view, { position });
    if (before === view.pose) return;
    scene.show(view, 'overlay');
    const relative = minus(corner, position);
    popup.sendTextInputRectangle(relative.x, relative.y, cursor.width, cursor.height);
  }

  grabKeyboard(resource: ZwpInputMethodKeyboardGrabV2): void {
    const { keyboard } = this.compositor.seat;
    const grab = new KeyboardGrab(resource, this.compositor.seat, this.compositor.scene);
    const release = (): void => void (keyboard.interceptor === grab && (keyboard.interceptor = undefined));
    keyboard.interceptor = grab;
    resource.scope.defer(release);
    resource.scope.use(this.resource.destroyed.on(release));
  }
}

/** The keys that the input method sends back, through a virtual keyboard of its own, pass it by. */
class KeyboardGrab implements KeyInterceptor {
  #keymap: Keymap | undefined;

  constructor(
    private readonly resource: ZwpInputMethodKeyboardGrabV2,
    private readonly seat: Seat,
    private readonly scene: Scene,
  ) {
    resource.sendRepeatInfo(REPEAT.rate, REPEAT.delay);
    this.#describe(seat.keyboard.device);
  }

  /** Nothing while the session is locked: those keys are a password. */
  takes(device: KeyboardDevice): boolean {
    return device.owner !== this.resource.client && !this.scene.locked;
  }

  key(device: KeyboardDevice, key: number, pressed: boolean): void {
    if (device.keymap !== this.#keymap) this.#describe(device);
    this.resource.sendKey(this.seat.serials.serial(), this.seat.serials.time(), key, Number(pressed));
  }

  modifiers(device: KeyboardDevice): void {
    this.#describe(device);
  }

  #describe({ keymap, modifiers: { depressed, latched, locked, group } }: KeyboardDevice): void {
    if (keymap !== this.#keymap)
      this.resource.sendKeymap(WlKeyboard.KeymapFormat.xkbV1, keymap.file, keymap.size);
    this.#keymap = keymap;
    this.resource.sendModifiers(this.seat.serials.serial(), depressed, latched, locked, group);
  }
}

export function offerInputMethod(compositor: Compositor): void {
  let current: ZwpInputMethodV2 | undefined;
  compositor.server.addGlobal(ZwpInputMethodManagerV2, 1, 'input-method', (manager) =>
    manager.implement({
      getInputMethod(_seat, resource) {
        if (current?.alive) return resource.sendUnavailable();
        current = resource;
        new InputMethod(resource, compositor.textFields, compositor);
      },
    }),
  );
}
