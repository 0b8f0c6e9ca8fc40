/** A drag from a Wayland client onto an X window. To the X client, we are the source. */
import type { PointIn } from '../../graphics/geometry.js';
import { type Dragged, dragsOf, type ForeignTarget } from '../../protocols/drag-and-drop.js';
import { systemClock } from '../../sys/clock.js';
import { TRANSFER_TIMEOUT } from '../../sys/foreign-stream.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import type { Exchange } from '../selection/exchange.js';
import type { XSession } from '../server/session.js';
import type { X11Window } from '../wm/client-window.js';
import { X11Toplevel } from '../wm/toplevel.js';
import { numbersOf } from '../x11/connection.js';
import { CURRENT_TIME, type XEvent } from '../x11/protocol.js';
import { actionOf, atomOf, COPY, MOVE, tell, VERSION } from './xdnd.js';

const [ACCEPTS, HAS_TYPE_LIST] = [1, 1];

/** Lasts from the drag's entry until it leaves, or until the X client has taken what was dropped. */
class Visit implements ForeignTarget, Disposable {
  wanted = false;
  readonly #scope = new Scope();
  /** Of XDND. It is 0 until the X client has been told of the drag. */
  #version = 0;
  #dropped = false;
  /** The latest point that the X client has not been told. It is told only once it has answered the one before. */
  #point: PointIn<'surface'> | undefined;
  #awaitingStatus = false;

  constructor(
    private readonly window: X11Window,
    private readonly source: Dragged,
    /** Our window, which stands for the source. */
    private readonly own: number,
    private readonly exchange: Exchange,
  ) {
    const { x } = window.session;
    this.#scope.use(x.event.on((event, synthetic) => this.#handle(event, synthetic)));
    for (const end of [window.gone, source.destroyed]) this.#scope.use(end.on(() => dispose(this)));
    x.contain(this.#enter());
  }

  motion(point: PointIn<'surface'>): void {
    this.#point = point;
    this.#sendPosition();
  }

  drop(): void {
    this.#dropped = true;
    this.#tell('XdndDrop', 0, CURRENT_TIME);
    this.#scope.use(systemClock.after(TRANSFER_TIMEOUT, () => dispose(this)));
  }

  leave(): void {
    if (this.#version && !this.#scope.disposed) this.#tell('XdndLeave');
    dispose(this);
  }

  async #enter(): Promise<void> {
    const { x } = this.window.session;
    const [aware, targets] = await Promise.all([
      x.getProperty(this.window.id, x.atoms.XdndAware, 4),
      this.exchange.targetsOf(this.source),
    ]);
    const [version] = numbersOf(aware);
    if (!version || this.#scope.disposed) return;
    x.requests.SetSelectionOwner(this.own, x.atoms.XdndSelection, CURRENT_TIME);
    x.setProperty(this.own, x.atoms.XdndTypeList, x.atoms.ATOM, targets);
    this.#version = Math.min(version, VERSION);
    const flags = (this.#version << 24) | (targets.length > 3 ? HAS_TYPE_LIST : 0);
    this.#tell('XdndEnter', flags, ...targets.slice(0, 3));
    this.#sendPosition();
  }

  #sendPosition(): void {
    const { rect, session } = this.window;
    if (!this.#point || !this.#version || this.#awaitingStatus || this.#dropped || this.#scope.disposed)
      return;
    const [x, y] = [Math.round(rect.x + this.#point.x), Math.round(rect.y + this.#point.y)];
    const action = (this.source.actions ?? COPY) & COPY || MOVE;
    this.#tell(
      'XdndPosition',
      0,
      (((x & 0xffff) << 16) | (y & 0xffff)) >>> 0,
      CURRENT_TIME,
      atomOf(session.x, action),
    );
    [this.#point, this.#awaitingStatus] = [undefined, true];
  }

  #handle(event: XEvent, synthetic: boolean): void {
    const { x, compositor } = this.window.session;
    const { source } = this;
    if (event.name === 'SelectionRequest' && event.selection === x.atoms.XdndSelection && !synthetic)
      return this.exchange.answer(
        event,
        source,
        CURRENT_TIME,
        () => !this.#scope.disposed && !compositor.seat.focus.locked,
      );
    if (event.name !== 'ClientMessage' || event.wid !== this.own || event.data[0] !== this.window.id) return;
    if (event.message_type === x.atoms.XdndStatus && !this.#dropped) {
      const action = event.data[1]! & ACCEPTS ? actionOf(x, event.data[4]) & (source.actions ?? COPY) : 0;
      [this.wanted, this.#awaitingStatus] = [action !== 0, false];
      // XDND does not say which type the target will ask for.
      source.resource.sendTarget(this.wanted ? ([...source.mimeTypes][0] ?? null) : null);
      source.resource.sendAction(action);
      this.#sendPosition();
    }
    if (event.message_type !== x.atoms.XdndFinished || !this.#dropped) return;
    // Before version 5, the message does not say whether the drop worked. A source must not delete what has not moved.
    if (event.data[1]! & ACCEPTS || this.#version < VERSION) {
      this.#dropped = false;
      source.resource.sendDndFinished();
    }
    dispose(this);
  }

  #tell(type: 'XdndEnter' | 'XdndPosition' | 'XdndDrop' | 'XdndLeave', ...data: number[]): void {
    tell(this.window.session.x, this.window.id, type, [this.own, ...data]);
  }

  [Symbol.dispose](): void {
    if (this.#dropped) this.source.abort();
    this.#dropped = this.wanted = false;
    dispose(this.#scope);
  }
}

export function acceptWaylandDrags({ compositor, x }: XSession, exchange: Exchange, scope: Scope): void {
  const drags = dragsOf(compositor.seat);
  const own = x.createWindow();
  const visit = scope.use(new Slot<Visit>());
  drags.foreignTarget = ({ shell }, source) => {
    if (!(shell instanceof X11Toplevel)) return undefined;
    x.serve(() => visit.set(new Visit(shell.window, source, own, exchange)));
    return visit.value;
  };
  scope.defer(() => (drags.foreignTarget = undefined));
}
