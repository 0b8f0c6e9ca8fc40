/** ext-idle-notify, which tells a program such as swayidle that the user is idle, and idle-inhibit to hold that off. */
import type { Compositor } from '../compositor/compositor.js';
import { Surface } from '../compositor/surface.js';
import { type ExtIdleNotificationV1, ExtIdleNotifierV1 } from '../wire/generated/ext-idle-notify-v1.js';
import { ZwpIdleInhibitManagerV1 } from '../wire/generated/idle-inhibit-unstable-v1.js';

export function offerIdle({ server, idle }: Compositor): void {
  function notify(resource: ExtIdleNotificationV1, timeout: number, inhibitable: boolean): void {
    const changed = (isIdle: boolean): void => (isIdle ? resource.sendIdled() : resource.sendResumed());
    resource.scope.use(idle.watch({ timeout, inhibitable, changed }));
  }

  server.addGlobal(ZwpIdleInhibitManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      createInhibitor(resource, surface) {
        resource.scope.use(idle.inhibit(Surface.of(surface)));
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
