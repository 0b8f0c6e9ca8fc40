/** Keeps a question to the user in front of everything that other clients show, and gives it the keyboard. */
import { dispose, Scope } from '../sys/scope.js';
import type { Client } from '../wire/client.js';
import type { Compositor } from './compositor.js';

/** It holds until `lifetime` ends. Only the lock screen outranks the clients that `isAsking` picks. */
export function keepForemost(
  { scene, seat, desktop }: Compositor,
  isAsking: (client: Client) => boolean,
  lifetime: Scope,
): void {
  scene.setForemost(isAsking);
  lifetime.defer(() => scene.setForemost(undefined));
  lifetime.use(
    desktop.mapped.on(({ surface, unmapped }) => {
      if (!isAsking(surface.client)) return;
      const whileMapped = lifetime.use(new Scope());
      whileMapped.use(seat.focus.claim('question', surface));
      whileMapped.use(unmapped.on(() => dispose(whileMapped)));
    }),
  );
}
