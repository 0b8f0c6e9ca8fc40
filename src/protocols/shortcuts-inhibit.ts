/** zwp_keyboard_shortcuts_inhibit_manager_v1. The only shortcuts to inhibit are those that switch the VT. */
import {
  ZwpKeyboardShortcutsInhibitManagerV1,
  type ZwpKeyboardShortcutsInhibitorV1,
} from '../wire/generated/keyboard-shortcuts-inhibit-unstable-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import { Surface } from '../compositor/surface.js';

export function offerShortcutsInhibit({ server, seat }: Compositor): void {
  const inhibitors = new WeakMap<Surface, ZwpKeyboardShortcutsInhibitorV1>();

  function review(): void {
    const inhibitor = seat.focus.surface && inhibitors.get(seat.focus.surface);
    seat.shortcutsInhibited = inhibitor !== undefined;
    inhibitor?.sendActive();
  }

  seat.focus.changed.on(review);
  server.addGlobal(ZwpKeyboardShortcutsInhibitManagerV1, 1, 'shortcuts-inhibit', (manager) =>
    manager.implement({
      inhibitShortcuts(resource, surfaceResource) {
        const surface = Surface.of(surfaceResource);
        if (inhibitors.has(surface))
          throw manager.error(
            ZwpKeyboardShortcutsInhibitManagerV1.Error.alreadyInhibited,
            'the surface has an inhibitor already',
          );
        inhibitors.set(surface, resource);
        resource.scope.defer(() => inhibitors.delete(surface) && surface === seat.focus.surface && review());
        if (surface === seat.focus.surface) review();
      },
    }),
  );
}
