/** Turns each of libinput's events into the seat's. */
import type { Gesture, InputEvent, ScreenPoint, Scroll } from '../../graphics/input.js';
import type { Screen } from '../../graphics/screen.js';
import type { NativePointer } from '../../sys/bind.js';
import { EventType, libinput } from './ffi/libinput.js';

const [BTN_LEFT, BTN_RIGHT, BTN_MIDDLE, BTN_STYLUS, BTN_STYLUS2] = [0x110, 0x111, 0x112, 0x14b, 0x14c];
/** Clients are offered no tablet, so a pen works as a mouse. Its tip is the left button. */
const PEN_BUTTONS = new Map([
  [BTN_STYLUS, BTN_RIGHT],
  [BTN_STYLUS2, BTN_MIDDLE],
]);
const LID = 1;

/** Returns what an event means for the seat, which may be nothing. `screenNamed` finds the screen of a device. */
export function translateEvent(
  event: NativePointer,
  screenNamed: (name: string) => Screen | undefined,
): InputEvent[] {
  const api = libinput();

  /** The udev property WL_OUTPUT ties a device to a screen. */
  function place(x: typeof api.x, y: typeof api.y): ScreenPoint {
    const name = api.outputName(api.device(event));
    const device = api.deviceName(api.device(event));
    return { x: x(event, 1), y: y(event, 1), screen: name ? screenNamed(name) : undefined, device };
  }
  const pen = (): InputEvent => ({ type: 'position', at: place(api.penX, api.penY) });
  const button = (button: number, state: number): InputEvent => ({
    type: 'button',
    button,
    pressed: state === 1,
  });
  const gesture = (gesture: Gesture): InputEvent[] => [{ type: 'gesture', gesture }];
  const update = (): Gesture & { phase: 'update' } => ({
    phase: 'update',
    delta: { x: api.gestureDx(event), y: api.gestureDy(event) },
  });

  switch (api.type(event)) {
    // A key or button that several devices hold goes down with the first and up with the last.
    case EventType.key: {
      const state = api.keyState(event);
      return api.keyHolders(event) === state
        ? [{ type: 'key', key: api.key(event), pressed: state === 1 }]
        : [];
    }
    case EventType.button: {
      const state = api.buttonState(event);
      return api.buttonHolders(event) === state ? [button(api.button(event), state)] : [];
    }

    case EventType.motion: {
      const delta = { x: api.dx(event), y: api.dy(event) };
      return [{ type: 'motion', delta, unaccelerated: { x: api.rawDx(event), y: api.rawDy(event) } }];
    }
    case EventType.position:
      return [{ type: 'position', at: place(api.x, api.y) }];
    case EventType.wheelScroll:
      return [readScroll(event, 'wheel')];
    case EventType.fingerScroll:
      return [readScroll(event, 'finger')];
    case EventType.continuousScroll:
      return [readScroll(event, 'continuous')];

    case EventType.touchDown:
      return [{ type: 'touch-down', id: api.touchId(event), at: place(api.touchX, api.touchY) }];
    case EventType.touchMotion:
      return [{ type: 'touch-motion', id: api.touchId(event), at: place(api.touchX, api.touchY) }];
    case EventType.touchUp:
      return [{ type: 'touch-up', id: api.touchId(event) }];
    case EventType.touchCancel:
      return [{ type: 'touch-cancel', id: api.touchId(event) }];

    case EventType.swipeBegin:
      return gesture({ phase: 'begin', kind: 'swipe', fingers: api.fingers(event) });
    case EventType.pinchBegin:
      return gesture({ phase: 'begin', kind: 'pinch', fingers: api.fingers(event) });
    case EventType.holdBegin:
      return gesture({ phase: 'begin', kind: 'hold', fingers: api.fingers(event) });
    case EventType.swipeUpdate:
      return gesture(update());
    case EventType.pinchUpdate:
      return gesture({ ...update(), scale: api.pinchScale(event), rotation: api.pinchRotation(event) });
    case EventType.swipeEnd:
    case EventType.pinchEnd:
    case EventType.holdEnd:
      return gesture({ phase: 'end', cancelled: api.cancelled(event) !== 0 });

    case EventType.penAxis:
    case EventType.penProximity:
      return [pen()];
    case EventType.penTip:
      return [pen(), button(BTN_LEFT, api.tipState(event))];
    case EventType.penButton: {
      const code = api.penButton(event);
      return [button(PEN_BUTTONS.get(code) ?? code, api.penButtonState(event))];
    }
    case EventType.padButton:
    case EventType.padRing:
    case EventType.padStrip:
    case EventType.padKey:
    case EventType.padDial:
      return [{ type: 'activity' }];
    case EventType.switchToggle:
      // Closing the lid must not wake the screen.
      return api.switch(event) === LID && api.switchState(event) === 1 ? [] : [{ type: 'activity' }];

    // What is left says nothing new: the end of a touch frame, and the old form of each scroll event.
    default:
      return [];
  }
}

function readScroll(event: NativePointer, source: Scroll['source']): InputEvent {
  const { hasAxis, scroll, scroll120, scrollsNaturally, device } = libinput();
  const axes = (read: typeof scroll): (number | undefined)[] =>
    [0, 1].map((axis) => (hasAxis(event, axis) ? read(event, axis) : undefined));
  const [y, x] = axes(scroll);
  const [y120, x120] = source === 'wheel' ? axes(scroll120) : [];
  const inverted = scrollsNaturally(device(event)) !== 0;
  return { type: 'scroll', scroll: { source, x, y, x120, y120, inverted } };
}
