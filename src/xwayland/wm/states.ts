/** A window's state as ICCCM and EWMH spell it, in both directions. */
import type { Edges } from '../../compositor/windows/interactive.js';
import type { RequestedState, ToplevelState } from '../../compositor/windows/window.js';
import type { XConnection } from '../x11/connection.js';
import { NONE } from '../x11/protocol.js';

const [WITHDRAWN, NORMAL] = [0, 1];
export const ICONIC = 3;

type Requestable = 'maximized' | 'fullscreen' | 'modal';

/** The states that `listed` names, each with the value that `value` gives it. */
export function requestedStates(
  { atoms }: XConnection,
  listed: readonly number[],
  value: (state: Requestable) => boolean,
): Partial<RequestedState> {
  const maximized = [atoms._NET_WM_STATE_MAXIMIZED_HORZ, atoms._NET_WM_STATE_MAXIMIZED_VERT];
  return {
    ...(maximized.some((atom) => listed.includes(atom)) && { maximized: value('maximized') }),
    ...(listed.includes(atoms._NET_WM_STATE_FULLSCREEN) && { fullscreen: value('fullscreen') }),
    ...(listed.includes(atoms._NET_WM_STATE_MODAL) && { modal: value('modal') }),
  };
}

/** What _NET_WM_STATE is to hold. */
export function stateAtoms(
  { atoms }: XConnection,
  states: readonly ToplevelState[],
  { minimized, modal }: RequestedState,
): number[] {
  const spelled: Record<ToplevelState, number[]> = {
    maximized: [atoms._NET_WM_STATE_MAXIMIZED_HORZ, atoms._NET_WM_STATE_MAXIMIZED_VERT],
    fullscreen: [atoms._NET_WM_STATE_FULLSCREEN],
    activated: [atoms._NET_WM_STATE_FOCUSED],
    resizing: [],
  };
  return [
    ...states.flatMap((state) => spelled[state]),
    ...(minimized ? [atoms._NET_WM_STATE_HIDDEN] : []),
    ...(modal ? [atoms._NET_WM_STATE_MODAL] : []),
  ];
}

export function writeState(x: XConnection, window: number, states: readonly number[]): void {
  const { WM_STATE, _NET_WM_STATE, _NET_WM_STATE_HIDDEN, ATOM } = x.atoms;
  x.setProperty(window, WM_STATE, WM_STATE, [states.includes(_NET_WM_STATE_HIDDEN) ? ICONIC : NORMAL, NONE]);
  x.setProperty(window, _NET_WM_STATE, ATOM, states);
}

/** Tells the client that we have let go of the window, so that it may map it again. */
export function withdraw(x: XConnection, window: number): void {
  x.requests.DeleteProperty(window, x.atoms._NET_WM_STATE);
  x.setProperty(window, x.atoms.WM_STATE, x.atoms.WM_STATE, [WITHDRAWN, NONE]);
}

/** _NET_WM_MOVERESIZE numbers the corners and edges clockwise from the top left. The next number is a move. */
export const MOVE = 8;

export function edgesOf(direction: number): Edges {
  return {
    top: direction <= 2,
    right: direction >= 2 && direction <= 4,
    bottom: direction >= 4 && direction <= 6,
    left: direction >= 6 || direction === 0,
  };
}
