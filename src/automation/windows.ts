/** Finding windows and popups, and telling whether they are ready. */
import type { Compositor } from '../compositor/compositor.js';
import type { Output } from '../compositor/output.js';
import type { Window } from '../compositor/windows/window.js';
import type { ShellSurface } from '../compositor/shell-surface.js';
import { Surface } from '../compositor/surface.js';
import type { View } from '../compositor/view.js';
import { ORIGIN, type Rect, rectOf, scaled } from '../graphics/geometry.js';
import { show } from '../sys/options.js';
import { matches } from './checks.js';
import type { Program } from './program.js';

/** A string must be the whole text; a RegExp may match any part. */
export interface WindowQuery {
  readonly appId?: string | RegExp;
  readonly title?: string | RegExp;
  /** A program from `spawn`, with all that it has started, or one pid. */
  readonly process?: Program | number;
}

/** The position is in global coordinates. All four numbers are logical pixels, and leave out shadows. */
export interface WindowInfo {
  readonly appId: string;
  readonly title: string;
  readonly pid: number;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly output: string | null;
  readonly focused: boolean;
  readonly maximized: boolean;
  readonly fullscreen: boolean;
}

/** @internal A window, or one of its popups. */
export interface Target {
  readonly window: Window;
  readonly view: View;
  readonly shell: ShellSurface;
}

/** @internal */
export function findWindows({ desktop }: Compositor, { appId, title, process }: WindowQuery): Target[] {
  const owns = (window: Window): boolean =>
    typeof process === 'object'
      ? process.run.clients.has(window.surface.client)
      : process === undefined || process === window.pid;
  return desktop.windows
    .filter((window) => matches(window.appId, appId) && matches(window.title, title) && owns(window))
    .map((window) => ({ window, view: window.view, shell: window }));
}

/** @internal */
export function findPopups({ window, view: parent }: Target): Target[] {
  return [...parent.children].flatMap((view) => {
    const shell = view.content instanceof Surface && view.content.shell;
    return shell ? { window, view, shell } : [];
  });
}

/** @internal Where it is, in global coordinates. */
export function placeOf({ view, shell }: Target): Rect {
  return rectOf(scaled(shell.geometry, view.root.pose.zoom), view.toGlobal(ORIGIN));
}

/** @internal A popup can lie on another output than its window. */
export function outputOf({ pacing }: Compositor, { window, view }: Target): Output | undefined {
  return pacing.outputsOf(view.content as Surface)[0] ?? window.decision.output;
}

/** @internal */
export function infoOf(compositor: Compositor, target: Target): WindowInfo {
  const { window, shell } = target;
  const { states } = window.decision.configuration;
  return {
    appId: window.appId,
    title: window.title,
    pid: window.pid,
    ...rectOf(shell.geometry, placeOf(target)),
    output: outputOf(compositor, target)?.name ?? null,
    focused: states.includes('activated'),
    maximized: states.includes('maximized'),
    fullscreen: states.includes('fullscreen'),
  };
}

/** @internal Back to front. */
export function listWindows(compositor: Compositor): WindowInfo[] {
  return findWindows(compositor, {}).map((target) => infoOf(compositor, target));
}

/** @internal Lines for the message of a failure. */
export function describeWindows(compositor: Compositor): string[] {
  const lines = findWindows(compositor, {}).map((target) => {
    const { appId, title, pid, x, y, width, height, focused } = infoOf(compositor, target);
    const notes = `${focused ? ', focused' : ''}${findPopups(target).length > 0 ? ', with a popup' : ''}`;
    return `  ${show({ appId, title })} of pid ${pid}, ${width}x${height} at ${x},${y}${notes}`;
  });
  return lines.length > 0 ? ['Windows:', ...lines] : ['There are no windows.'];
}
