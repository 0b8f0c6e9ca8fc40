/** ext-idle-notify, and idle-inhibit to hold it off. waygate blanks nothing itself: that is for a program like swayidle. */
import { Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { type ExtIdleNotificationV1, ExtIdleNotifierV1 } from '../wire/generated/ext-idle-notify-v1.js';
import {
  ZwpIdleInhibitManagerV1,
  type ZwpIdleInhibitorV1,
} from '../wire/generated/idle-inhibit-unstable-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import { Surface } from '../compositor/surface.js';

export function offerIdle({ server, clock, scene, seat }: Compositor): void {
  const inhibitors = new Map<ZwpIdleInhibitorV1, Surface>();
  const inhibitionChanged = new Signal();
  let inhibited = false;

  function review(): void {
    const now = [...inhibitors.values()].some((surface) => scene.nodeOf(surface));
    if (now === inhibited) return;
    inhibited = now;
    inhibitionChanged.emit();
  }

  function notify(resource: ExtIdleNotificationV1, timeout: number, heedsInhibitors: boolean): void {
    const timer = resource.scope.use(new Slot());
    let idle = false;
    function lapse(): void {
      idle = true;
      resource.sendIdled();
    }
    function restart(): void {
      if (idle) resource.sendResumed();
      idle = false;
      timer.set(heedsInhibitors && inhibited ? undefined : clock.after(timeout, lapse));
    }
    resource.scope.use(resource.client.reserve('subscriptions'));
    resource.scope.use(seat.used.on(restart));
    if (heedsInhibitors) resource.scope.use(inhibitionChanged.on(restart));
    restart();
  }

  scene.settled.on(review);
  server.addGlobal(ZwpIdleInhibitManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      createInhibitor(resource, surface) {
        resource.scope.use(resource.client.reserve('subscriptions'));
        inhibitors.set(resource, Surface.of(surface));
        resource.scope.defer(() => inhibitors.delete(resource) && review());
        review();
      },
    }),
  );
  server.addGlobal(ExtIdleNotifierV1, 2, 'output-control', (notifier) =>
    notifier.implement({
      getIdleNotification: (resource, timeout) => notify(resource, timeout, true),
      getInputIdleNotification: (resource, timeout) => notify(resource, timeout, false),
    }),
  );
}
