// Clients that send well-formed requests in any order with any arguments.
import { ftruncateSync } from 'node:fs';
import { memoryFile, pipe, UniqueFd } from '../../dist/sys/fd.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { listen, socketPair } from '../../dist/sys/socket.js';
import { extend, GAMMA_BYTES, ROUTINES } from './routines.js';

const IMPLEMENTATION_ERROR = 3;
const EDGES = [-1, -256, 2 ** 31 - 1, -(2 ** 31), 2 ** 30, 16384, 16385, 65536];
const STRINGS = ['', 'text/plain', 'a', '%s\n\x1b[2J', 'é'.repeat(900)];

/** Shared by all monkeys: how often each request has ended a client. Those are sent less, so that lives get long. */
export class Experience {
  /** Each kind of request that has been carried out, and of event that has come, as `interface.name`. */
  survived = new Set();
  heard = new Set();
  /** The latest windows that any of them has exported. */
  handles = [''];
  #records = new Map();

  of(name) {
    if (!this.#records.has(name)) this.#records.set(name, { sent: 0, fatal: 0 });
    return this.#records.get(name);
  }
}

export class Monkey {
  #proxies = [];
  #serials = [0];
  #files = [];
  /** The kinds of request that it has sent since its last step. */
  #sent = [];

  /** `routines` and `fds` add to the usual ones. Each of `fds` makes a list whose first fd is sent. */
  constructor(app, { dice, experience, directory, clock, routines = {}, fds = [] }) {
    Object.assign(this, { app, dice, experience, directory, clock, routines, fds });
    const { request } = app;
    app.request = (target, opcode, args) => {
      if (target.spec.requests[opcode].destructor)
        this.#proxies = this.#proxies.filter((proxy) => proxy !== target);
      this.#sent.push(`${target.spec.name}.${target.spec.requests[opcode].name}`);
      const [subject] = args;
      const made = request.call(app, target, opcode, args);
      if (made && target !== app.display) this.#adopt(Object.assign(made, { maker: target, subject }));
      return made;
    };
  }

  /** Its living objects of that interface. Each has its `maker`, and as its `subject` the first argument of its making. */
  all(kind) {
    return this.#proxies.filter(({ spec }) => spec.name === kind);
  }

  /** One of those. An object that extends a surface counts only while the surface lives. */
  any(kind) {
    const useful = ({ subject }) => subject?.spec?.name !== 'wl_surface' || this.#proxies.includes(subject);
    return this.dice.pick(this.all(kind).filter(useful));
  }

  #adopt(proxy) {
    const { experience } = this;
    this.#proxies.push(proxy);
    for (const event of proxy.spec.events) {
      proxy.listen(event.name, (...args) => {
        experience.heard.add(`${proxy.spec.name}.${event.name}`);
        if (event.destructor) this.#proxies = this.#proxies.filter((other) => other !== proxy);
        event.args.forEach(({ name, type }, index) => {
          if (type === 'new_id') this.#adopt(args[index]);
          if (name === 'handle' && type === 'string')
            experience.handles = [...experience.handles.slice(-3), args[index]];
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
    for (const request of ['getSwipeGesture', 'getPinchGesture', 'getHoldGesture'])
      app.the('zwp_pointer_gestures_v1')[request](pointer);
    app.the('wl_data_device_manager').getDataDevice(app.the('wl_seat'));
    for (let count = dice.below(3); count >= 0; count--) {
      const { surface, xdg, toplevel, buffer } = await app.window({ width: 64, height: 48 });
      this.#files.push(buffer.file);
      app.the('xdg_wm_dialog_v1').getXdgDialog(toplevel);
      app.the('zxdg_exporter_v2').exportToplevel(surface);
      const [child, menu] = [app.surface(), app.surface()];
      app.the('wl_subcompositor').getSubsurface(child, surface);
      for (const one of dice.pick([[surface], [child], [surface, child]])) extend(app, one);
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
  }

  /**
   * Sends one request, or those of one routine. Resolves with the protocol error that has ended this client, if any.
   * Rejects if the server says that the fault is its own.
   */
  async step() {
    const error = await (this.dice.below(8) ? this.#request() : this.#routine()).catch((error) => error);
    const ours = error?.interface === 'wl_display' && error.code === IMPLEMENTATION_ERROR;
    if (error && (ours || !error.interface)) throw error;
    if (!error) for (const name of this.#sent.splice(0)) this.experience.survived.add(name);
    return error;
  }

  async #routine() {
    await this.dice.pick(Object.values({ ...ROUTINES, ...this.routines }))(this);
    await this.app.roundtrip();
  }

  async #request() {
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
        const candidates = this.all(kind);
        return dice.below(2) === 0 ? candidates.at(-1) : dice.pick(candidates);
      }
      case 'string':
        return dice.pick(name === 'handle' && dice.below(4) > 0 ? this.experience.handles : STRINGS);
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
      () => [memoryFile(this.dice.pick([0, GAMMA_BYTES]))],
      pipe,
      socketPair,
      () => [UniqueFd.open(this.dice.pick(['/dev/null', '/dev/zero', this.directory]), 'r')],
      () => [listen(`${this.directory}/${this.dice.below(2 ** 30)}`)],
      ...this.fds,
    ];
    return this.dice
      .pick(kinds)()
      .map((fd) => scope.use(fd))[0];
  }
}
