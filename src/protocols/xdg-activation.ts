/** xdg_activation_v1: a client that the user is dealing with can pass the focus on to any window. */
import { XdgActivationTokenV1, XdgActivationV1 } from '../wire/generated/xdg-activation-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import { Surface } from '../compositor/surface.js';

const LIFETIME = 30_000;
const REMEMBERED = 64;

export function offerActivation({ server, clock, seat, desktop }: Compositor): void {
  /** The good tokens, oldest first, with when each was made. A client that has not earned one gets a dud. */
  const tokens = new Map<string, number>();

  function serveToken(resource: XdgActivationTokenV1): void {
    let committed = false;
    function unused(): void {
      if (committed)
        throw resource.error(XdgActivationTokenV1.Error.alreadyUsed, 'the token has been committed');
    }
    function commit(): void {
      unused();
      committed = true;
      const token = crypto.randomUUID();
      if (seat.engages(resource.client)) tokens.set(token, clock.now());
      if (tokens.size > REMEMBERED) tokens.delete(tokens.keys().next().value!);
      resource.sendDone(token);
    }
    resource.implement({ setSerial: unused, setAppId: unused, setSurface: unused, commit });
  }

  server.addGlobal(XdgActivationV1, 1, 'everyone', (activation) =>
    activation.implement({
      getActivationToken: serveToken,
      activate(token, surface) {
        const fresh = clock.now() - (tokens.get(token) ?? -Infinity) < LIFETIME;
        const window = desktop.windows.find((one) => one.surface === Surface.of(surface));
        tokens.delete(token);
        if (fresh && window) desktop.focus(desktop.modalOf(window), 'client');
      },
    }),
  );
}
