/** A display on a connector, as the compositor sees it. Modes are set here; frames are the frame loop's. */
import type { DrawList } from '../../graphics/draw-list.js';
import { XRGB8888 } from '../../graphics/format.js';
import { clamp, type Size, type Transform } from '../../graphics/geometry.js';
import type { GammaTable, Mode, Presentation, Scanout, Screen, ScreenState } from '../../graphics/screen.js';
import { err, ok, type Result, SystemError, WaygateError } from '../../sys/errors.js';
import { dispose, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { type Connector, type KmsMode, modeName, naturalTransformOf } from './connector.js';
import type { Change, PropertyValues } from './device.js';
import { FrameLoop, RETRY_DELAY } from './frame-loop.js';
import { mappedFramebuffer } from './framebuffer.js';
import type { CardContext } from './hardware.js';
import { CRTC_OFF, type Pipe, PLANE_OFF, planeShowing, planesOf, rotationFor } from './pipe.js';

/** Undoes what the card's last user may have set. A link status of 0 is "good". */
const PLAIN_CONNECTOR = { 'link-status': 0, Colorspace: 0, HDR_OUTPUT_METADATA: 0 };
const PLAIN_CRTC = { GAMMA_LUT: 0, DEGAMMA_LUT: 0, CTM: 0, VRR_ENABLED: 0 };

export class DrmScreen implements Screen, Disposable {
  readonly name: string;
  readonly make: string;
  readonly model: string;
  readonly serial: string | undefined;
  readonly naturalTransform: Transform | undefined;
  readonly physicalSize: Size;
  readonly modes: readonly Mode[];
  /** Never fires: a display whose modes change is unplugged and plugged in again. */
  readonly changed = new Signal();
  readonly frame = new Signal();
  readonly retry = new Signal();
  readonly gamma: GammaTable | undefined;
  readonly scanout: Scanout;
  state: ScreenState;
  readonly #restoring = new Slot();
  readonly #retrying = new Slot();
  /** The CRTC's gamma table, which outlasts modesets. */
  #gammaValues: PropertyValues = {};
  missedFrames = 0;
  readonly #loop = new Slot<FrameLoop>();
  /** Whether the card shows `state`. */
  #applied = false;
  #paused = false;

  constructor(
    readonly context: CardContext,
    readonly connector: Connector,
    readonly pipe: Pipe,
  ) {
    this.name = connector.name;
    this.make = connector.make;
    this.model = connector.model;
    this.serial = connector.serial;
    this.naturalTransform = naturalTransformOf(connector);
    this.physicalSize = connector.physicalSize;
    this.modes = connector.modes.map(({ width, height, refresh }) => ({ width, height, refresh }));
    this.state = { mode: this.modes[0]!, on: false };
    const size = pipe.crtc.properties.get('GAMMA_LUT_SIZE')?.value;
    this.gamma = size ? { size, set: (ramps) => this.#setGamma(ramps) } : undefined;
    const overlays = pipe.overlays.map(({ formats }) => formats);
    const turns = (transform: Transform): boolean =>
      [pipe.primary, ...pipe.overlays].some((plane) => rotationFor(plane, transform) !== undefined);
    this.scanout = { device: context.device.number, primary: pipe.primary.formats, overlays, turns };
  }

  get slack(): number | undefined {
    return this.#loop.value?.slack;
  }

  /** Starts from the first mode that the card takes. A link through a dock may be too slow for the preferred one. */
  findWorkingMode(): void {
    const mode = this.modes.find((mode) => this.test({ mode, on: true }).ok);
    if (!mode || mode === this.state.mode) return;
    const refused = modeName(this.state.mode);
    this.context.log.warn(
      `The card refuses ${refused} on ${this.name}. Its default is ${modeName(mode)} instead`,
    );
    this.state = { mode, on: false };
  }

  test(state: ScreenState): Result<void> {
    return this.#apply(state, true);
  }

  commit(state: ScreenState): Result<void> {
    const result = this.#apply(state, false);
    if (result.ok) this.state = state;
    else if (result.error instanceof SystemError)
      this.#retrying.set(this.context.clock.after(RETRY_DELAY, () => this.retry.emit()));
    return result;
  }

  requestFrame(urgent?: boolean): void {
    this.#loop.value?.request(urgent);
  }

  present(list: DrawList, done: (presentation?: Presentation) => void): void {
    if (this.#loop.value) this.#loop.value.present(list, done);
    else done();
  }

  /** The card is someone else's. A state that is committed meanwhile waits for `restore`. */
  pause(): void {
    this.#paused = true;
    dispose(this.#restoring);
    this.#loop.value?.stop();
  }

  /** Sets the mode again, after a pause or a broken link, and keeps trying if the card refuses. */
  restore(firstTry = true): void {
    this.#paused = this.#applied = false;
    const result = this.commit(this.state);
    if (result.ok) return;
    const { clock, log } = this.context;
    if (firstTry) log.warn(`${this.name} will try again. ${result.error.message}`);
    this.#restoring.set(clock.after(RETRY_DELAY, () => this.restore(false)));
  }

  #setGamma(ramps: Uint16Array | undefined): boolean {
    const values = { GAMMA_LUT: ramps ? colorLut(ramps) : 0 };
    const loop = this.#paused ? undefined : this.#loop.value;
    if (ramps && loop && !this.context.device.canFlip([[this.pipe.crtc, values]])) return false;
    this.#gammaValues = values;
    loop?.setCrtc(values);
    return true;
  }

  #apply({ mode: wanted, on }: ScreenState, testOnly: boolean): Result<void> {
    const name = modeName(wanted);
    const mode = this.connector.modes.find((mode) => modeName(mode) === name);
    if (!mode) {
      const known = this.modes.map(modeName).join(', ');
      return err(new WaygateError('backend.bad-mode', `${this.name} has no mode ${name}. It has ${known}.`));
    }
    const same = this.#applied && on === this.state.on && name === modeName(this.state.mode);
    if (same || this.#paused) return ok(undefined);
    try {
      const result = on ? this.#turnOn(mode, testOnly) : this.#turnOff(testOnly);
      if (!result.ok || testOnly) return result;
      this.#applied = true;
      dispose(this.#restoring);
      return result;
    } catch (error) {
      if (error instanceof SystemError) return err(error);
      throw error;
    }
  }

  /** Starts on black, which needs no renderer: the frame loop can then try its buffers against the real mode. */
  #turnOn(mode: KmsMode, testOnly: boolean): Result<void> {
    const { context, connector, pipe } = this;
    const black = mappedFramebuffer(context.device, mode, XRGB8888);
    using buffer = black.buffer;
    // Frames have eight bits for each channel. More than that on the link would only take bandwidth from the mode.
    const [least = 8, most = 8] = connector.properties.get('max bpc')?.range ?? [];
    const changes: Change[] = [
      [connector, { ...PLAIN_CONNECTOR, 'max bpc': clamp(8, least, most), CRTC_ID: pipe.crtc.id }],
      [pipe.crtc, { ...PLAIN_CRTC, ...this.#gammaValues, ACTIVE: 1, MODE_ID: mode.timings }],
      [pipe.primary, planeShowing(pipe, pipe.primary, black)],
      ...this.#planesOff().slice(1),
    ];
    const result = context.device.modeset(changes, `set ${this.name} to ${modeName(mode)}`, testOnly);
    if (!result.ok || testOnly) return result;
    this.#loop.set(
      new FrameLoop(
        context,
        this.name,
        pipe,
        mode,
        buffer.lease(),
        () => this.frame.emit(),
        () => this.missedFrames++,
      ),
    );
    this.requestFrame();
    return result;
  }

  #turnOff(testOnly: boolean): Result<void> {
    const { context, connector, pipe } = this;
    const changes: Change[] = [
      [connector, { CRTC_ID: 0 }],
      [pipe.crtc, { ...CRTC_OFF, GAMMA_LUT: 0 }],
      ...this.#planesOff(),
    ];
    const result = context.device.modeset(changes, `turn ${this.name} off`, testOnly);
    if (result.ok && !testOnly) dispose(this.#loop);
    return result;
  }

  /** The primary plane comes first. */
  #planesOff(): Change[] {
    return planesOf(this.pipe).map((plane) => [plane, PLANE_OFF]);
  }

  [Symbol.dispose](): void {
    // It fails if the card or the connector has gone, and then there is nothing to turn off.
    if (!this.#paused) this.#turnOff(false);
    [this.#restoring, this.#retrying, this.#loop].forEach(dispose);
  }
}

/** An array of `drm_color_lut`: red, green, blue and a reserved word for each entry. */
function colorLut(ramps: Uint16Array): Uint16Array {
  const size = ramps.length / 3;
  const lut = new Uint16Array(4 * size);
  ramps.forEach((value, index) => (lut[4 * (index % size) + Math.floor(index / size)] = value));
  return lut;
}
