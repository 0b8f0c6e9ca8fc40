// Clients that send well-formed requests in any order with any arguments, while the world changes around them.
import { ftruncateSync } from 'node:fs';
import { HeadlessScreen } from '../../dist/backend/headless.js';
import { memoryFile, pipe, UniqueFd } from '../../dist/sys/fd.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { listen, socketPair } from '../../dist/sys/socket.js';

/** The same seed gives the same rolls. */
export class Dice {
  constructor(seed) {
    this.state = Math.imul(seed, 0x9e3779b1) || 1;
  }

  below(limit) {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) % limit;
  }

  pick(list) {
    return list[this.below(list.length || 1)];
  }
}

const EDGES = [-1, -256, 2 ** 31 - 1, -(2 ** 31), 2 ** 30, 16384, 16385, 65536];
const STRINGS = ['', 'text/plain', 'a', '%s\n\x1b[2J', 'é'.repeat(900)];
const SURFACE_EXTENSIONS = {
  wp_fifo_manager_v1: 'getFifo',
  wp_commit_timing_manager_v1: 'getTimer',
  wp_alpha_modifier_v1: 'getSurface',
  wp_color_representation_manager_v1: 'getSurface',
};

/** Shared by all monkeys: how often each request has ended a client. Those are sent less, so that lives get long. */
export class Experience {
  #records = new Map();

  of(name) {
    if (!this.#records.has(name)) this.#records.set(name, { sent: 0, fatal: 0 });
    return this.#records.get(name);
  }

  get survived() {
    return [...this.#records].flatMap(([name, { sent, fatal }]) => (sent > fatal ? name : []));
  }
}

export class Monkey {
  #proxies = [];
  #serials = [0];
  #files = [];
  #handle = '';

  constructor(app, dice, experience, directory) {
    Object.assign(this, { app, dice, experience, directory });
    const { request } = app;
    app.request = (target, opcode, args) => {
      if (target.spec.requests[opcode].destructor)
        this.#proxies = this.#proxies.filter((proxy) => proxy !== target);
      const made = request.call(app, target, opcode, args);
      if (made && target !== app.display) this.#adopt(made);
      return made;
    };
  }

  #adopt(proxy) {
    this.#proxies.push(proxy);
    for (const event of proxy.spec.events) {
      proxy.listen(event.name, (...args) => {
        if (event.destructor) this.#proxies = this.#proxies.filter((other) => other !== proxy);
        event.args.forEach(({ name, type }, index) => {
          if (type === 'new_id') this.#adopt(args[index]);
          if (name === 'handle' && type === 'string') this.#handle = args[index];
          if (name === 'serial') this.#serials = [...this.#serials.slice(-3), (proxy.serial = args[index])];
        });
      });
    }
    return proxy;
  }

  /** Starts with what chance alone would hardly ever build: windows, a subsurface, a menu and a panel, all shown. */
  async settleIn() {
    const { app, dice } = this;
    for (const kind of new Set(app.interfaces)) this.#adopt(app.the(kind));
    const { pointer } = await app.devices();
    app.the('zwp_pointer_gestures_v1').getPinchGesture(pointer);
    app.the('wl_data_device_manager').getDataDevice(app.the('wl_seat'));
    for (let count = dice.below(3); count >= 0; count--) {
      const { surface, xdg, toplevel, buffer } = await app.window({ width: 64, height: 48 });
      this.#files.push(buffer.file);
      app.the('xdg_wm_dialog_v1').getXdgDialog(toplevel);
      if (this.#handle) app.the('zxdg_importer_v2').importToplevel(this.#handle);
      app.the('zxdg_exporter_v2').exportToplevel(surface);
      const [child, menu] = [app.surface(), app.surface()];
      app.the('wl_subcompositor').getSubsurface(child, surface);
      for (const [kind, request] of Object.entries(SURFACE_EXTENSIONS))
        app.the(kind)[request](dice.pick([surface, child]));
      child.draw(8, 8);
      surface.commit();
      const positioner = app.the('xdg_wm_base').createPositioner();
      positioner.setSize(16, 16);
      positioner.setAnchorRect(0, 0, 4, 4);
      app.the('xdg_wm_base').getXdgSurface(menu).getPopup(xdg, positioner);
      menu.draw(16, 16);
    }
    if (app.interfaces.includes('zwlr_layer_shell_v1') && app.interfaces.includes('wl_output'))
      await app.layer(dice.below(4), 0, (layer) => layer.setSize(20, 20)).catch(() => {});
    for (let count = 0; count < 3; count++) app.surface();
    await app.roundtrip();
    if (app.interfaces.includes('ext_foreign_toplevel_image_capture_source_manager_v1'))
      await this.#startCapture(pointer);
  }

  /** Of a window or of the cursor over it, with a buffer that suits. */
  async #startCapture(pointer) {
    const { app, dice } = this;
    const [handle] = app.the('ext_foreign_toplevel_list_v1').last('toplevel') ?? [];
    if (!handle) return;
    const source = app.the('ext_foreign_toplevel_image_capture_source_manager_v1').createSource(handle);
    const manager = app.the('ext_image_copy_capture_manager_v1');
    const session = dice.below(3)
      ? manager.createSession(source, 1)
      : manager.createPointerCursorSession(source, pointer).getCaptureSession();
    await app.roundtrip();
    const frame = session.createFrame();
    frame.attachBuffer(
      app.buffer(...session.last('buffer_size').map((side) => Math.min(side, 256)), 0, { format: 0 }),
    );
    if (dice.below(2) === 0) frame.capture();
  }

  /** Sends one request. Resolves with the protocol error that has ended this client, if any. */
  async step() {
    const { app, dice } = this;
    const file = dice.pick(this.#files);
    if (dice.below(200) === 0 && file.valid) ftruncateSync(file.get(), 0);
    // By interface first, so that the many surfaces do not crowd out the one of everything else.
    const kinds = [...new Set(this.#proxies.map(({ spec }) => spec))];
    const spec = dice.below(4) === 0 ? kinds.find(({ name }) => name === 'wl_surface') : dice.pick(kinds);
    const target = dice.pick(this.#proxies.filter((proxy) => proxy.spec === spec));
    const request = dice.pick(spec?.requests.filter(({ since }) => since <= target.version) ?? []);
    if (!request || (request.destructor && dice.below(4) > 0)) return;
    const record = this.experience.of(`${spec.name}.${request.name}`);
    if (dice.below(100) < (95 * record.fatal) / (record.sent + 1)) return;

    const scope = new Scope();
    const args = request.args.flatMap((arg) =>
      arg.type === 'new_id' ? [] : [this.#invent(arg, target, scope)],
    );
    const possible = !args.includes(undefined);
    if (possible) target[request.method](...args);
    dispose(scope);
    if (!possible) return;
    if (spec.name === 'wl_surface' && !request.destructor && dice.below(2) === 0) target.commit();
    const error = await app.error();
    record.sent++;
    if (error) record.fatal++;
    return error;
  }

  #invent({ name, type, interface: kind, nullable }, target, scope) {
    const { dice } = this;
    if (nullable && dice.below(4) === 0) return null;
    if (name === 'serial' && dice.below(8) > 0) return target.serial ?? dice.pick(this.#serials);
    switch (type) {
      case 'object': {
        const candidates = this.#proxies.filter(({ spec }) => spec.name === kind);
        return dice.below(2) === 0 ? candidates.at(-1) : dice.pick(candidates);
      }
      case 'string':
        return name === 'handle' && dice.below(4) > 0 ? this.#handle : dice.pick(STRINGS);
      case 'array':
        return Buffer.from(dice.pick(['', '\0', 'true\0', 'no end']));
      case 'fd':
        return this.#inventFd(scope);
      default: {
        const whole = dice.pick([
          dice.below(3),
          dice.below(5),
          dice.below(9),
          dice.below(70),
          dice.below(70),
          dice.pick(EDGES),
        ]);
        return type === 'fixed' ? whole / dice.pick([1, 1, 3]) : whole;
      }
    }
  }

  #inventFd(scope) {
    const kinds = [
      () => [memoryFile(65536)],
      () => [memoryFile(65536)],
      // The second size is that of a headless screen's gamma ramps.
      () => [memoryFile(this.dice.pick([0, 1536]))],
      pipe,
      socketPair,
      () => [UniqueFd.open(this.dice.pick(['/dev/null', '/dev/zero', this.directory]), 'r')],
      () => [listen(`${this.directory}/${this.dice.below(2 ** 30)}`)],
    ];
    return this.dice
      .pick(kinds)()
      .map((fd) => scope.use(fd))[0];
  }
}

/** Does one thing that users, cables and time do. */
export function disturb({ seat, outputs, clock, shot }, dice, screens) {
  const at = { x: dice.below(101) / 100, y: dice.below(101) / 100 };
  const [id, pressed] = [dice.below(2), dice.below(2) === 0];
  const output = dice.pick([...outputs.connected]);
  const settings = {
    transform: dice.below(8),
    scale: dice.pick([0.5, 1, 1.25, 2]),
    enabled: dice.below(5) > 0,
    powered: dice.below(5) > 0,
  };
  const screen = new HeadlessScreen('SIDE-1', { width: 90, height: 70, refresh: 60_000 }, clock);
  const events = [
    { type: 'position', at },
    { type: 'position', at: { x: 0.5, y: 0.5 } },
    { type: 'motion', delta: at, unaccelerated: at },
    { type: 'button', button: 0x110, pressed },
    { type: 'scroll', scroll: { source: 'wheel', y: 15, y120: 60 } },
    { type: 'key', key: dice.pick([30, 42]), pressed },
    { type: dice.pick(['touch-down', 'touch-motion', 'touch-up', 'touch-cancel']), id, at },
    {
      type: 'gesture',
      gesture: {
        phase: dice.pick(['begin', 'update', 'end']),
        kind: dice.pick(['swipe', 'pinch', 'hold']),
        fingers: 3,
        delta: at,
        cancelled: pressed,
      },
    },
  ];
  return dice.pick([
    ...events.map((event) => () => seat.input(event)),
    () => clock.advance(20),
    () => clock.advance(20),
    () => outputs.first && shot(dice.pick(outputs.enabled), { cursor: true }),
    dice.pick([
      () => seat.input({ type: 'release-all' }),
      () => outputs.configure(output, settings),
      () => screens.set(screens.value ? undefined : outputs.plug(screen)),
    ]),
  ])();
}
