/** The calls of libinput that the backend makes. An event's pointer also serves as that of its kind. */
import { bind, type NativePointer } from './bind.js';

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
}));
