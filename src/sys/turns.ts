/**
 * Spreads long work that belongs to no one client, such as composing, over the turns of the event loop. One caller goes
 * on in each turn, so many cannot hold it up together.
 */

const waiting: (() => void)[] = [];
/** Whether this turn is spoken for. */
let taken = false;

/** Resolves after the loop has looked at its sockets. */
export function nextTurn(): Promise<void> {
  if (!taken) take();
  return new Promise((resolve) => waiting.push(resolve));
}

/** Like `nextTurn`, but resolves at once if nobody has had this turn. */
export function freeTurn(): Promise<void> {
  return taken ? nextTurn() : Promise.resolve(take());
}

function take(): void {
  taken = true;
  setImmediate(passOn);
}

function passOn(): void {
  taken = false;
  const next = waiting.shift();
  if (!next) return;
  take();
  next();
}
