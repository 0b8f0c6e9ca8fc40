// A display on the real DRM screen, frame loop and planes, with a simulated card in place of the kernel and a
// manual clock. It stands in for what no virtual card does: scaling, YCbCr planes, refusals, and exact timing.
/* eslint-disable no-restricted-syntax -- these promises are the card's own, and a test may leave them pending */
import { setImmediate } from 'node:timers/promises';
import { libdrm } from '../../dist/backend/drm/ffi/libdrm.js';
import { claimOverlays } from '../../dist/backend/drm/pipe.js';
import { DrmScreen } from '../../dist/backend/drm/screen.js';
import { PIXEL_FORMATS } from '../../dist/graphics/format.js';
import { LinuxDmabuf } from '../../dist/protocols/linux-dmabuf.js';
import { Attachments } from '../../dist/render/attachments.js';
import { err, ok, SystemError } from '../../dist/sys/errors.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';

export const PERIOD = 1e6 / 60_000;
export const CARD = 0xe200n;
export const [EBUSY, EINVAL] = [-16, -22];
export const formatNamed = (name) => PIXEL_FORMATS.find((format) => format.name === name);
const linear = (names) => new Map(names.map((name) => [formatNamed(name), [0n]]));

/** `properties` has a value for each name, or `{ value, range, mask }`. */
export function kmsObject(id, properties = {}) {
  const entries = Object.entries(properties).map(([name, it]) => [
    name,
    typeof it === 'object' ? it : { value: it },
  ]);
  return { id, properties: new Map(entries) };
}

export function plane(id, formats = ['XRGB8888', 'ARGB8888'], properties = {}) {
  return { ...kmsObject(id, properties), formats: linear(formats) };
}

/** Dumb buffers are slices of one memory file, and framebuffers are numbers. */
const MEMORY = 64 << 20;
let [lastId, used] = [0, 0];
const offsets = new Map();
Object.assign(libdrm(), {
  createDumb(_fd, width, height, _bits, _flags, handle, stride) {
    stride[0] = 4 * width;
    offsets.set((handle[0] = ++lastId), used);
    used = (used + 4096 * Math.ceil((width * height) / 1024)) % (MEMORY / 2);
    return 0;
  },
  mapDumb: (_fd, handle, offset) => ((offset[0] = BigInt(offsets.get(handle))), 0),
  addFramebuffer: (...args) => ((args[8][0] = ++lastId), 0),
  removeFramebuffer: () => 0,
  closeHandle: () => 0,
});

class SimulatedCard {
  path = '/dev/dri/card0';
  number = CARD;
  cursorSize = { width: 64, height: 64 };
  fd = memoryFile(MEMORY);
  /** The properties of each object, by its id. */
  state = {};
  /** `{ at, ids, changes }` for each flip: when it was committed, which objects it changed, and how. */
  flips = [];
  /** How many test commits there have been. */
  tests = 0;
  /** A commit makes a blank only if it comes this long before it. */
  latency = 0.5;
  /** The errors with which the next flips fail. */
  failures = [];
  /** Judges the state that a commit would lead to. */
  accepts = () => true;
  #pending = false;

  constructor(clock) {
    this.clock = clock;
  }

  #after(changes) {
    const state = { ...this.state };
    for (const [{ id }, values] of changes)
      state[id] = values.FB_ID === 0 ? undefined : { ...state[id], FB_DAMAGE_CLIPS: undefined, ...values };
    return state;
  }

  canFlip(changes) {
    this.tests++;
    return this.accepts(this.#after(changes));
  }

  modeset(changes, action, testOnly) {
    if (!this.canFlip(changes)) return err(new SystemError(action, EINVAL));
    if (!testOnly) this.state = this.#after(changes);
    return ok();
  }

  lastBlank() {
    return Math.floor(this.clock.now() / PERIOD) * PERIOD;
  }

  flip(changes) {
    const { clock } = this;
    const failure =
      this.failures.shift() ?? (this.#pending ? EBUSY : !this.accepts(this.#after(changes)) && EINVAL);
    this.flips.push({ at: clock.now(), ids: changes.map(([{ id }]) => id), changes, failure });
    if (failure) throw new SystemError('show a frame', failure);
    this.#pending = true;
    const sequence = Math.ceil((clock.now() + this.latency) / PERIOD);
    return new Promise((resolve) =>
      clock.after(sequence * PERIOD - clock.now(), () => {
        this.#pending = false;
        this.state = this.#after(changes);
        resolve({ time: sequence * PERIOD, sequence });
      }),
    );
  }

  [Symbol.dispose]() {
    dispose(this.fd);
  }
}

export const [CRTC, CONNECTOR, PRIMARY, CURSOR] = [1, 2, 10, 20];

/**
 * The screen is 200 by 100 unless it has other `modes`, and its connector has `properties`.
 * `prepare` gets the card before the screen is plugged in.
 */
export async function openSimulated(t, { overlays = [], primary = plane(PRIMARY), ...options } = {}) {
  const { modes = [[200, 100]], prepare, properties, ...displayOptions } = options;
  const clock = new ManualClock();
  const card = new SimulatedCard(clock);
  prepare?.(card);
  /** `cost` is the milliseconds that each drawing takes. */
  const renderer = { cost: 1, drawings: 0, targets: 0 };
  const buffers = new Map();
  let screen;

  async function backend(host, renderers) {
    const real = await renderers.get();
    const createTarget = real.createTarget.bind(real);
    real.createTarget = (buffer) => {
      renderer.targets++;
      const target = createTarget(buffer).value;
      const render = target.render.bind(target);
      target.render = async (list, damage) => {
        renderer.drawings++;
        await render(list, damage);
        if (buffer.size.width !== card.cursorSize.width)
          await new Promise((resolve) => clock.after(renderer.cost, resolve));
      };
      return ok(target);
    };
    const imports = new Attachments((buffer) => (buffers.set(++lastId, buffer), { id: lastId, buffer }));
    const connector = {
      ...kmsObject(CONNECTOR, properties),
      name: 'SIM-1',
      make: 'waygate',
      model: 'simulated',
      physicalSize: { width: 0, height: 0 },
      modes: modes.map(([width, height]) => ({ width, height, refresh: 60_000, timings: { width } })),
    };
    const crtc = kmsObject(CRTC, { GAMMA_LUT_SIZE: 4 });
    const pipe = claimOverlays({ crtc, bit: 1, primary, overlays, cursor: plane(CURSOR) }, []);
    const scope = new Scope();
    const context = { device: scope.use(card), imports, renderers, clock, log: host.log };
    screen = scope.use(new DrmScreen(context, connector, pipe));
    screen.findWorkingMode();
    scope.use(host.addScreen(screen));
    return scope;
  }

  const world = await openDisplay(t, { clock, backend, ...displayOptions });
  const formats = linear(['XRGB8888', 'ARGB8888', 'XBGR8888', 'NV12']);
  const importer = { formats, device: CARD + 128n, import: () => ok() };
  const dmabuf = world.scope.use(new LinuxDmabuf(world.server, importer, world.display.compositor));
  const apps = [];

  return {
    ...world,
    ...{ card, renderer, screen, dmabuf, importer },
    /** A client that can also make dma-bufs, of memory files. */
    async join(access) {
      const app = await world.join(access);
      const newest = [...app.globals.values()].findLast((it) => it.interface === 'zwp_linux_dmabuf_v1');
      app.linuxDmabuf = app.bind('zwp_linux_dmabuf_v1', { name: newest.name });
      app.dmabuf = (width, height, name = 'XRGB8888') => {
        const { planes, fourcc } = formatNamed(name);
        const [file, params] = [memoryFile(8 * width * height), app.linuxDmabuf.createParams()];
        planes.forEach((_, index) => params.add(file, index, index * 4 * width * height, 4 * width, 0, 0));
        dispose(file);
        return params.createImmed(width, height, fourcc, 0);
      };
      apps.push(app);
      return app;
    },
    /** The client's buffer that a plane shows, if it shows one. */
    bufferOn: (id) => buffers.get(card.state[id]?.FB_ID),
    /** Lets that many milliseconds pass, in steps between which all messages are delivered. */
    async run(milliseconds, eachStep) {
      for (let passed = 0; passed < milliseconds; passed += 0.5) {
        eachStep?.();
        for (const app of apps) await app.roundtrip();
        clock.advance(0);
        await setImmediate();
        clock.advance(0.5);
        await setImmediate();
      }
    },
  };
}
