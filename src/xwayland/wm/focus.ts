/** Keeps the X input focus on the window that has the seat's keyboard focus, and on none while a Wayland client has it. */
import type { Scope } from '../../sys/scope.js';
import type { XSession } from '../server/session.js';
import { X11Toplevel } from './toplevel.js';
import { NONE } from '../x11/protocol.js';

const REVERT_TO_NONE = 0;
/** Of a FocusIn event: the focus has moved, with or without a grab in force, and not merely with the pointer. */
const [MODE_NORMAL, MODE_WHILE_GRABBED, DETAIL_POINTER] = [0, 3, 5];

/** Behind the lock screen, no X window has the focus. */
export function xHasFocus({ compositor, server }: XSession): boolean {
  return compositor.seat.focus.isHeldBy(server.client);
}

/** X clients may pass the focus among themselves, and may never take it from a Wayland client. */
export function requestActivation(toplevel: X11Toplevel): void {
  const { session } = toplevel.window;
  if (xHasFocus(session)) session.compositor.desktop.focus(toplevel, 'client');
}

export function syncFocus(
  session: XSession,
  toplevels: ReadonlyMap<number, X11Toplevel>,
  scope: Scope,
): void {
  const { x, compositor } = session;
  const { focus } = compositor.seat;
  /** Set while the server may still report a focus from before our last change. */
  let changing = false;
  let time = 0;

  const focused = (): X11Toplevel | undefined =>
    xHasFocus(session) && focus.surface!.shell instanceof X11Toplevel ? focus.surface!.shell : undefined;

  const send = x.coalesce(async () => {
    const window = focused()?.window;
    const takesFocus = window?.supports('WM_TAKE_FOCUS');
    changing = true;
    if (window?.hints.input) x.requests.SetInputFocus(window.id, REVERT_TO_NONE);
    else x.requests.SetInputFocus(NONE, REVERT_TO_NONE);
    x.setProperty(x.root, x.atoms._NET_ACTIVE_WINDOW, x.atoms.WINDOW, [window?.id ?? NONE]);
    await x.roundTrip();
    changing = false;
    // With the time of this change, the server ignores an answer that comes after the next one.
    if (window && takesFocus) x.sendProtocol(window.id, x.atoms.WM_TAKE_FOCUS, time);
  });
  send();

  scope.use(
    focus.changed.on(
      (previous) => (xHasFocus(session) || previous?.client === session.server.client) && send(),
    ),
  );
  scope.use(
    x.event.on((event, synthetic) => {
      if (synthetic) return;
      if (event.name === 'PropertyNotify' && event.atom === x.atoms._NET_ACTIVE_WINDOW) time = event.time;
      if (event.name !== 'FocusIn' || changing || event.detail >= DETAIL_POINTER) return;
      const toplevel = toplevels.get(event.wid);
      if (toplevel && toplevel !== focused() && [MODE_NORMAL, MODE_WHILE_GRABBED].includes(event.mode))
        requestActivation(toplevel);
    }),
  );
}
