/** Shares a card's CRTCs out among its connectors, each of which can be driven by only some of them. */
import { dispose } from '../../sys/scope.js';
import type { Connector } from './connector.js';
import type { CardContext } from './hardware.js';
import type { Pipe } from './pipe.js';
import { DrmScreen } from './screen.js';

/**
 * Finds a pipe for as many connectors as can have one, the earlier ones first. A connector stays on its `current`
 * CRTC, so that its picture need not blink, unless that would leave another dark.
 */
export function assignPipes(
  connectors: readonly Connector[],
  pipes: readonly Pipe[],
  current: (connector: Connector) => number,
): Map<Connector, Pipe> {
  const owners = new Map<Pipe, Connector>();
  function place(connector: Connector, tried: Set<Pipe>): boolean {
    const rank = (pipe: Pipe): number => (owners.has(pipe) ? 2 : pipe.crtc.id === current(connector) ? 0 : 1);
    for (const pipe of pipes
      .filter(({ bit }) => bit & connector.possibleCrtcs)
      .sort((a, b) => rank(a) - rank(b))) {
      if (tried.has(pipe)) continue;
      const owner = owners.get(pipe);
      if (owner && !place(owner, tried.add(pipe))) continue;
      owners.set(pipe, connector);
      return true;
    }
    return false;
  }
  for (const connector of connectors) place(connector, new Set());
  return new Map([...owners].map(([pipe, connector]) => [connector, pipe]));
}

/** A screen on the first of `pipes` that can show the preferred mode, or else on the very first. CRTCs differ in speed. */
export function screenOn(
  context: CardContext,
  connector: Connector,
  pipes: readonly [Pipe, ...Pipe[]],
): DrmScreen {
  for (const pipe of pipes.length > 1 ? pipes : []) {
    const screen = new DrmScreen(context, connector, pipe);
    if (screen.test({ ...screen.state, on: true }).ok) return screen;
    dispose(screen);
  }
  return new DrmScreen(context, connector, pipes[0]);
}
