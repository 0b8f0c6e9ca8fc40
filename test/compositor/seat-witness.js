// A client of seat-scenario.js. It knows only what it is told, and notes each event that it should not have got.
import assert from 'node:assert/strict';
import { inputMethod, KEY_SHIFT, SELECTIONS, textInput } from '../support/seat.js';

export class Witness {
  windows = [];
  offers = [];
  /** Of an input method: each serial, with the text of the field that was active then. */
  fields = [];
  focused = false;
  serial = 0;
  pressSerial = 0;
  #faults = [];
  /** For each of its objects: what that has been told is down. */
  #receivers = [];
  #grabs = [];

  constructor(client, name, scenario) {
    Object.assign(this, { client, name, scenario, devices: {} });
    const keyboard = this.bindInput();
    keyboard.listen('enter', () => (this.focused = true)).listen('leave', () => (this.focused = false));

    this.field = textInput(client).listen('commit_string', (text) => {
      this.#got('text');
      this.#expect(this.focused && text === name, `text for ${text}`);
    });
    for (const [kind, { device }] of Object.entries(SELECTIONS))
      this.devices[kind] = device(client).listen('selection', (offer) => this.#offered(offer));
    const drags = this.#receiver();
    this.devices.clipboard
      .listen('enter', () => this.#set(drags, 0, true, 'a drop or a leave'))
      .listen('drop', () => this.#expect(drags.size > 0, 'a drop without an enter'))
      .listen('leave', () => this.#set(drags, 0, false));
  }

  /** Gets a new set of input objects, beside those that it has. */
  bindInput() {
    const seat = this.client.the('wl_seat');
    const keyboard = seat.getKeyboard();
    const keys = this.#watchKeys(keyboard, 'a key');
    let entered = false;
    keyboard
      .listen('enter', (serial, _surface, held) => {
        this.#got();
        this.#expect(!entered, 'a second enter');
        [entered, this.serial] = [true, serial];
        for (let at = 0; at < held.length; at += 4) keys.add(held.readUInt32LE(at));
      })
      .listen('leave', () => {
        this.#expect(entered, 'a leave without an enter');
        entered = keys.shifted = false;
        keys.clear();
      })
      .listen('key', (serial) => {
        this.#expect(entered, 'a key without the focus');
        this.serial = serial;
      });

    const pointer = seat.getPointer();
    // A button that is held can be carried from one surface of a client to another, as onto a menu.
    const [buttons, carried] = [this.#receiver('buttons'), new Set()];
    pointer
      .listen('enter', () => this.#got())
      .listen('leave', () => buttons.forEach((button) => buttons.delete(button) && carried.add(button)))
      .listen('button', (serial, _time, button, state) => {
        if (carried.delete(button) && !state) return;
        this.#set(buttons, button, state === 1, 'a button');
        this.serial = this.pressSerial = serial;
      });

    const fingers = this.#receiver('fingers');
    seat
      .getTouch()
      .listen('down', (serial, _time, _surface, id) => {
        this.#set(fingers, id, true, 'a touch');
        this.serial = this.pressSerial = serial;
      })
      .listen('motion', (_time, id) => this.#expect(fingers.has(id), 'motion of a finger that is not down'))
      .listen('up', (_serial, _time, id) => this.#set(fingers, id, false))
      .listen('cancel', () => fingers.clear());

    const gestures = this.#receiver('gestures');
    this.client
      .the('zwp_pointer_gestures_v1')
      .getSwipeGesture(pointer)
      .listen('begin', () => this.#set(gestures, 0, true, 'a gesture'))
      .listen('end', () => this.#set(gestures, 0, false));
    return keyboard;
  }

  watchSelections() {
    const device = this.client.the('ext_data_control_manager_v1').getDataDevice(this.client.the('wl_seat'));
    for (const event of ['selection', 'primary_selection'])
      device.listen(event, (offer) => this.#offered(offer));
  }

  becomeInputMethod() {
    const method = inputMethod(this.client);
    return method.listen('surrounding_text', (text) => {
      this.#got('surrounding text');
      this.fields.push([method.serial() + 1, text]);
    });
  }

  /** The grab before it, if there is one, is kept: it must not be left with a key down either. */
  grab(method) {
    const grab = method.grabKeyboard();
    this.#grabs.push([grab, this.#watchKeys(grab, 'a key for a grab')]);
  }

  ungrab() {
    const [grab, keys] = this.#grabs.pop() ?? [];
    grab?.release();
    this.#receivers = this.#receivers.filter((receiver) => receiver !== keys);
  }

  /** `down` holds what really is down, for each kind. */
  check(down) {
    assert.deepEqual(this.#faults, []);
    for (const receiver of this.#receivers) {
      const { kind, shifted } = receiver;
      const real = kind ? down[kind] : new Set(down.buttons.size + down.fingers.size > 0 ? [0] : []);
      for (const code of receiver)
        assert(real.has(code), `${this.name} has ${kind ?? 'a drag'} ${code} stuck`);
      assert(!shifted || down.keys.has(KEY_SHIFT), `${this.name} has a modifier stuck`);
      assert(
        !this.#lockedOut || (receiver.size === 0 && !shifted),
        `${this.name} holds ${kind} behind the lock`,
      );
    }
    assert(!this.#lockedOut || !this.focused, `${this.name} has the focus behind the lock`);
  }

  get #lockedOut() {
    return this.scenario.locked && this.scenario.locker !== this;
  }

  #receiver(kind) {
    const receiver = Object.assign(new Set(), { kind });
    this.#receivers.push(receiver);
    return receiver;
  }

  #watchKeys(keyboard, what) {
    const keys = this.#receiver('keys');
    keyboard
      .listen('key', (_serial, _time, key, state) => this.#set(keys, key, state === 1, what))
      .listen('modifiers', (_serial, depressed) => (keys.shifted = depressed !== 0));
    return keys;
  }

  #offered(offer) {
    if (!offer) return;
    this.#got();
    this.offers.push(offer);
  }

  #set(receiver, code, down, what) {
    this.#expect(receiver.has(code) !== down, `${receiver.kind} ${code} ${down ? 'down' : 'up'} twice`);
    if (down) receiver.add(code);
    else receiver.delete(code);
    if (down) this.#got(what === 'a key' && this.scenario.locker === this ? 'a key for the locker' : what);
  }

  #got(what) {
    this.#expect(!this.#lockedOut, `${what ?? 'an event'} behind the lock`);
    if (what) this.scenario.seen.add(what);
  }

  #expect(holds, fault) {
    if (!holds) this.#faults.push(`${this.name} got ${fault}`);
  }
}
