/** Tells the seat what X clients have done to the X server's pointer and keymap, as xdotool and setxkbmap do. */
import type { Compositor } from '../../compositor/compositor.js';
import { disposable } from '../../sys/scope.js';
import type { XConnection } from '../x11/connection.js';
import type { XServer } from './server.js';
import { serverCaughtUp } from './session.js';

/** `connection` is called when one is first needed. */
export function mirrorSeat(
  compositor: Compositor,
  server: XServer,
  connection: () => Promise<XConnection>,
): Disposable {
  const { seat, scene } = compositor;
  const { client } = server;
  let known = 'us';

  async function catchUp(): Promise<string | undefined> {
    const x = await connection();
    const { position } = seat.pointer;
    await serverCaughtUp({ compositor, server, x });
    const [pointer, root, names] = await Promise.all([
      x.ask<{ rootX: number; rootY: number }>((reply) => x.requests.QueryPointer(x.root, reply)),
      x.geometryOf(x.root),
      x.getProperty(x.root, x.atoms._XKB_RULES_NAMES, 1024),
    ]);
    const { focus } = seat.pointer;
    // The X server's pointer means nothing while the real one is over a Wayland window.
    const followed = (!position || focus?.surface.client === client) && position === seat.pointer.position;
    if (pointer && root && followed) {
      const at = { x: pointer.rootX, y: pointer.rootY };
      // Until something moves it, it is in the middle.
      const before = position ?? { x: root.width / 2, y: root.height / 2 };
      const moved = Math.max(Math.abs(at.x - before.x), Math.abs(at.y - before.y)) >= 1;
      const hit = scene.hit(at);
      // X's coordinates are the global ones, except in a window that is scaled down.
      const unscaled = [hit, focus].every((one) => (one?.view.root.pose.zoom ?? 1) === 1);
      if (moved && unscaled && hit?.surface.client === client) seat.pointer.warp(at);
    }

    // The fields are the rules, the model, the layouts and their variants.
    const [, , layout, variant] =
      names?.data
        .toString('latin1')
        .split('\0')
        .map((list) => list.split(',')[0]) ?? [];
    const name = variant ? `${layout}(${variant})` : layout;
    return name && name !== known ? (known = name) : undefined;
  }

  seat.nested = { client, catchUp };
  return disposable(() => seat.nested?.client === client && (seat.nested = undefined));
}
