/** Keyboards, pointers and touch screens through libinput, which also follows their coming and going. */
import { constants } from 'node:os';
import type { InputEvent } from '../../graphics/input.js';
import type { Screen } from '../../graphics/screen.js';
import { messageOf } from '../../sys/errors.js';
import { READABLE, Watch } from '../../sys/poller.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { BackendHost } from '../backend.js';
import { Callbacks, type NativePointer } from '../../sys/bind.js';
import { EventType, libinput } from './ffi/libinput.js';
import { libudev } from './ffi/libudev.js';
import { translateEvent } from './input-events.js';
import type { Session } from './session.js';

const CONTROL_KEYS = [29, 97];
const ALT_KEYS = [56, 100];
/** F1 to F12. */
const FUNCTION_KEYS = [59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 87, 88];

/** Lasts for as long as the session stays active: a VT switch revokes its devices for good. */
export class LibinputDevices implements Disposable {
  readonly #scope: Scope;
  readonly #devices = new Map<number, Disposable>();
  readonly #heldKeys = new Set<number>();
  /** libinput's devices, each with the lights that it was told to show last. */
  readonly #lights = new Map<NativePointer, number | undefined>();

  constructor(
    private readonly session: Session,
    private readonly host: BackendHost,
    private readonly screenNamed: (name: string) => Screen | undefined,
  ) {
    const api = libinput();
    using scope = new Scope();
    const udev = libudev().create();
    scope.defer(() => libudev().unref(udev));
    const callbacks = scope.use(
      new Callbacks(
        ['int', ['const char *', 'int', 'void *'], (path: string) => this.#open(path)],
        ['void', ['int', 'void *'], (fd: number) => this.#close(fd)],
      ),
    );
    const context = api.create(callbacks.pointer, null, udev);
    scope.defer(() => api.unref(context));
    // It would write to stderr in a form of its own.
    api.setLogHandler(context, null);
    if (api.assignSeat(context, session.name) < 0) host.log.warn('udev cannot list the input devices');
    scope.use(new Watch(api.fd(context), READABLE, () => this.#dispatch(context)));
    this.#scope = scope.move();
    this.#dispatch(context);
  }

  #open(path: string): number {
    try {
      const device = this.session.open(path);
      this.#devices.set(device.fd.get(), device);
      return device.fd.get();
    } catch (error) {
      this.host.log.warn(messageOf(error));
      return -constants.errno.EACCES;
    }
  }

  #close(fd: number): void {
    dispose(this.#devices.get(fd));
    this.#devices.delete(fd);
  }

  #dispatch(context: NativePointer): void {
    const api = libinput();
    api.dispatch(context);
    for (let raw; (raw = api.nextEvent(context));) {
      this.#trackDevices(raw);
      const events = translateEvent(raw, this.screenNamed);
      api.destroyEvent(raw);
      for (const event of events) if (!this.#switchesTerminal(event)) this.host.input(event);
    }
    this.#updateLights();
  }

  #trackDevices(event: NativePointer): void {
    const api = libinput();
    const [type, device] = [api.type(event), api.device(event)];
    if (type === EventType.deviceAdded) {
      api.setTapToClick(device, 1);
      this.#lights.set(device, undefined);
      this.host.log.info(`Input device added: ${api.deviceName(device)}`);
    } else if (type === EventType.deviceRemoved) {
      this.#lights.delete(device);
      this.host.log.info(`Input device removed: ${api.deviceName(device)}`);
    }
  }

  /** All keyboards share their locks. libinput passes over a device that has no lights. */
  #updateLights(): void {
    const { num, caps, scroll } = this.host.keyboardLights();
    const lights = Number(num) | (Number(caps) << 1) | (Number(scroll) << 2);
    for (const [device, shown] of this.#lights) {
      if (shown !== lights) libinput().setLights(device, lights);
      this.#lights.set(device, lights);
    }
  }

  /** Acts on Ctrl+Alt+Fn, which the kernel no longer does for a terminal that shows graphics. */
  #switchesTerminal(event: InputEvent): boolean {
    if (event.type !== 'key') return false;
    // A release goes to the client only if the press did.
    if (!event.pressed) return !this.#heldKeys.delete(event.key);
    const held = (keys: number[]): boolean => keys.some((key) => this.#heldKeys.has(key));
    const terminal = FUNCTION_KEYS.indexOf(event.key) + 1;
    const switches = terminal > 0 && held(CONTROL_KEYS) && held(ALT_KEYS) && !this.host.shortcutsInhibited();
    if (switches) this.session.switchTo(terminal);
    else this.#heldKeys.add(event.key);
    return switches;
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
