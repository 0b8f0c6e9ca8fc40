/** The calls of libseat that the backend makes. Each fails with -1 or NULL, and errno. */
import { bind, type NativePointer } from '../../../sys/bind.js';

type Call = (seat: NativePointer) => number;
type CallWith = (seat: NativePointer, argument: number) => number;

export const libseat = bind('libseat.so.1', 'libseat1', (func) => ({
  open: func<(listener: NativePointer, data: null) => NativePointer | null>(
    'void *libseat_open_seat(void *, void *)',
  ),
  close: func<Call>('int libseat_close_seat(void *)'),
  name: func<(seat: NativePointer) => string>('const char *libseat_seat_name(void *)'),
  fd: func<Call>('int libseat_get_fd(void *)'),
  dispatch: func<CallWith>('int libseat_dispatch(void *, int)'),
  disable: func<Call>('int libseat_disable_seat(void *)'),
  switchSession: func<CallWith>('int libseat_switch_session(void *, int)'),
  openDevice: func<(seat: NativePointer, path: string, fd: Int32Array) => number>(
    'int libseat_open_device(void *, const char *, void *)',
  ),
  closeDevice: func<CallWith>('int libseat_close_device(void *, int)'),
}));
