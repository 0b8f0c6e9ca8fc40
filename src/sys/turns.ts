/** Spreads long work that belongs to no one client, such as composing, over the turns of the event loop. */

const waiting: (() => void)[] = [];

/** Resolves after the loop has looked at its sockets. One caller goes on in each turn, so many cannot hold it up together. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (waiting.push(resolve) === 1) setImmediate(giveTurn);
  });
}

function giveTurn(): void {
  waiting.shift()!();
  if (waiting.length > 0) setImmediate(giveTurn);
}
