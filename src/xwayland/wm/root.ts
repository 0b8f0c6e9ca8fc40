/** The X root window: what it tells clients about the window manager, and the order of its children. */
import { bounds, ORIGIN, rectOf } from '../../graphics/geometry.js';
import { overrideLogicalSize } from '../../protocols/wl-output.js';
import type { Scope } from '../../sys/scope.js';
import { MAX_SIDE } from '../../sys/size.js';
import type { XSession } from '../server/session.js';
import type { XConnection } from '../x11/connection.js';
import { ATOM_NAMES, CURRENT_TIME, EventMask, type Extensions, StackMode } from '../x11/protocol.js';
import { X11Toplevel } from './toplevel.js';

const REDIRECT_MANUALLY = 1;
const ARROW_GLYPH = 68;

/** Xwayland accepts other clients only after the last of these requests. */
export function becomeWindowManager(x: XConnection, composite: Extensions['composite']): void {
  const { root, atoms, requests } = x;
  const [font, cursor] = [requests.AllocID(), requests.AllocID()];
  const grey = (level: number): { R: number; G: number; B: number } => ({ R: level, G: level, B: level });
  requests.OpenFont(font, 'cursor');
  requests.CreateGlyphCursor(cursor, font, font, ARROW_GLYPH, ARROW_GLYPH + 1, grey(0), grey(0xffff));
  requests.ChangeWindowAttributes(root, { cursor });
  requests.ChangeWindowAttributes(root, {
    eventMask: EventMask.substructureRedirect | EventMask.substructureNotify | EventMask.propertyChange,
  });
  // This is what makes Xwayland give each window a surface.
  composite.RedirectSubwindows(root, REDIRECT_MANUALLY);

  const own = x.createWindow();
  const supported = ATOM_NAMES.filter((name) => /^_NET_(?!WM_CM)/.test(name)).map((name) => atoms[name]);
  x.setProperty(root, atoms._NET_SUPPORTED, atoms.ATOM, supported);
  x.setProperty(own, atoms._NET_WM_NAME, atoms.UTF8_STRING, Buffer.from('waygate'));
  for (const window of [own, root])
    x.setProperty(window, atoms._NET_SUPPORTING_WM_CHECK, atoms.WINDOW, [own]);
  for (const selection of [atoms._NET_WM_CM_S0, atoms.WM_S0])
    requests.SetSelectionOwner(own, selection, CURRENT_TIME);
}

/** The X server gives a click to the window that is on top in its own order, so that must be the desktop's. */
export function syncStacking(
  { x, compositor }: XSession,
  toplevels: ReadonlyMap<number, X11Toplevel>,
  scope: Scope,
): void {
  let sent: string | undefined;
  const send = x.coalesce(async () => {
    const shown = compositor.desktop.windows.filter((window) => window instanceof X11Toplevel);
    const order = shown
      .sort((a, b) => Number(b.requested.minimized) - Number(a.requested.minimized))
      .map(({ window }) => window.id);
    if (String(order) === sent) return;
    sent = String(order);
    // Lowering each in turn leaves the menus on top.
    for (const id of order.toReversed()) x.requests.ConfigureWindow(id, { stackMode: StackMode.below });
    const listed = new Set(order);
    const oldestFirst = [...toplevels.keys()].filter((id) => listed.has(id));
    x.setProperty(x.root, x.atoms._NET_CLIENT_LIST, x.atoms.WINDOW, oldestFirst);
    x.setProperty(x.root, x.atoms._NET_CLIENT_LIST_STACKING, x.atoms.WINDOW, order);
    await x.roundTrip();
  });
  send();
  scope.use(compositor.scene.settled.on(send));
}

/** The X server keeps the pointer on its outputs. It is told of larger ones while they show a window that is scaled down. */
export function makeRoom(
  { compositor, server }: XSession,
  toplevels: ReadonlyMap<number, X11Toplevel>,
  scope: Scope,
): void {
  const review = (): void => {
    const scaled = [...toplevels.values()].filter(({ window }) => (window.view?.pose.zoom ?? 1) < 1);
    for (const output of compositor.outputs.enabled) {
      const { rect } = output;
      const held = scaled.filter(({ decision }) => decision.output === output);
      const { width, height } = bounds([
        rect,
        ...held.map(({ view, geometry }) => rectOf(geometry, view.toGlobal.point(ORIGIN))),
      ]);
      const size = {
        width: Math.min(Math.ceil(width), MAX_SIDE),
        height: Math.min(Math.ceil(height), MAX_SIDE),
      };
      overrideLogicalSize(output, server.client, held.length > 0 ? size : undefined);
    }
  };
  scope.use(compositor.scene.settled.on(review));
}
