/** The calls of libudev that the backend makes. */
import { bind, type NativePointer } from '../../../sys/bind.js';

type Unref = (object: NativePointer) => void;
type Text = (device: NativePointer) => string | null;

export const libudev = bind('libudev.so.1', 'libudev1', (func) => ({
  create: func<() => NativePointer>('void *udev_new()'),
  unref: func<Unref>('void udev_unref(void *)'),
  monitor: func<(udev: NativePointer, source: 'udev') => NativePointer | null>(
    'void *udev_monitor_new_from_netlink(void *, const char *)',
  ),
  unrefMonitor: func<Unref>('void udev_monitor_unref(void *)'),
  match: func<(monitor: NativePointer, subsystem: string, type: null) => number>(
    'int udev_monitor_filter_add_match_subsystem_devtype(void *, const char *, const char *)',
  ),
  enable: func<(monitor: NativePointer) => number>('int udev_monitor_enable_receiving(void *)'),
  fd: func<(monitor: NativePointer) => number>('int udev_monitor_get_fd(void *)'),
  receive: func<(monitor: NativePointer) => NativePointer | null>(
    'void *udev_monitor_receive_device(void *)',
  ),
  unrefDevice: func<Unref>('void udev_device_unref(void *)'),
  action: func<Text>('const char *udev_device_get_action(void *)'),
  device: func<(udev: NativePointer, subsystem: string, name: string) => NativePointer | null>(
    'void *udev_device_new_from_subsystem_sysname(void *, const char *, const char *)',
  ),
  property: func<(device: NativePointer, name: string) => string | null>(
    'const char *udev_device_get_property_value(void *, const char *)',
  ),
  node: func<Text>('const char *udev_device_get_devnode(void *)'),
}));
