/** The calls of libinput that the backend makes. An event's pointer also serves as that of its kind. */
import { bind, type NativePointer } from '../../../sys/bind.js';

type Get<T = number> = (object: NativePointer) => T;
type GetWith = (object: NativePointer, argument: number) => number;

export const EventType = {
  deviceAdded: 1,
  deviceRemoved: 2,
  key: 300,
  motion: 400,
  position: 401,
  button: 402,
  wheelScroll: 404,
  fingerScroll: 405,
  continuousScroll: 406,
  touchDown: 500,
  touchUp: 501,
  touchMotion: 502,
  touchCancel: 503,
  penAxis: 600,
  penProximity: 601,
  penTip: 602,
  penButton: 603,
  padButton: 700,
  padRing: 701,
  padStrip: 702,
  padKey: 703,
  padDial: 704,
  swipeBegin: 800,
  swipeUpdate: 801,
  swipeEnd: 802,
  pinchBegin: 803,
  pinchUpdate: 804,
  pinchEnd: 805,
  holdBegin: 806,
  holdEnd: 807,
  switchToggle: 900,
} as const;

export const libinput = bind('libinput.so.10', 'libinput10', (func) => ({
  create: func<(callbacks: NativePointer, data: null, udev: NativePointer) => NativePointer>(
    'void *libinput_udev_create_context(void *, void *, void *)',
  ),
  unref: func<Get<void>>('void libinput_unref(void *)'),
  setLogHandler: func<(context: NativePointer, handler: null) => void>(
    'void libinput_log_set_handler(void *, void *)',
  ),
  assignSeat: func<(context: NativePointer, seat: string) => number>(
    'int libinput_udev_assign_seat(void *, const char *)',
  ),
  fd: func<Get>('int libinput_get_fd(void *)'),
  dispatch: func<Get>('int libinput_dispatch(void *)'),
  nextEvent: func<Get<NativePointer | null>>('void *libinput_get_event(void *)'),
  destroyEvent: func<Get<void>>('void libinput_event_destroy(void *)'),
  type: func<Get>('int libinput_event_get_type(void *)'),

  device: func<Get<NativePointer>>('void *libinput_event_get_device(void *)'),
  deviceName: func<Get<string>>('const char *libinput_device_get_name(void *)'),
  outputName: func<Get<string | null>>('const char *libinput_device_get_output_name(void *)'),
  setTapToClick: func<GetWith>('int libinput_device_config_tap_set_enabled(void *, int)'),
  scrollsNaturally: func<Get>('int libinput_device_config_scroll_get_natural_scroll_enabled(void *)'),
  setLights: func<(device: NativePointer, lights: number) => void>(
    'void libinput_device_led_update(void *, int)',
  ),

  key: func<Get>('uint32_t libinput_event_keyboard_get_key(void *)'),
  keyState: func<Get>('int libinput_event_keyboard_get_key_state(void *)'),
  keyHolders: func<Get>('uint32_t libinput_event_keyboard_get_seat_key_count(void *)'),

  dx: func<Get>('double libinput_event_pointer_get_dx(void *)'),
  dy: func<Get>('double libinput_event_pointer_get_dy(void *)'),
  rawDx: func<Get>('double libinput_event_pointer_get_dx_unaccelerated(void *)'),
  rawDy: func<Get>('double libinput_event_pointer_get_dy_unaccelerated(void *)'),
  x: func<GetWith>('double libinput_event_pointer_get_absolute_x_transformed(void *, uint32_t)'),
  y: func<GetWith>('double libinput_event_pointer_get_absolute_y_transformed(void *, uint32_t)'),
  button: func<Get>('uint32_t libinput_event_pointer_get_button(void *)'),
  buttonState: func<Get>('int libinput_event_pointer_get_button_state(void *)'),
  buttonHolders: func<Get>('uint32_t libinput_event_pointer_get_seat_button_count(void *)'),
  hasAxis: func<GetWith>('int libinput_event_pointer_has_axis(void *, int)'),
  scroll: func<GetWith>('double libinput_event_pointer_get_scroll_value(void *, int)'),
  scroll120: func<GetWith>('double libinput_event_pointer_get_scroll_value_v120(void *, int)'),

  touchId: func<Get>('int32_t libinput_event_touch_get_seat_slot(void *)'),
  touchX: func<GetWith>('double libinput_event_touch_get_x_transformed(void *, uint32_t)'),
  touchY: func<GetWith>('double libinput_event_touch_get_y_transformed(void *, uint32_t)'),

  fingers: func<Get>('int libinput_event_gesture_get_finger_count(void *)'),
  cancelled: func<Get>('int libinput_event_gesture_get_cancelled(void *)'),
  gestureDx: func<Get>('double libinput_event_gesture_get_dx(void *)'),
  gestureDy: func<Get>('double libinput_event_gesture_get_dy(void *)'),
  pinchScale: func<Get>('double libinput_event_gesture_get_scale(void *)'),
  pinchRotation: func<Get>('double libinput_event_gesture_get_angle_delta(void *)'),

  penX: func<GetWith>('double libinput_event_tablet_tool_get_x_transformed(void *, uint32_t)'),
  penY: func<GetWith>('double libinput_event_tablet_tool_get_y_transformed(void *, uint32_t)'),
  tipState: func<Get>('int libinput_event_tablet_tool_get_tip_state(void *)'),
  penButton: func<Get>('uint32_t libinput_event_tablet_tool_get_button(void *)'),
  penButtonState: func<Get>('int libinput_event_tablet_tool_get_button_state(void *)'),

  switch: func<Get>('int libinput_event_switch_get_switch(void *)'),
  switchState: func<Get>('int libinput_event_switch_get_switch_state(void *)'),
}));
