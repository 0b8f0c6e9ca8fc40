/** Watches the windows on a screen that has no window manager, without becoming one. */
import type { Rect } from '../../graphics/geometry.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { Signal } from '../../sys/signal.js';
import { X11Window } from '../wm/client-window.js';
import { clientIdle } from '../wm/ping-fallback.js';
import { drawingCommitted, type XSession } from '../server/session.js';
import { EventMask, INPUT_ONLY } from '../x11/protocol.js';

/** A child of the root window that has been mapped. */
export interface MappedWindow {
  readonly unmapped: Signal;
  readonly splash: boolean;
  /** Resolves once its program has had its turn to draw it, and the compositor has the result: to where it is. */
  drawn(): Promise<Rect | undefined>;
}

/** Calls `mapped` for every window that appears after this has resolved, until the connection closes. */
export async function watchScreen(session: XSession, mapped: (window: MappedWindow) => void): Promise<void> {
  const { x } = session;
  await x.ready;
  // The server's arguments can turn it off.
  const resources = await x.extension('res').catch(() => undefined);
  const windows = new Map<number, X11Window>();

  async function announce(id: number): Promise<void> {
    const window = new X11Window(session, id, false);
    windows.set(id, window);
    window.scope.defer(() => windows.delete(id));
    const attributes = await x.ask<{ klass: number }>((reply) => x.requests.GetWindowAttributes(id, reply));
    if (attributes?.klass !== INPUT_ONLY && (await window.load(resources)))
      mapped({ unmapped: window.gone, splash: window.hints.type === 'splash', drawn: () => drawn(window) });
  }

  x.event.on((event, synthetic) => {
    if (event.name === 'MapNotify' && !synthetic) x.contain(announce(event.wid));
    if (event.name === 'UnmapNotify' && !synthetic) dispose(windows.get(event.wid));
    if (event.name === 'ClientMessage' && event.data[0] === x.atoms._NET_WM_PING)
      windows.get(event.data[2]!)?.pong(event.data[1]!);
  });
  x.requests.ChangeWindowAttributes(x.root, { eventMask: EventMask.substructureNotify });
  await x.roundTrip();
}

/** Until it is drawn, a window may show what was on the screen before. A script that has drawn and sleeps answers no ping. */
async function drawn(window: X11Window): Promise<Rect | undefined> {
  const { x, compositor } = window.session;
  {
    using waiting = new Scope();
    await Promise.race([
      new Promise<void>((resolve) => waiting.use(window.ping(resolve, { drawn: true }))),
      clientIdle(x, window.pid, () => waiting.disposed, Infinity),
    ]);
  }
  const rect = await x.geometryOf(window.id);
  await drawingCommitted(window.session, compositor.outputs.first);
  // Toolkits map helper windows of one pixel.
  return rect && rect.width * rect.height > 1 ? rect : undefined;
}
