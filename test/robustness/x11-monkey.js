// X clients that do anything that the X server lets them do, to their own windows and to each other's.
import { readFileSync } from 'node:fs';
import { dispose } from '../../dist/sys/scope.js';
import { connect } from '../../dist/sys/socket.js';
import { XConnection } from '../../dist/xwayland/x11/connection.js';
import { notify } from '../../dist/xwayland/selection/conversion.js';
import { addressesOf } from '../../dist/xwayland/server/display-number.js';
import { HINT_PROPERTIES } from '../../dist/xwayland/wm/hints.js';
import { ATOM_NAMES, CONFIGURE_FIELDS, EventMask, NONE } from '../../dist/xwayland/x11/protocol.js';
import { times } from './daemon.js';
import { Dice } from './dice.js';

const WINDOWS = 6;
const EDGES = [0, 1, 0x7fff, 0x8000, 0xffff, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1];
const TEXTS = ['', 'a', 'one\0two\0', '\0\0', '%s\n\x1b[2J', 'é'.repeat(900), '\xff'.repeat(2000)];
const TARGETS = ['TARGETS', 'TIMESTAMP', 'UTF8_STRING', 'STRING', 'TEXT', 'INCR'];
const MESSAGES = `_NET_WM_STATE _NET_ACTIVE_WINDOW _NET_WM_MOVERESIZE WM_PROTOCOLS WL_SURFACE_ID
  WL_SURFACE_SERIAL`.split(/\s+/);
const named = (prefix) => ATOM_NAMES.filter((name) => name.startsWith(prefix));

/** `environment` is the display's. */
export async function connectX({ DISPLAY, XAUTHORITY }) {
  const socket = connect(addressesOf(Number(DISPLAY.slice(1)))[0]);
  const x = new XConnection(socket, readFileSync(XAUTHORITY).subarray(-16));
  await x.ready;
  return x;
}

/** What it rolls does not depend on what the server says, so a seed gives the same requests however they are timed. */
export class XMonkey {
  /** Unset once the window manager has disconnected it, which is how some windows are closed. */
  alive = true;
  #closed;
  #onlyMenus;

  /** `troop` lists all monkeys. */
  constructor(x, dice, troop) {
    Object.assign(this, { x, dice, troop });
    this.#onlyMenus = dice.below(3) === 0;
    this.windows = times(WINDOWS, () => x.requests.AllocID());
    this.#closed = x.closed.next().then(([error]) => {
      if (error) throw error;
      this.alive = false;
    });
    const moods = new Dice(dice.below(2 ** 30));
    x.event.on((event) => this.#answer(event, moods));
    for (const id of this.windows.slice(2)) this.#open(id);
  }

  /** Sends a few requests at once, so that the window manager hears of each when it is no longer true. */
  async step() {
    const { dice } = this;
    times(1 + dice.below(4), () => this.#act());
    await Promise.race([this.x.roundTrip(), this.#closed]);
  }

  #act() {
    const { x, dice } = this;
    const { requests, atoms } = x;
    const [id, own] = [this.#window(), dice.pick(this.windows)];
    const selection = atoms[dice.pick(['CLIPBOARD', 'PRIMARY'])];
    dice.pick([
      () => this.#open(own),
      () => this.#open(own),
      () => requests.MapWindow(id),
      () => requests.MapWindow(id),
      () => requests.UnmapWindow(id),
      () => [requests.UnmapWindow(id), requests.MapWindow(id)],
      () => requests.DestroyWindow(id),
      () => [requests.DestroyWindow(own), this.#open(own)],
      () => requests.ReparentWindow(id, dice.pick([x.root, this.#window()]), this.#place(), this.#place()),
      () => requests.ChangeWindowAttributes(id, { overrideRedirect: dice.below(2) }),
      () => this.#configure(id),
      () => this.#configure(id),
      () => this.#hint(id),
      () => this.#hint(id),
      () => this.#garble(id),
      () => this.#loop(),
      () => requests.DeleteProperty(id, atoms[dice.pick(HINT_PROPERTIES)]),
      () => this.#message(id),
      () => this.#message(id),
      () => this.#forge(),
      () => requests.SetInputFocus(id, dice.below(3)),
      () => requests.ClearArea(id, 0, 0, 0, 0, 0),
      () => requests.SetSelectionOwner(dice.pick([own, own, NONE]), selection, 0),
      () =>
        requests.ConvertSelection(id, selection, atoms[dice.pick(TARGETS)], dice.pick([atoms.TEXT, NONE]), 0),
      () => requests.DeleteProperty(id, atoms.TEXT),
    ])();
  }

  /** Most often one of its own. */
  #window() {
    const { dice, x } = this;
    const [own, others] = [this, dice.pick(this.troop) ?? this].map(({ windows }) => dice.pick(windows));
    return dice.pick([...Array(12).fill(own), others, others, x.root, dice.pick(EDGES)]);
  }

  #place() {
    const { dice } = this;
    return dice.below(8) ? dice.below(300) - 50 : dice.pick([-0x8000, 0x7fff]);
  }

  /** Only one side is ever long, because the X server fills in every pixel. */
  #size() {
    const { dice } = this;
    const long = dice.pick([16384, 16385, 0x7fff, 0xffff]);
    const [width, height] = dice.below(40)
      ? times(2, () => 1 + dice.below(250))
      : dice.pick([
          [long, 1],
          [1, long],
        ]);
    return { width, height };
  }

  #word() {
    const { dice, x } = this;
    return dice.pick([
      dice.below(10),
      dice.below(400),
      dice.pick(EDGES),
      this.#window(),
      x.atoms[dice.pick(ATOM_NAMES)],
    ]);
  }

  #open(id) {
    const { x, dice } = this;
    const { width, height } = this.#size();
    const inputOnly = dice.below(12) === 0;
    const border = dice.pick([0, 0, 0, 5]);
    const attributes = {
      overrideRedirect: Number(dice.below(this.#onlyMenus ? 1 : 3) === 0),
      ...(!inputOnly && { backgroundPixel: id }),
    };
    const parent = dice.below(10) ? x.root : this.#window();
    x.requests.CreateWindow(
      id,
      parent,
      this.#place(),
      this.#place(),
      width,
      height,
      inputOnly ? 0 : border,
      0,
      inputOnly ? 2 : 1,
      0,
      attributes,
    );
    times(dice.below(4), () => this.#hint(id));
    x.requests.MapWindow(id);
  }

  #configure(id) {
    const { dice } = this;
    const changes = {
      x: this.#place(),
      y: this.#place(),
      borderWidth: dice.below(9),
      sibling: this.#window(),
      stackMode: dice.below(5),
    };
    const fields = CONFIGURE_FIELDS.filter(
      (field) => field in changes && dice.below(field === 'sibling' ? 8 : 2) === 0,
    );
    this.x.requests.ConfigureWindow(id, {
      ...Object.fromEntries(fields.map((field) => [field, changes[field]])),
      ...(dice.below(2) && this.#size()),
    });
  }

  /** Sets a property of the right form, with any content. */
  #hint(id) {
    const { x, dice } = this;
    const some = (names) => times(dice.below(4), () => x.atoms[dice.pick(names)]);
    const text = () => Buffer.from(dice.pick(TEXTS), dice.pick(['utf8', 'latin1']));
    // The minimum size, in fields 5 and 6, is kept small for the same reason as in `#size`.
    const sizeHint = (field) =>
      field === 5 || field === 6 ? dice.pick([0, -1, dice.below(500)]) : this.#word();
    const [name, content] = dice.pick(
      Object.entries({
        WM_NAME: text,
        _NET_WM_NAME: text,
        WM_CLASS: text,
        WM_HINTS: () => times(dice.below(10), () => dice.below(3)),
        WM_NORMAL_HINTS: () => [
          dice.below(1024),
          ...times(dice.pick([5, 17, 17]), (index) => sizeHint(index + 1)),
        ],
        WM_PROTOCOLS: () => some(['WM_DELETE_WINDOW', 'WM_TAKE_FOCUS', '_NET_WM_PING']),
        WM_TRANSIENT_FOR: () => [this.#window()],
        _NET_WM_WINDOW_TYPE: () => some(named('_NET_WM_WINDOW_TYPE_')),
        _NET_WM_STATE: () => some(named('_NET_WM_STATE_')),
      }),
    );
    x.setProperty(id, x.atoms[name], x.atoms[dice.pick(['STRING', 'UTF8_STRING', 'CARDINAL'])], content());
  }

  /** Sets any property in any form, also those that are the window manager's to write. */
  #garble(id) {
    const { x, dice } = this;
    const name = dice.pick(dice.pick([HINT_PROPERTIES, ATOM_NAMES]));
    const format = dice.pick(name === 'WM_NORMAL_HINTS' ? [8, 16] : [8, 16, 32]);
    const items = times(dice.pick([0, 1, 3, 300]), () => this.#word());
    x.requests.ChangeProperty(
      dice.below(3),
      id,
      x.atoms[name],
      x.atoms[dice.pick(ATOM_NAMES)],
      format,
      items,
    );
  }

  /** Makes each of some windows a dialog of the next, and the last of the first. */
  #loop() {
    const { x, dice } = this;
    const ring = times(1 + dice.below(4), () => this.#window());
    ring.forEach((id, index) =>
      x.setProperty(id, x.atoms.WM_TRANSIENT_FOR, x.atoms.WINDOW, [ring.at(index - 1)]),
    );
  }

  #message(wid) {
    const { x, dice } = this;
    const type = dice.below(60) ? dice.pick(MESSAGES) : '_NET_CLOSE_WINDOW';
    const state = () => x.atoms[dice.pick(named('_NET_WM_STATE_'))];
    const plausible = {
      _NET_WM_STATE: [dice.below(3), state(), state()],
      _NET_WM_MOVERESIZE: [0, 0, dice.below(12)],
      WM_PROTOCOLS: [x.atoms._NET_WM_PING, dice.below(9), wid],
    };
    const data = (dice.below(4) && plausible[type]) || times(5, () => this.#word());
    const format = dice.below(10) ? 32 : dice.pick([8, 16]);
    this.#send({ name: 'ClientMessage', wid, format, message_type: x.atoms[type], data });
  }

  /** Sends an event of any type, of the core protocol or of an extension. */
  #forge() {
    const { dice } = this;
    const event = Buffer.from(
      Uint32Array.from(times(8, () => (dice.below(2) ? this.#window() : this.#word()))).buffer,
    );
    event[0] = dice.pick([2 + dice.below(33), 16 + dice.below(16), 64 + dice.below(40)]);
    this.#send(event);
  }

  #send(event) {
    this.x.requests.SendEvent(this.x.root, 0, EventMask.substructureRedirect, event);
  }

  /** Answers pings, and requests for its selection: rightly, wrongly or not at all. */
  #answer(event, dice) {
    const { x } = this;
    const { atoms } = x;
    if (event.name === 'ClientMessage' && event.data[0] === atoms._NET_WM_PING && dice.below(4) > 0)
      this.#send({ ...event, wid: x.root });
    if (event.name !== 'SelectionRequest' || dice.below(8) === 0) return;
    const { requestor, target, property } = event;
    const write = (type, data) => x.setProperty(requestor, property, type, data);
    const right = () =>
      target === atoms.TARGETS
        ? write(atoms.ATOM, [atoms[dice.pick(['UTF8_STRING', 'STRING'])], dice.pick(EDGES)])
        : write(target, Buffer.from(dice.pick(TEXTS)));
    dice.pick([
      right,
      right,
      right,
      () => write(atoms.INCR, [dice.pick(EDGES)]),
      () => write(atoms.ATOM, Buffer.alloc(dice.pick([0, 3, 70_000]), 1)),
      () => x.requests.DestroyWindow(requestor),
      () => {},
    ])();
    notify(x, event, true);
  }

  [Symbol.dispose]() {
    dispose(this.x);
  }
}
