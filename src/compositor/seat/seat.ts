/** The one seat. It always has a keyboard, a pointer and touch, whatever is plugged in. */
import { nearestIn, type PointIn } from '../../graphics/geometry.js';
import type { InputEvent, ScreenPoint } from '../../graphics/input.js';
import type { Clock } from '../../sys/clock.js';
import { dispose } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Lights } from '../../sys/xkb.js';
import type { Client } from '../../wire/client.js';
import type { Server } from '../../wire/server.js';
import type { Outputs } from '../outputs.js';
import type { Hit, Scene } from '../scene.js';
import type { View } from '../view.js';
import { Activity } from './activity.js';
import { Cursor } from './cursor.js';
import type { Press } from './drag.js';
import { Focus } from './focus.js';
import { Keyboard } from './keyboard.js';
import { PhysicalKeyboard } from './keymap.js';
import { Pointer } from './pointer.js';
import { Selection } from './selection.js';
import { Serials } from './serials.js';
import { Touch } from './touch.js';

/** An X server has a pointer and a keymap of its own, which its clients can change without a word to the compositor. */
export interface NestedSeat {
  readonly client: Client;
  /** Moves the pointer to where they have put it. Returns the keyboard layout, if they have changed that since the last call. */
  catchUp(): Promise<string | undefined>;
}

export class Seat implements Disposable {
  /** A button or a finger is about to go down: on a surface, or on nothing. */
  readonly pressing = new Signal<[Hit | undefined]>();
  readonly activity = new Activity();
  readonly focus = new Focus();
  readonly clipboard = new Selection();
  readonly primary = new Selection();
  readonly serials: Serials;
  readonly keyboard: Keyboard;
  readonly pointer: Pointer;
  readonly touch: Touch;
  readonly cursor: Cursor;
  /** Whether the surface that has the keyboard gets even the keys that switch the VT. */
  shortcutsInhibited = false;
  nested: NestedSeat | undefined;
  readonly #physical = new PhysicalKeyboard();
  /** The physical keys that are down, whoever got them. */
  readonly #down = new Set<number>();

  constructor(
    server: Server,
    clock: Clock,
    private readonly scene: Scene,
    private readonly outputs: Outputs,
  ) {
    this.serials = new Serials(server, clock);
    this.keyboard = new Keyboard(this.focus, this.serials, this.activity, this.#physical);
    this.pointer = new Pointer(scene, outputs, this.serials, this.activity);
    this.touch = new Touch(scene, this.serials, this.activity);
    this.cursor = new Cursor(this.pointer, scene, outputs, server.log);

    for (const change of [this.focus.changed, this.focus.lockChanged])
      change.on(() => (this.serials.latestHolder = undefined));
    this.focus.changed.on((previous) => {
      if (previous) this.serials.recentInput.left(previous.client);
      if (this.focus.surface) this.serials.recentInput.entered(this.focus.surface.client);
    });
    this.touch.pressing.on(() => this.cursor.hide());
    for (const { pressing } of [this.pointer, this.touch]) {
      pressing.on((hit) => {
        this.pressing.emit(hit);
        hit?.view.root.pressed?.();
      });
    }
  }

  /** Whether the user is dealing with this client: it has the keyboard, or has had the last input since that moved. */
  engages(client: Client): boolean {
    return this.focus.isHeldBy(client) || this.serials.latestHolder === client;
  }

  /** The button or finger that `serial` stands for, if that client still has it down. X clients have no serial. */
  press(client: Client, serial?: number): Press | undefined {
    return this.pointer.press(client, serial) ?? this.touch.press(client, serial);
  }

  /** The top-level view that has the keyboard, itself or through one of its popups. */
  get focusedView(): View | undefined {
    return this.focus.surface && this.scene.nodeOf(this.focus.surface)?.view.root;
  }

  /** The lights that physical keyboards should show. */
  get lights(): Lights {
    return this.#physical.lights;
  }

  /** Changes the keymap of the physical keyboards: to the default one without `text`. A host's keymap stays. */
  setKeymap(text: string | undefined): void {
    if (!this.#physical.wouldChange(text)) return;
    for (const key of this.#down) this.#key(key, false);
    this.#physical.choose(text);
    this.keyboard.modifiers(this.#physical);
  }

  /** Turns Num Lock on for the physical keyboards. */
  lockNumbers(): void {
    if (this.#physical.lockNumbers()) this.keyboard.modifiers(this.#physical);
  }

  /** Takes an event from the backend. */
  input(event: InputEvent): void {
    switch (event.type) {
      case 'key':
        return this.#key(event.key, event.pressed);
      case 'keymap':
        return this.#physical.adoptHostKeymap(event.text);
      case 'modifiers':
        this.#physical.modifiers = event.modifiers;
        return this.keyboard.modifiers(this.#physical);
      case 'motion':
        return this.pointer.moveBy(event.delta, event.unaccelerated);
      case 'position':
        return this.#at(event.at, (point) => this.pointer.moveTo(point));
      case 'button':
        return this.pointer.button(event.button, event.pressed);
      case 'scroll':
        return this.pointer.scroll(event.scroll);
      case 'touch-down':
        return this.#at(event.at, (point) => this.touch.down(event.id, point));
      case 'touch-motion':
        return this.#at(event.at, (point) => this.touch.motion(event.id, point));
      case 'touch-up':
        return this.touch.up(event.id);
      case 'touch-cancel':
        return this.touch.cancel(event.id);
      case 'gesture':
        return this.pointer.gesture(event.gesture);
      case 'activity':
        return void this.activity.report();
      case 'release-all':
        for (const key of this.#down) this.#key(key, false);
        this.pointer.releaseAll();
        return this.touch.releaseAll();
    }
  }

  #key(key: number, pressed: boolean): void {
    if (pressed === this.#down.has(key)) return;
    if (pressed) this.#down.add(key);
    else this.#down.delete(key);
    this.keyboard.key(this.#physical, key, pressed);
    if (this.#physical.update(key, pressed)) this.keyboard.modifiers(this.#physical);
  }

  /** Follows the output's rotation and scale. An event for a screen that is not enabled is dropped. */
  #at({ screen, ...point }: ScreenPoint, use: (point: PointIn<'global'>) => void): void {
    const output = this.outputs.enabled.find((one) => one.screen === (screen ?? one.screen));
    if (output) use(nearestIn(output.shownRect, output.toGlobal(point)));
  }

  [Symbol.dispose](): void {
    dispose(this.cursor);
    dispose(this.#physical);
  }
}
