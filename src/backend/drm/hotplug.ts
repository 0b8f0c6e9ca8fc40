/** Hears from udev when a card or one of its connectors comes, goes or changes. */
import { lastError } from '../../sys/bind.js';
import { check, SystemError } from '../../sys/errors.js';
import { READABLE, Watch } from '../../sys/poller.js';
import { Scope } from '../../sys/scope.js';
import { libudev } from './ffi/libudev.js';

/** What a burst of events has said. */
export interface Hotplug {
  /** The paths of the cards that went. */
  readonly removed: readonly string[];
  /** Whether that connector of that card may have another display now. */
  readonly concerns: (card: string, connector: number) => boolean;
}

/** `changed` is called once for a burst of events. */
export function watchCards(changed: (hotplug: Hotplug) => void): Disposable {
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
    const events: { path: string | null; connector: string | null }[] = [];
    for (let device; (device = api.receive(monitor)); api.unrefDevice(device)) {
      const path = api.node(device);
      if (path && api.action(device) === 'remove') removed.push(path);
      events.push({ path, connector: api.property(device, 'CONNECTOR') });
    }
    // If there is nothing to read, the socket has overflowed, and anything may have happened.
    const concerns = (card: string, id: number): boolean =>
      events.length === 0 ||
      events.some(({ path, connector }) => path === card && Number(connector ?? id) === id);
    changed({ removed, concerns });
  };
  scope.use(new Watch(api.fd(monitor), READABLE, receive));
  return scope.move();
}
