/** Hears from udev when a card or one of its connectors comes, goes or changes. */
import { check, SystemError } from '../../sys/errors.js';
import { READABLE, Watch } from '../../sys/poller.js';
import { Scope } from '../../sys/scope.js';
import { lastError } from '../../sys/bind.js';
import { libudev } from './ffi/libudev.js';

/** `changed` is called once for a burst of events, with the paths of the cards that went in it. */
export function watchCards(changed: (removed: readonly string[]) => void): Disposable {
  const api = libudev();
  using scope = new Scope();
  const udev = api.create();
  scope.defer(() => api.unref(udev));
  const monitor = api.monitor(udev, 'udev');
  if (!monitor) throw new SystemError('listen to udev', lastError());
  scope.defer(() => api.unrefMonitor(monitor));
  api.match(monitor, 'drm', null);
  check(api.enable(monitor), 'listen to udev');

  const receive = (): void => {
    const removed: string[] = [];
    for (let device; (device = api.receive(monitor)); api.unrefDevice(device)) {
      const path = api.node(device);
      if (path && api.action(device) === 'remove') removed.push(path);
    }
    changed(removed);
  };
  scope.use(new Watch(api.fd(monitor), READABLE, receive));
  return scope.move();
}
