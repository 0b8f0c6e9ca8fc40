/** The X window manager: it turns the X server's events into windows and popups. */
import { generationsBelow, lineOf } from '../../compositor/windows/window.js';
import { positionOf, rectOf } from '../../graphics/geometry.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { LIMITS } from '../../wire/limits.js';
import { serverCaughtUp, type XSession } from '../server/session.js';
import type { Surfaces } from '../server/surfaces.js';
import {
  CONFIGURE_FIELDS,
  type Extensions,
  StackMode,
  type WindowChanges,
  type XEvent,
} from '../x11/protocol.js';
import { X11Window } from './client-window.js';
import { requestActivation, syncFocus } from './focus.js';
import { HINT_PROPERTIES } from './hints.js';
import { X11Popup } from './popup.js';
import { becomeWindowManager, makeRoom, syncStacking } from './root.js';
import { edgesOf, ICONIC, MOVE, requestedStates } from './states.js';
import { X11Toplevel } from './toplevel.js';

/** Of all X clients together. Further ones are not shown. */
const MAX_WINDOWS = 1024;
const [STATE_ADD, STATE_TOGGLE] = [1, 2];

export class WindowManager implements Disposable {
  /** In the order in which they were mapped. */
  readonly #windows = new Map<number, X11Window>();
  readonly #toplevels = new Map<number, X11Toplevel>();
  readonly #scope = new Scope();

  constructor(
    private readonly session: XSession,
    private readonly surfaces: Surfaces,
    private readonly extensions: Pick<Extensions, 'composite' | 'res'>,
  ) {
    this.#scope.defer(() => [...this.#windows.values()].reverse().forEach(dispose));
    this.#scope.use(session.x.event.on((event, synthetic) => this.#handle(event, synthetic)));
    syncFocus(session, this.#toplevels, this.#scope);
    syncStacking(session, this.#toplevels, this.#scope);
    makeRoom(session, this.#toplevels, this.#scope);
    becomeWindowManager(session.x, extensions.composite);
  }

  #handle(event: XEvent, synthetic: boolean): void {
    const { x } = this.session;
    if (event.name === 'ClientMessage') return this.#message(event, synthetic);
    if (!('wid' in event) || (synthetic && event.name !== 'UnmapNotify')) return;
    const window = this.#windows.get(event.name === 'ConfigureNotify' ? event.wid1 : event.wid);
    switch (event.name) {
      case 'MapRequest':
        return this.#toplevels.get(event.wid)?.restore()
          ? undefined
          : x.contain(this.#adopt(event.wid, false));
      case 'MapNotify':
        if (window?.phase === 'mapping') window.phase = 'mapped';
        return event.overrideRedirect ? x.contain(this.#adopt(event.wid, true)) : undefined;
      case 'UnmapNotify':
        // A client sends this itself to withdraw a window that we may not have mapped yet.
        if (synthetic && window) x.requests.UnmapWindow(window.id);
        return dispose(synthetic || window?.phase === 'mapped' ? window : undefined);
      case 'ReparentNotify':
        return dispose(event.parent === x.root ? undefined : window);
      case 'DestroyNotify':
        return dispose(window);
      case 'ConfigureRequest':
        return this.#configure(event);
      case 'ConfigureNotify':
        if (!window?.overrideRedirect) return;
        window.rect = rectOf(event, positionOf(event));
        return window.moved.emit();
      case 'PropertyNotify':
        // Once a window is mapped, its state is ours to write.
        if (HINT_PROPERTIES.some((name) => name !== '_NET_WM_STATE' && x.atoms[name] === event.atom))
          window?.refresh();
    }
  }

  #configure(event: XEvent<'ConfigureRequest'>): void {
    const changes: WindowChanges = {};
    for (const [bit, field] of CONFIGURE_FIELDS.entries())
      if (event.mask & (1 << bit)) changes[field] = event[field];
    const toplevel = this.#toplevels.get(event.wid);
    if (!toplevel) return this.session.x.requests.ConfigureWindow(event.wid, changes);
    toplevel.requestGeometry(changes);
    if (changes.stackMode === StackMode.above && !changes.sibling) requestActivation(toplevel);
  }

  #message({ wid, format, message_type: type, data }: XEvent<'ClientMessage'>, synthetic: boolean): void {
    const { x, compositor } = this.session;
    const { atoms } = x;
    if (format !== 32) return;
    const [first, second, third] = data as [number, number, number];
    if (!synthetic) {
      const window = this.#windows.get(wid);
      if (type === atoms.WL_SURFACE_ID) window?.pair(this.surfaces, `id ${first}`);
      if (type === atoms.WL_SURFACE_SERIAL) window?.pair(this.surfaces, `serial ${first} ${second}`);
    }
    if (type === atoms.WM_PROTOCOLS && first === atoms._NET_WM_PING) this.#windows.get(third)?.pong(second);

    const toplevel = this.#toplevels.get(wid);
    if (!toplevel) return;
    if (type === atoms._NET_WM_STATE) {
      const changes = requestedStates(x, [second, third], (state) =>
        first === STATE_TOGGLE ? !toplevel.requested[state] : first === STATE_ADD,
      );
      compositor.desktop.request(toplevel, changes);
    }
    if (!toplevel.window.view) return;
    if (type === atoms._NET_ACTIVE_WINDOW && !toplevel.restore()) requestActivation(toplevel);
    if (type === atoms.WM_CHANGE_STATE && first === ICONIC) toplevel.iconify();
    if (type === atoms._NET_CLOSE_WINDOW) toplevel.close();
    if (type === atoms._NET_WM_MOVERESIZE && third <= MOVE)
      toplevel.startDrag(third === MOVE ? undefined : edgesOf(third));
  }

  async #adopt(id: number, overrideRedirect: boolean, restored = false): Promise<void> {
    if (this.#windows.has(id) || this.#windows.size >= MAX_WINDOWS || this.session.x.isInternal(id)) return;
    const window = new X11Window(this.session, id, overrideRedirect);
    this.#windows.set(id, window);
    window.scope.defer(() => [this.#windows, this.#toplevels].forEach((map) => map.delete(id)));
    const toplevel = overrideRedirect ? undefined : this.#makeToplevel(window);
    if (await window.load(this.extensions.res))
      await (toplevel?.show(restored) ?? this.#showUnmanaged(window));
  }

  #makeToplevel(window: X11Window): X11Toplevel {
    const toplevel = new X11Toplevel(
      window,
      (dialog) => this.#parentOfDialog(dialog),
      () => this.session.x.contain(this.#adopt(window.id, false, true)),
    );
    this.#toplevels.set(window.id, toplevel);
    return toplevel;
  }

  /** A dialog that names no window that we show belongs to its program's oldest. */
  #parentOfDialog(dialog: X11Toplevel): X11Toplevel | undefined {
    const { window } = dialog;
    const { transientFor, type } = window.hints;
    const isMain = ({ window: other }: X11Toplevel): boolean =>
      !!other.view && other.hints.type === 'normal' && !other.hints.transientFor && other.isSiblingOf(window);
    const named = this.#toplevels.get(transientFor);
    const parent =
      named ?? (transientFor || type === 'dialog' ? [...this.#toplevels.values()].find(isMain) : undefined);
    if (!parent || parent === dialog.parent) return parent;
    const line = lineOf(parent);
    const depth = line.length + generationsBelow(dialog);
    return line.includes(dialog) || depth > LIMITS.nesting ? undefined : parent;
  }

  /** Shows an override-redirect window as a popup for as long as there is a window for it to belong to. */
  async #showUnmanaged(window: X11Window): Promise<void> {
    const popup = window.scope.use(new Slot<Scope>());
    let surface;
    while ((surface = await window.surface())) {
      // Its program's other windows may be just about to appear, or to go.
      await serverCaughtUp(this.session);
      if (!(await window.surface())) return;
      const parent = this.#parentOfPopup(window);
      // A splash screen, dmenu or a borderless kiosk program has no other window, and may need the keyboard.
      if (!parent && window.hints.type !== 'notice') return this.#makeToplevel(window).show();
      const scope = new Scope();
      popup.set(scope);
      const shown = surface;
      this.session.x.serve(() => scope.use(new X11Popup(window, shown, parent)));
      await new Promise<void>((resolve) => {
        for (const lost of parent ? [parent.hidden, parent.gone] : []) scope.use(lost.on(resolve));
      });
      dispose(popup);
    }
  }

  /** Toolkits seldom say what a menu belongs to, so it is taken to be a submenu of the last one that is open. */
  #parentOfPopup(window: X11Window): X11Window | undefined {
    const { desktop } = this.session.compositor;
    const fit = [...this.#windows.values()].filter(({ view }) => view && view.depth < LIMITS.nesting);
    const siblings = fit.filter((other) => other.isSiblingOf(window) && other.hints.type !== 'notice');
    const menus =
      window.hints.type === 'notice'
        ? []
        : siblings.filter(({ id, hints }) => !this.#toplevels.has(id) && hints.type !== 'splash');
    const { pointer } = this.session.compositor.seat;
    return (
      menus.at(-1) ??
      fit.find(({ id }) => id === window.hints.transientFor) ??
      siblings.find(({ view }) => view === pointer.focus?.view.root && window.hints.type === 'notice') ??
      siblings.find(({ view }) => view === desktop.active?.view) ??
      siblings.at(-1)
    );
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
