/** Keyboards, pointers and touch screens through libinput, which also follows their coming and going. */
import { constants } from 'node:os';
import type { InputEvent, ScreenPoint, Scroll } from '../../graphics/input.js';
import type { Screen } from '../../graphics/screen.js';
import { messageOf } from '../../sys/errors.js';
import { READABLE, Watch } from '../../sys/poller.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { BackendHost } from '../backend.js';
import { Callbacks, type NativePointer } from './ffi/bind.js';
import { EventType, libinput } from './ffi/libinput.js';
import { libudev } from './ffi/libudev.js';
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
      const event = this.#translate(raw);
      api.destroyEvent(raw);
      if (event && !this.#switchesTerminal(event)) this.host.input(event);
    }
  }

  #translate(event: NativePointer): InputEvent | undefined {
    const api = libinput();
    const type = api.type(event);
    switch (type) {
      case EventType.deviceAdded:
        api.setTapToClick(api.device(event), 1);
        return void this.host.log.info(`Input device added: ${api.deviceName(api.device(event))}`);
      case EventType.deviceRemoved:
        return void this.host.log.info(`Input device removed: ${api.deviceName(api.device(event))}`);

      // A key or button that several devices hold goes down with the first and up with the last.
      case EventType.key: {
        const state = api.keyState(event);
        if (api.keyHolders(event) !== state) return undefined;
        return { type: 'key', key: api.key(event), pressed: state === 1 };
      }
      case EventType.button: {
        const state = api.buttonState(event);
        if (api.buttonHolders(event) !== state) return undefined;
        return { type: 'button', button: api.button(event), pressed: state === 1 };
      }

      case EventType.motion: {
        const delta = { x: api.dx(event), y: api.dy(event) };
        return { type: 'motion', delta, unaccelerated: { x: api.rawDx(event), y: api.rawDy(event) } };
      }
      case EventType.position:
        return { type: 'position', at: this.#place(event, api.x(event, 1), api.y(event, 1)) };
      case EventType.wheelScroll:
        return { type: 'scroll', scroll: readScroll(event, 'wheel') };
      case EventType.fingerScroll:
        return { type: 'scroll', scroll: readScroll(event, 'finger') };
      case EventType.continuousScroll:
        return { type: 'scroll', scroll: readScroll(event, 'continuous') };

      case EventType.touchDown:
      case EventType.touchMotion: {
        const at = this.#place(event, api.touchX(event, 1), api.touchY(event, 1));
        return {
          type: type === EventType.touchDown ? 'touch-down' : 'touch-motion',
          id: api.touchId(event),
          at,
        };
      }
      case EventType.touchUp:
      case EventType.touchCancel:
        return { type: 'touch-up', id: api.touchId(event) };
      default:
        return undefined;
    }
  }

  /** The udev property WL_OUTPUT ties a device to a screen. */
  #place(event: NativePointer, x: number, y: number): ScreenPoint {
    const name = libinput().outputName(libinput().device(event));
    return { x, y, screen: name ? this.screenNamed(name) : undefined };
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

function readScroll(event: NativePointer, source: Scroll['source']): Scroll {
  const { hasAxis, scroll, scroll120 } = libinput();
  const axes = (read: typeof scroll): (number | undefined)[] =>
    [0, 1].map((axis) => (hasAxis(event, axis) ? read(event, axis) : undefined));
  const [y, x] = axes(scroll);
  const [y120, x120] = source === 'wheel' ? axes(scroll120) : [];
  return { source, x, y, x120, y120 };
}
