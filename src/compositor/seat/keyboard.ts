/** wl_keyboard: delivers the keys of every device to the surface that has the focus, or to an input method's grab. */
import { isDeepStrictEqual } from 'node:util';
import { disposable } from '../../sys/scope.js';
import { type Modifiers, NO_MODIFIERS } from '../../sys/xkb.js';
import type { Client } from '../../wire/client.js';
import { words } from '../../wire/codec.js';
import { WlKeyboard } from '../../wire/generated/wayland.js';
import { ResourceSet } from '../../wire/resource.js';
import type { Surface } from '../surface.js';
import type { Activity } from './activity.js';
import type { Focus } from './focus.js';
import type { KeyboardDevice, Keymap } from './keymap.js';
import type { Serials } from './serials.js';

/** `rate` is in keys a second, and 0 for no repeat. `delay` is in milliseconds. */
export interface KeyRepeat {
  readonly rate: number;
  readonly delay: number;
}

export const DEFAULT_REPEAT: KeyRepeat = { rate: 25, delay: 600 };

/** Gets keys in place of the focused surface, except while the session is locked. */
export interface KeyboardGrab {
  /** This client's own virtual keyboards bypass the grab: they carry the keys that it passes on. */
  readonly client: Client;
  key(device: KeyboardDevice, key: number, pressed: boolean): void;
  modifiers(device: KeyboardDevice): void;
  repeat(repeat: KeyRepeat): void;
}

/** More keys than this are never down at once, and wl_keyboard.enter has to list them all. */
const MAX_HELD = 256;

/** The keys that one receiver has been told are down. A key is released only by the device that pressed it. */
class HeldKeys {
  readonly holders = new Map<number, KeyboardDevice>();

  constructor(private readonly send: KeyboardGrab['key']) {}

  press(device: KeyboardDevice, key: number): void {
    if (this.holders.has(key) || this.holders.size >= MAX_HELD) return;
    this.holders.set(key, device);
    this.send(device, key, true);
  }

  release(device: KeyboardDevice, key: number): void {
    if (this.holders.get(key) !== device) return;
    this.holders.delete(key);
    this.send(device, key, false);
  }

  releaseWhere(matches: (device: KeyboardDevice, key: number) => boolean): void {
    for (const [key, device] of this.holders) if (matches(device, key)) this.release(device, key);
  }
}

export class Keyboard {
  /** If set, it is asked about each press. A key that it takes reaches no client. */
  takesShortcut: ((device: KeyboardDevice, key: number) => boolean) | undefined;
  /** If set, only the keys that it admits reach the focused surface. An input method's grab gets them all. */
  admits: ((device: KeyboardDevice, key: number) => boolean) | undefined;
  readonly #resources = new ResourceSet<WlKeyboard>();
  readonly #keymaps = new WeakMap<WlKeyboard, Keymap>();
  readonly #held = new HeldKeys((...event) => this.#sendKey(...event));
  readonly #grabbed = new HeldKeys((...event) => this.#grab?.key(...event));
  #withheld: Client | undefined;
  #grab: KeyboardGrab | undefined;
  /** The device whose keymap clients have, and the modifiers that they have been told of. */
  #device: KeyboardDevice;
  #modifiers = NO_MODIFIERS;
  #modifiersHidden = false;
  #repeat = DEFAULT_REPEAT;

  constructor(
    private readonly focus: Focus,
    private readonly serials: Serials,
    private readonly activity: Activity,
    private readonly physical: KeyboardDevice,
  ) {
    this.#device = physical;
    focus.changed.on((previous) => {
      for (const resource of this.#resources.of(previous?.client))
        resource.sendLeave(serials.serial(), previous!.resource);
      for (const resource of this.#focused) this.#enter(resource, focus.surface!);
    });
    // No key crosses the lock in either direction. For the focused surface, the coming `leave` releases them.
    focus.lockChanged.on(() => {
      this.#held.holders.clear();
      if (focus.locked) this.#releaseGrabbed();
      else this.#grab?.modifiers(physical);
      this.#setModifiers(this.#device.modifiers);
    });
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
    this.#resources.add(resource).sendRepeatInfo(this.#repeat.rate, this.#repeat.delay);
    // A window can be shown before its client asks for the keyboard. Its first key must not be lost.
    if (this.focus.surface?.client === resource.client) this.#enter(resource, this.focus.surface);
  }

  /** This client gets no keymap until a keyboard is first used. */
  withholdKeymap(client: Client): void {
    this.#withheld = client;
  }

  setRepeat(repeat: KeyRepeat): void {
    this.#repeat = repeat;
    for (const resource of this.#resources) resource.sendRepeatInfo(repeat.rate, repeat.delay);
    this.#grab?.repeat(repeat);
  }

  /** A release goes to whoever got the press. */
  key(device: KeyboardDevice, key: number, pressed: boolean): void {
    const deliver = this.activity.report();
    if (!pressed) for (const keys of [this.#grabbed, this.#held]) keys.release(device, key);
    if (!pressed || !deliver || this.takesShortcut?.(device, key)) return;
    if (this.#grabOf(device)) this.#grabbed.press(device, key);
    else if (this.#admitted(device, key)) this.#held.press(device, key);
  }

  /** An X program combines the modifiers that are down on all keyboards, so a key is judged with all of those. */
  #admitted(device: KeyboardDevice, key: number, also = device): boolean {
    if (!this.admits) return true;
    const { keymap, modifiers, owner } = device;
    const devices = [device, also, ...this.#held.holders.values()];
    const depressed = devices.reduce((all, one) => all | one.modifiers.depressed, 0);
    return this.admits({ keymap, owner, modifiers: { ...modifiers, depressed } }, key);
  }

  /** Tells the focused client that no modifier is held, until the next key. */
  withholdModifiers(): void {
    this.#setModifiers({ ...this.#modifiers, depressed: 0, latched: 0 });
    this.#modifiersHidden = true;
  }

  /** The device's modifiers or keymap have changed. */
  modifiers(device: KeyboardDevice): void {
    const grab = this.#grabOf(device);
    // A client repeats a key that is held, and would make a chord of it with the new modifiers.
    if (!grab && this.admits) this.#held.releaseWhere((holder, key) => !this.#admitted(holder, key, device));
    if (!grab) return this.#use(device, true);
    grab.modifiers(device);
    // A modifier that went down before the grab comes up where it went down.
    const depressed = this.#modifiers.depressed & device.modifiers.depressed;
    if (device === this.#device) this.#setModifiers({ ...this.#modifiers, depressed });
  }

  /** Releases a virtual device's keys and modifiers. Call it before the device's keymap is disposed. */
  unplug(device: KeyboardDevice): void {
    for (const keys of [this.#grabbed, this.#held]) keys.releaseWhere((holder) => holder === device);
    this.#grabOf(device)?.modifiers(this.physical);
    if (this.#device === device) this.#fallBack();
  }

  /** Starts a grab in place of any other. Disposing the result ends it. */
  grab(grab: KeyboardGrab): Disposable {
    this.#endGrab();
    this.#grab = grab;
    grab.repeat(this.#repeat);
    if (this.focus.locked) this.#releaseGrabbed();
    else grab.modifiers(this.physical);
    return disposable(() => this.#grab === grab && this.#endGrab());
  }

  #grabOf(device: KeyboardDevice): KeyboardGrab | undefined {
    return this.focus.locked || device.owner === this.#grab?.client ? undefined : this.#grab;
  }

  #endGrab(): void {
    if (!this.#grab) return;
    const { client } = this.#grab;
    // The input method will not see these keys come up, so it cannot release those that it has passed on.
    this.#held.releaseWhere(({ owner }, key) => owner === client && this.#grabbed.holders.has(key));
    this.#releaseGrabbed();
    this.#grab = undefined;
    if (this.#device.owner === client) this.#fallBack();
    else this.#setModifiers(this.#device.modifiers);
  }

  /** Leaves the grab with no key and no modifier down. */
  #releaseGrabbed(): void {
    this.#grabbed.releaseWhere(() => true);
    this.#grab?.modifiers({ keymap: this.physical.keymap, modifiers: NO_MODIFIERS });
  }

  /** The keymap is left alone until the next key: Xwayland reads keys with whichever it has by then. */
  #fallBack(): void {
    this.#device = this.physical;
    this.#setModifiers(this.physical.modifiers);
  }

  #setModifiers(modifiers: Modifiers): void {
    if (isDeepStrictEqual(modifiers, this.#modifiers)) return;
    this.#modifiers = modifiers;
    for (const resource of this.#focused) this.#sendModifiers(resource);
  }

  /** Gives the focused client the device's keymap and modifiers, unless it has them and they have not `changed`. */
  #use(device: KeyboardDevice, changed: boolean): void {
    const fresh = changed || this.#modifiersHidden || device !== this.#device;
    this.#modifiersHidden = false;
    this.#device = device;
    this.#withheld = undefined;
    if (fresh) this.#modifiers = device.modifiers;
    for (const resource of this.#focused) {
      if (!fresh && this.#keymaps.get(resource) === device.keymap) continue;
      this.#sendKeymap(resource);
      this.#sendModifiers(resource);
    }
  }

  #sendKey(device: KeyboardDevice, key: number, pressed: boolean): void {
    this.#use(device, false);
    const serial = this.serials[pressed ? 'press' : 'serial'](this.focus.surface?.client);
    for (const resource of this.#focused) resource.sendKey(serial, this.serials.time(), key, Number(pressed));
  }

  #enter(resource: WlKeyboard, surface: Surface): void {
    const keys = words(this.#held.holders.keys());
    this.#sendKeymap(resource);
    resource.sendEnter(this.serials.serial(surface.client), surface.resource, keys);
    this.#sendModifiers(resource);
  }

  #sendKeymap(resource: WlKeyboard): void {
    if (resource.client === this.#withheld) return;
    const { keymap } = this.#device;
    if (this.#keymaps.get(resource) === keymap) return;
    this.#keymaps.set(resource, keymap);
    resource.sendKeymap(WlKeyboard.KeymapFormat.xkbV1, keymap.file, keymap.size);
  }

  #sendModifiers(resource: WlKeyboard): void {
    const { depressed, latched, locked, group } = this.#modifiers;
    resource.sendModifiers(this.serials.serial(), depressed, latched, locked, group);
  }
}
