/** wl_keyboard: delivers the keys of every device to the surface that has the focus. */
import { Signal } from '../../sys/signal.js';
import { words } from '../../wire/codec.js';
import { WlKeyboard } from '../../wire/generated/wayland.js';
import { ResourceSet } from '../../wire/resource.js';
import type { Surface } from '../surface.js';
import type { Focus } from './focus.js';
import type { KeyboardDevice, Keymap } from './keymap.js';
import type { Serials } from './serials.js';

export const REPEAT = { rate: 25, delay: 600 } as const;

/** Gets the keys of the devices that it `takes` in place of the focused surface, as an input method does. */
export interface KeyInterceptor {
  takes(device: KeyboardDevice): boolean;
  key(device: KeyboardDevice, key: number, pressed: boolean): void;
  modifiers(device: KeyboardDevice): void;
}

/** More keys than this are never down at once, and wl_keyboard.enter has to list them all. */
const MAX_HELD = 256;

export class Keyboard {
  readonly used = new Signal();
  interceptor: KeyInterceptor | undefined;
  readonly #resources = new ResourceSet<WlKeyboard>();
  readonly #keymaps = new WeakMap<WlKeyboard, Keymap>();
  /** The keys that clients have been told are down. */
  readonly #held = new Map<number, KeyboardDevice>();
  #device: KeyboardDevice;

  constructor(
    private readonly focus: Focus,
    private readonly serials: Serials,
    private readonly physical: KeyboardDevice,
  ) {
    this.#device = physical;
    focus.changed.on((previous) => {
      for (const resource of this.#resources.of(previous?.client))
        resource.sendLeave(serials.serial(), previous!.resource);
      for (const resource of this.#focused) this.#enter(resource, focus.surface!);
    });
  }

  /** The device that was used last. */
  get device(): KeyboardDevice {
    return this.#device;
  }

  /** Whether the surface that has the focus can be told of keys. */
  get listening(): boolean {
    return [...this.#focused].length > 0;
  }

  get #focused(): Iterable<WlKeyboard> {
    return this.#resources.of(this.focus.surface?.client);
  }

  bind(resource: WlKeyboard): void {
    this.#sendKeymap(resource);
    this.#resources.add(resource).sendRepeatInfo(REPEAT.rate, REPEAT.delay);
    // A window can be shown before its client asks for the keyboard. Its first key must not be lost.
    if (this.focus.surface?.client === resource.client) this.#enter(resource, this.focus.surface);
  }

  key(device: KeyboardDevice, key: number, pressed: boolean): void {
    this.used.emit();
    // A key that went down before an interceptor came must come up where it went down.
    if (this.#held.get(key) !== device && this.interceptor?.takes(device))
      return this.interceptor.key(device, key, pressed);
    if (pressed === this.#held.has(key) || (pressed && this.#held.size >= MAX_HELD)) return;
    this.#use(device);
    if (pressed) this.#held.set(key, device);
    else this.#held.delete(key);
    const serial = this.serials.serial(this.focus.surface?.client);
    for (const resource of this.#focused) resource.sendKey(serial, this.serials.time(), key, Number(pressed));
  }

  /** The device's modifiers or keymap have changed. */
  modifiers(device: KeyboardDevice): void {
    if (this.interceptor?.takes(device)) return this.interceptor.modifiers(device);
    this.#device = device;
    for (const resource of this.#focused) this.#sendState(resource);
  }

  /** Lets go of a virtual device's keys. Call it before the device's keymap is disposed. */
  unplug(device: KeyboardDevice): void {
    for (const [key, holder] of this.#held) if (holder === device) this.key(device, key, false);
    if (this.#device !== device) return;
    // The keymap is left alone until the next key: Xwayland reads keys with whichever it has by then.
    this.#device = this.physical;
    for (const resource of this.#focused) this.#sendModifiers(resource);
  }

  #use(device: KeyboardDevice): void {
    const switched = device !== this.#device;
    this.#device = device;
    for (const resource of this.#focused)
      if (switched || this.#keymaps.get(resource) !== device.keymap) this.#sendState(resource);
  }

  #enter(resource: WlKeyboard, surface: Surface): void {
    this.#sendKeymap(resource);
    resource.sendEnter(this.serials.serial(surface.client), surface.resource, words(this.#held.keys()));
    this.#sendModifiers(resource);
  }

  #sendState(resource: WlKeyboard): void {
    this.#sendKeymap(resource);
    this.#sendModifiers(resource);
  }

  #sendKeymap(resource: WlKeyboard): void {
    const { keymap } = this.#device;
    if (this.#keymaps.get(resource) === keymap) return;
    this.#keymaps.set(resource, keymap);
    resource.sendKeymap(WlKeyboard.KeymapFormat.xkbV1, keymap.file, keymap.size);
  }

  #sendModifiers(resource: WlKeyboard): void {
    const { depressed, latched, locked, group } = this.#device.modifiers;
    resource.sendModifiers(this.serials.serial(), depressed, latched, locked, group);
  }
}
