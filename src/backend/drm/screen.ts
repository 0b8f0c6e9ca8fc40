/** A display on a connector, as the compositor sees it. Modes are set here; frames are the frame loop's. */
import type { DrawList } from '../../graphics/draw-list.js';
import { XRGB8888 } from '../../graphics/format.js';
import type { Size } from '../../graphics/geometry.js';
import type { Mode, Presentation, Screen, ScreenState } from '../../graphics/screen.js';
import { err, ok, type Result, SystemError, WaygateError } from '../../sys/errors.js';
import { dispose, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { type Connector, type KmsMode, modeName } from './connector.js';
import type { Change } from './device.js';
import { FrameLoop } from './frame-loop.js';
import { mappedFramebuffer } from './framebuffer.js';
import type { CardContext } from './hardware.js';
import { CRTC_OFF, type Pipe, PLANE_OFF, planeShowing } from './pipe.js';

/** Undoes what the card's last user may have set. A link status of 0 is "good". */
const PLAIN_CONNECTOR = { 'link-status': 0, Colorspace: 0, HDR_OUTPUT_METADATA: 0 };
const PLAIN_CRTC = { GAMMA_LUT: 0, DEGAMMA_LUT: 0, CTM: 0, VRR_ENABLED: 0 };

export class DrmScreen implements Screen, Disposable {
  readonly name: string;
  readonly make: string;
  readonly model: string;
  readonly physicalSize: Size;
  readonly modes: readonly Mode[];
  /** Never fires: a display whose modes change is unplugged and plugged in again. */
  readonly changed = new Signal();
  readonly frame = new Signal();
  state: ScreenState;
  readonly #loop = new Slot<FrameLoop>();
  /** Whether the card shows `state`. */
  #applied = false;
  #paused = false;

  constructor(
    private readonly context: CardContext,
    readonly connector: Connector,
    readonly pipe: Pipe,
  ) {
    this.name = connector.name;
    this.make = connector.make;
    this.model = connector.model;
    this.physicalSize = connector.physicalSize;
    this.modes = connector.modes.map(({ width, height, refresh }) => ({ width, height, refresh }));
    this.state = { mode: this.modes[0]!, on: false };
  }

  test(state: ScreenState): Result<void> {
    return this.#apply(state, true);
  }

  commit(state: ScreenState): Result<void> {
    const result = this.#apply(state, false);
    if (result.ok) this.state = state;
    return result;
  }

  requestFrame(): void {
    this.#loop.value?.request();
  }

  present(list: DrawList, done: (presentation?: Presentation) => void): void {
    if (this.#loop.value) this.#loop.value.present(list, done);
    else done();
  }

  /** The card is someone else's. A state that is committed meanwhile waits for `restore`. */
  pause(): void {
    this.#paused = true;
    this.#loop.value?.stop();
  }

  /** Sets the mode again, after a pause or a broken link. */
  restore(): void {
    this.#paused = this.#applied = false;
    const result = this.commit(this.state);
    if (!result.ok) this.context.log.error(result.error.message);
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
      if (result.ok && !testOnly) this.#applied = true;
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
    const changes: Change[] = [
      [connector, { ...PLAIN_CONNECTOR, CRTC_ID: pipe.crtc.id }],
      [pipe.crtc, { ...PLAIN_CRTC, ACTIVE: 1, MODE_ID: mode.timings }],
      [pipe.primary, planeShowing(pipe, black)],
      ...this.#cursorOff(),
    ];
    const result = context.device.modeset(changes, `set ${this.name} to ${modeName(mode)}`, testOnly);
    if (!result.ok || testOnly) return result;
    this.#loop.set(new FrameLoop(context, this.name, pipe, mode, buffer.lease(), () => this.frame.emit()));
    this.requestFrame();
    return result;
  }

  #turnOff(testOnly: boolean): Result<void> {
    const { context, connector, pipe } = this;
    const changes: Change[] = [
      [connector, { CRTC_ID: 0 }],
      [pipe.crtc, CRTC_OFF],
      [pipe.primary, PLANE_OFF],
      ...this.#cursorOff(),
    ];
    const result = context.device.modeset(changes, `turn ${this.name} off`, testOnly);
    if (result.ok && !testOnly) dispose(this.#loop);
    return result;
  }

  #cursorOff(): Change[] {
    return this.pipe.cursor ? [[this.pipe.cursor, PLANE_OFF]] : [];
  }

  [Symbol.dispose](): void {
    // It fails if the card or the connector has gone, and then there is nothing to turn off.
    if (!this.#paused) this.#turnOff(false);
    dispose(this.#loop);
  }
}
