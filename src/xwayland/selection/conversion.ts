/** ICCCM's way to pass a selection's content: in a property of the reader's window, and in pieces (INCR) if it is large. */
import { dispose } from '../../sys/scope.js';
import type { XConnection } from '../x11/connection.js';
import {
  CLIENT_WINDOW_EVENTS,
  CURRENT_TIME,
  EventMask,
  NONE,
  type SelectionRequest,
  type XEvent,
} from '../x11/protocol.js';
import type { Transfer } from './transfer.js';

/** Well within the largest request. */
const PIECE = 64 << 10;
const [NEW_VALUE, DELETED] = [0, 1];

function propertyIs(state: number, window: number, atom: number): (event: XEvent) => boolean {
  return (event) =>
    event.name === 'PropertyNotify' && event.wid === window && event.atom === atom && event.state === state;
}

/** Asks the X client that owns `selection` for its content. If it refuses, nothing is yielded. */
export async function* receiveSelection(
  x: XConnection,
  transfer: Transfer,
  selection: number,
  target: number,
  time = CURRENT_TIME,
): AsyncGenerator<Buffer> {
  const window = x.createWindow(EventMask.propertyChange);
  transfer.scope.defer(() => x.destroyWindow(window));
  const answer = transfer.expect((event) => event.name === 'SelectionNotify' && event.requestor === window);
  x.requests.ConvertSelection(window, selection, target, selection, time);
  await answer();
  const written = transfer.expect(propertyIs(NEW_VALUE, window, selection));

  let inPieces = false;
  for (let offset = 0; ;) {
    const property = await transfer.wait(x.getProperty(window, selection, PIECE, { offset, remove: true }));
    if (!property || (offset === 0 && property.data.length === 0 && property.type !== x.atoms.INCR)) return;
    if (property.type === x.atoms.INCR) inPieces = true;
    else yield property.data;
    offset = property.bytesAfter > 0 ? offset + PIECE : 0;
    if (offset > 0) continue;
    if (!inPieces) return;
    await written();
  }
}

/** Tells the reader that the property is written, or that there will be none. */
export function notify(x: XConnection, request: SelectionRequest, granted: boolean): void {
  const { time, requestor, selection, target } = request;
  const property = granted ? request.property : NONE;
  x.requests.SendEvent(requestor, 0, 0, {
    name: 'SelectionNotify',
    time,
    requestor,
    selection,
    target,
    property,
  });
}

/** Answers an X client's request with `chunks`. */
export async function sendSelection(
  x: XConnection,
  transfer: Transfer,
  request: SelectionRequest,
  type: number,
  chunks: AsyncIterable<Buffer>,
): Promise<void> {
  const { requestor, property } = request;
  let answered = false;
  transfer.scope.defer(() => answered || notify(x, request, false));
  // Some owners, such as wl-copy, serve nobody else until this reader is done.
  transfer.scope.use(
    x.event.on((event) => event.name === 'DestroyNotify' && event.wid === requestor && dispose(transfer)),
  );
  function answer(type: number, data: Buffer | number[]): void {
    x.setProperty(requestor, property, type, data);
    notify(x, request, (answered = true));
  }

  let taken: (() => Promise<unknown>) | undefined;
  let rest = Buffer.alloc(0);
  async function sendPiece(): Promise<number> {
    if (!taken) {
      x.requests.ChangeWindowAttributes(requestor, { eventMask: CLIENT_WINDOW_EVENTS });
      taken = transfer.expect(propertyIs(DELETED, requestor, property));
      answer(x.atoms.INCR, [rest.length]);
    }
    await taken();
    const piece = rest.subarray(0, PIECE);
    rest = rest.subarray(PIECE);
    x.setProperty(requestor, property, type, piece);
    return piece.length;
  }

  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    while (rest.length > PIECE) await sendPiece();
  }
  if (!answered) return answer(type, rest);
  // An empty piece is the end.
  while ((await sendPiece()) > 0);
}
