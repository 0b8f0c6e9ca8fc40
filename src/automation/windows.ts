/** Finding windows and popups, and telling whether they are ready. */
import type { Compositor } from '../compositor/compositor.js';
import type { Output } from '../compositor/output.js';
import type { Window } from '../compositor/windows/window.js';
import { ShellSurface } from '../protocols/xdg-shell/surface.js';
import { Surface } from '../compositor/surface.js';
import type { View } from '../compositor/view.js';
import { NO_SIZE, ORIGIN, type Rect, rectOf, sameSize, scaled } from '../graphics/geometry.js';
import { matches, show } from './checks.js';
import type { Program } from './program.js';

/** A string must be the whole text; a RegExp may match any part. */
export interface WindowQuery {
  readonly appId?: string | RegExp;
  readonly title?: string | RegExp;
  /** A program from `spawn`, with all that it has started, or one pid. */
  readonly process?: Program | number;
}

/** The position is in the layout of outputs. All four numbers are logical pixels, and leave out shadows. */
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
export function shellOf(surface: Surface | undefined): ShellSurface | undefined {
  const player = surface?.root.role?.player;
  return player instanceof ShellSurface ? player : undefined;
}

/** @internal */
export function findWindows({ desktop }: Compositor, { appId, title, process }: WindowQuery): Target[] {
  const owns = (window: Window): boolean =>
    typeof process === 'object'
      ? process.run.clients.has(window.surface.client)
      : process === undefined || process === pidOf(window);
  return desktop.windows
    .filter((window) => matches(window.appId, appId) && matches(window.title, title) && owns(window))
    .map((window) => ({ window, view: window.view, shell: shellOf(window.surface)! }));
}

/** @internal */
export function findPopups({ window, view: parent }: Target): Target[] {
  return [...parent.children].flatMap((view) => {
    const shell = view.content instanceof Surface && shellOf(view.content);
    return shell ? { window, view, shell } : [];
  });
}

/** @internal Whether it has drawn what it was last asked for. Not every client draws again for a mere change of state. */
export function isConfigured({ shell: { configures } }: Target): boolean {
  const { settled, answered, current = NO_SIZE, acknowledged = NO_SIZE } = configures;
  return settled || (answered && sameSize(current, acknowledged));
}

/** @internal Where it is in the layout. */
export function placeOf({ view, shell }: Target): Rect {
  return rectOf(scaled(shell.geometry, view.root.pose.zoom), view.toLayout(ORIGIN));
}

/** @internal A popup can lie on another output than its window. */
export function outputOf({ pacing }: Compositor, { window, shell }: Target): Output | undefined {
  return pacing.outputsOf(shell.surface)[0] ?? window.output;
}

function pidOf(window: Window): number {
  return window.surface.client.access.credentials.pid;
}

/** @internal */
export function infoOf(compositor: Compositor, target: Target): WindowInfo {
  const { window, shell } = target;
  const { states } = window.configuration;
  return {
    appId: window.appId,
    title: window.title,
    pid: pidOf(window),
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
