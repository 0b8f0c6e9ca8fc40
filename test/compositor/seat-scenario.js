// The world of seat-properties.slow.test.js: its clients, the steps that can be taken, and what must hold after each.
import assert from 'node:assert/strict';
import { dispose } from '../../dist/sys/scope.js';
import { GRANTS } from '../../dist/wire/access.js';
import { BTN_LEFT } from '../support/app.js';
import { ManualClock } from '../support/clock.js';
import { startDisplay } from '../support/display.js';
import * as seat from '../support/seat.js';
import { nextEvent } from '../support/wait.js';
import { Witness } from './seat-witness.js';

const KEYS = [seat.KEY_A, seat.KEY_B, seat.KEY_SHIFT];
const BUTTONS = [BTN_LEFT, BTN_LEFT + 1];
const pick = (list, number) => list[number % list.length];
const spot = (a, b) => ({ x: pick([0.02, 0.45, 0.5], a), y: pick([0.5, 0.45], b) });

/** Presses what is up, and releases what is down. Returns whether it is down now. */
const toggle = (held, code) => !held.delete(code) && !!held.add(code);
const step = (weight, take) => ({ weight, take });

/** Each takes the scenario and three small numbers. One that does not apply does nothing. */
export const STEPS = {
  map: step(4, async (s, who, size) => {
    const app = pick(s.apps, who);
    app.windows.push(await app.client.window(pick([{}, { width: 30, height: 30 }], size)));
  }),
  unmap: step(2, (s, who, how) => {
    const { surface, toplevel } = pick(s.apps, who).windows.pop() ?? {};
    if (surface) pick([() => surface.draw(null), () => toplevel.destroy(), () => surface.destroy()], how)();
  }),
  quit: step(1, async (s, who) => {
    const index = who % s.apps.length;
    await s.leave(s.apps[index]);
    s.apps[index] = await s.witness();
  }),
  menu: step(2, (s, who) => {
    const { client, windows, serial } = pick(s.apps, who);
    return windows.length > 0 && client.menu(windows.at(-1).xdg, { serial });
  }),
  move: step(1, (s, who) => {
    const { client, windows, pressSerial } = pick(s.apps, who);
    windows.at(-1)?.toplevel.move(client.the('wl_seat'), pressSerial);
  }),
  drag: step(2, (s, who) => {
    const { client, windows, pressSerial, devices } = pick(s.apps, who);
    const source = seat.SELECTIONS.clipboard.source(client, 'dragged');
    if (windows.length > 0) devices.clipboard.startDrag(source, windows[0].surface, null, pressSerial);
  }),
  rebind: step(1, (s, who) => pick(s.everyone, who).bindInput()),

  lock: step(2, async (s) => {
    if (s.locker) return;
    s.locker = await s.witness();
    const locking = seat.lockSession(s.locker.client);
    await s.locker.client.roundtrip();
    s.clock.advance(100);
    s.lock = await locking;
    await s.settle();
    s.locked = true;
  }),
  unlock: step(3, async (s, how) => {
    if (!s.locker) return;
    // A locker that crashes leaves the session locked.
    if (how > 0) {
      s.locked = false;
      s.lock.unlockAndDestroy();
      await s.locker.client.roundtrip();
    }
    await s.leave(s.locker);
    s.locker = undefined;
  }),

  key: step(8, (s, device, which) => {
    const key = pick(KEYS, which);
    if (device % 2 === 0) return s.seat.input({ type: 'key', key, pressed: toggle(s.held.keys, key) });
    s.virtual.keyboard.key(0, key, Number(toggle(s.virtual.keys, key)));
    s.virtual.keyboard.modifiers(s.virtual.keys.has(seat.KEY_SHIFT) ? seat.SHIFT : 0, 0, 0, 0);
  }),
  point: step(3, (s, x, y) => s.seat.input({ type: 'position', at: spot(x, y) })),
  button: step(5, (s, device, which) => {
    const button = pick(BUTTONS, which);
    if (device % 2 === 0)
      return s.seat.input({ type: 'button', button, pressed: toggle(s.held.buttons, button) });
    s.virtual.pointer.button(0, button, Number(toggle(s.virtual.buttons, button)));
    s.virtual.pointer.frame();
  }),
  touch: step(4, (s, finger, x, how) => {
    const id = finger % 2;
    const type = s.held.fingers.has(id)
      ? pick(['touch-motion', 'touch-up', 'touch-cancel'], how)
      : 'touch-down';
    if (type !== 'touch-motion') toggle(s.held.fingers, id);
    s.seat.input({ type, id, at: spot(x, how) });
  }),
  gesture: step(2, (s) => {
    const phase = toggle(s.held.gestures, 0) ? 'begin' : 'end';
    s.seat.input({ type: 'gesture', gesture: { phase, kind: 'swipe', fingers: 3, cancelled: false } });
  }),
  replug: step(2, (s) => s.plugVirtualDevices()),
  switchTerminal: step(1, (s) => {
    s.seat.input({ type: 'release-all' });
    for (const held of Object.values(s.held)) held.clear();
  }),

  restartInputMethod: step(1, (s) => s.startInputMethod()),
  grab: step(3, (s, how) => (how % 3 > 0 ? s.ime.grab(s.method) : s.ime.ungrab())),
  focusField: step(4, (s, who) => {
    const { field, name } = s.focused ?? pick(s.everyone, who);
    return seat.focusField(field, name);
  }),
  /** The text names the client whose field the input method saw at the serial that it uses. */
  compose: step(4, (s, age) => {
    const [serial, name] = s.ime.fields.at(-1 - (age % 3)) ?? [0, 'nobody'];
    s.method.commitString(name);
    s.method.commit(serial);
  }),

  copy: step(3, (s, who, which) => {
    const { client, devices, serial } = pick(s.apps, who);
    const name = pick(Object.keys(seat.SELECTIONS), which);
    devices[name].setSelection(seat.SELECTIONS[name].source(client, 'copied'), serial);
  }),
  paste: step(5, async (s, who, age) => {
    const reader = pick([...s.everyone, s.manager], who);
    const offer = reader.offers.at(-1 - (age % 2));
    if (!offer) return;
    const text = await seat.paste(offer, ...s.apps.map(({ client }) => client));
    const allowed = reader === s.manager ? !s.locked : reader.focused;
    assert(allowed || text === '', `${reader.name} has read a selection`);
    s.seen.add(text ? 'a paste' : 'a refused paste');
  }),
};

export class Scenario {
  locked = false;
  /** What is down on the physical devices. */
  held = { keys: new Set(), buttons: new Set(), fingers: new Set(), gestures: new Set() };
  #witnesses = new Set();
  #joined = 0;

  /** `seen` collects the kinds of event that clients have got. */
  static async open(layout, seen) {
    const clock = new ManualClock();
    const world = await startDisplay({ layout, clock, grants: GRANTS, width: 100, height: 60 });
    const s = Object.assign(new Scenario(), { world, seat: world.seat, clock, seen });
    s.apps = [await s.witness(), await s.witness()];
    s.manager = await s.witness();
    s.manager.watchSelections();
    s.injector = await world.join();
    s.plugVirtualDevices();
    await s.startInputMethod();
    await s.take('map', [0, 0, 0]);
    return s;
  }

  get everyone() {
    return [...this.apps, this.locker ?? []].flat();
  }

  get focused() {
    return this.everyone.find(({ focused }) => focused);
  }

  async witness() {
    const witness = new Witness(await this.world.join(), `client ${++this.#joined}`, this);
    this.#witnesses.add(witness);
    await witness.client.roundtrip();
    return witness;
  }

  async leave(witness) {
    this.#witnesses.delete(witness);
    witness.client.close();
    await nextEvent(witness.client.peer.closed);
  }

  async startInputMethod() {
    if (this.ime) await this.leave(this.ime);
    this.ime = await this.witness();
    this.method = this.ime.becomeInputMethod();
  }

  /** Those that were there go, with whatever they hold. */
  plugVirtualDevices() {
    for (const device of [this.virtual?.keyboard, this.virtual?.pointer]) device?.destroy();
    this.virtual = {
      keyboard: seat.virtualKeyboard(this.injector),
      pointer: this.injector.the('zwlr_virtual_pointer_manager_v1').createVirtualPointer(null),
      keys: new Set(),
      buttons: new Set(),
    };
  }

  /** The first round carries every client's requests, and the second the events that they caused. */
  async settle() {
    const clients = [this.injector, ...[...this.#witnesses].map(({ client }) => client)];
    for (let round = 0; round < 2; round++) await Promise.all(clients.map((client) => client.roundtrip()));
  }

  async take(name, numbers) {
    await STEPS[name].take(this, ...numbers);
    await this.settle();
    const { held, virtual } = this;
    const down = {
      ...held,
      keys: new Set([...held.keys, ...virtual.keys]),
      buttons: new Set([...held.buttons, ...virtual.buttons]),
    };
    for (const witness of this.#witnesses) witness.check(down);
    assert(this.everyone.filter(({ focused }) => focused).length <= 1, 'two clients have the keyboard');
    assert.deepEqual(this.world.logs, []);
  }

  /** With every device at rest, the checks demand that nobody believes anything to be down. */
  async finish() {
    await this.take('replug', []);
    await this.take('switchTerminal', []);
  }

  close() {
    dispose(this.world);
  }
}
