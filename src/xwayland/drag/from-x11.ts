/**
 * A drag from an X client onto a Wayland window. The X client keeps the pointer, and knows only X windows. So while the
 * pointer is over a Wayland window, a window of ours covers the X screen and takes the drag on that window's behalf.
 */
import type { DataSource } from '../../compositor/seat/selection.js';
import { DragAndDrop, type Dragged, dragsOf } from '../../protocols/drag-and-drop.js';
import { disposable, Scope } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { type Exchange, MAX_TARGETS } from '../selection/exchange.js';
import type { XSession } from '../server/session.js';
import { numbersOf } from '../x11/connection.js';
import { CURRENT_TIME, type Extensions, NONE, StackMode, type XEvent } from '../x11/protocol.js';
import { actionOf, atomOf, COPY, tell, VERSION } from './xdnd.js';

const WHOLE_SCREEN = { x: 0, y: 0, width: 0x7fff, height: 0x7fff };
const EVERY_CHANGE_OF_OWNER = 0b111;
const [ACCEPTS, WANTS_POSITIONS] = [1, 2];

/** The X client's drag, as a source for Wayland clients. It lasts from its entry into our window until it leaves or is finished. */
class XSource implements Dragged {
  readonly destroyed = new Signal();
  actions: number = COPY;
  /** Of the X client's last message. It needs that to know which drag a request is for. */
  time = CURRENT_TIME;
  content: DataSource | undefined;
  drag: DragAndDrop | undefined;
  dropped = false;
  #accepted = false;
  #action = 0;

  readonly resource: Dragged['resource'] = {
    sendTarget: (mimeType) => this.#update(mimeType !== null, this.#action),
    sendAction: (action) => this.#update(this.#accepted, action),
    sendDndDropPerformed() {},
    sendDndFinished: () => this.#finish(true),
  };

  constructor(
    private readonly session: XSession,
    readonly window: number,
    private readonly cover: number,
  ) {}

  get mimeTypes(): ReadonlySet<string> {
    return this.content!.mimeTypes;
  }

  readonly send: Dragged['send'] = (mimeType, fd) =>
    this.session.x.serve(() => this.content!.send(mimeType, fd));

  abort(): void {
    this.#finish(false);
  }

  sendStatus(): void {
    const { x } = this.session;
    const action = this.#accepted ? this.#action : 0;
    tell(x, this.window, 'XdndStatus', [
      this.cover,
      WANTS_POSITIONS | (action ? ACCEPTS : 0),
      0,
      0,
      atomOf(x, action),
    ]);
  }

  #update(accepted: boolean, action: number): void {
    const changed = accepted !== this.#accepted || action !== this.#action;
    [this.#accepted, this.#action] = [accepted, action];
    if (changed && !this.dropped) this.sendStatus();
  }

  #finish(taken: boolean): void {
    const { x } = this.session;
    if (this.dropped)
      tell(x, this.window, 'XdndFinished', [this.cover, Number(taken), atomOf(x, taken ? this.#action : 0)]);
    this.dropped = false;
  }
}

export function passOnX11Drags(
  session: XSession,
  fixes: Extensions['fixes'],
  exchange: Exchange,
  scope: Scope,
): void {
  const { x, compositor, server } = session;
  const { seat, scene } = compositor;
  const cover = x.createWindow();
  x.requests.ChangeWindowAttributes(cover, { overrideRedirect: 1 });
  x.setProperty(cover, x.atoms.XdndAware, x.atoms.ATOM, [VERSION]);
  fixes.SelectSelectionInput(cover, x.atoms.XdndSelection, EVERY_CHANGE_OF_OWNER);
  /** Whether an X client has begun a drag since the button went down. */
  let dragging = false;
  let covered = false;
  let source: XSource | undefined;

  function abandon(): void {
    source?.destroyed.emit();
    if (source?.drag) seat.pointer.reenter();
    source = undefined;
  }

  function review(): void {
    const press = dragging ? seat.pointer.press(server.client) : undefined;
    // After the release the cover stays, since the X client may yet look where it has dropped.
    if (dragging && !press) return;
    const wanted = !!press && scene.hit(press.at)?.surface.client !== server.client;
    if (wanted && !covered)
      x.requests.ConfigureWindow(cover, { ...WHOLE_SCREEN, stackMode: StackMode.above });
    if (wanted !== covered) x.requests[wanted ? 'MapWindow' : 'UnmapWindow'](cover);
    covered = wanted;
  }

  function end(): void {
    dragging = false;
    review();
  }

  async function enter(entering: XSource, [, flags = 0, ...first]: readonly number[]): Promise<void> {
    const listed =
      flags & 1
        ? numbersOf(await x.getProperty(entering.window, x.atoms.XdndTypeList, 4 * MAX_TARGETS))
        : first;
    entering.content = await exchange.sourceFor(
      listed.filter((atom) => atom !== NONE),
      () => entering.time,
    );
    if (source === entering) x.serve(() => follow(entering));
  }

  function follow(current: XSource): void {
    const at = seat.pointer.position;
    if (!at || !current.content || (!current.drag && dragsOf(seat).underWay)) return;
    current.drag ??= new DragAndDrop(
      compositor,
      { source: current },
      { at, divert: () => disposable(() => {}) },
    );
    current.drag.motion(at);
  }

  function handle({ wid, message_type: type, data }: XEvent<'ClientMessage'>): void {
    if (wid !== cover || (!covered && type === x.atoms.XdndEnter)) return;
    if (type === x.atoms.XdndEnter) {
      abandon();
      x.contain(enter((source = new XSource(session, data[0]!, cover)), data));
    }
    if (!source || data[0] !== source.window) return;
    if (type === x.atoms.XdndLeave) return abandon();
    if (type === x.atoms.XdndPosition) {
      source.time = data[3]!;
      source.actions = COPY | actionOf(x, data[4]);
      follow(source);
      source.sendStatus();
    }
    if (type !== x.atoms.XdndDrop) return;
    [source.time, source.dropped] = [data[2]!, true];
    if (source.drag) source.drag.end(!seat.focus.locked);
    else source.abort();
    abandon();
    end();
  }

  scope.defer(abandon);
  scope.use(
    seat.pointer.moved.on(() => {
      // The pointer has moved on with no button down, so any drop is over.
      if (dragging && !seat.pointer.press(server.client) && !source) end();
      else review();
    }),
  );
  // An X client cannot keep a drag going beyond its press.
  scope.use(
    seat.pressing.on(() => {
      abandon();
      end();
    }),
  );
  scope.use(
    x.event.on((event, synthetic) => {
      if (event.name === 'ClientMessage') return handle(event);
      if (synthetic || event.name !== 'SelectionOwnerNotify' || event.selection !== x.atoms.XdndSelection)
        return;
      dragging = !x.isInternal(event.owner) && !!seat.pointer.press(server.client);
      if (!dragging) abandon();
      review();
    }),
  );
}
