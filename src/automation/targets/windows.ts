/** Finding windows, panels, lock screens and their popups. */
import type { Compositor } from '../../compositor/compositor.js';
import type { Output } from '../../compositor/output.js';
import type { ShellSurface } from '../../compositor/shell-surface.js';
import { Surface } from '../../compositor/surface.js';
import type { Layer, View } from '../../compositor/view.js';
import type { Window } from '../../compositor/windows/window.js';
import { positionOf, type Rect, rectOf } from '../../graphics/geometry.js';
import { show } from '../../sys/options.js';
import type { Value } from '../api/schema.js';
import type { WINDOW_INFO } from '../api/values.js';

const PANEL_LAYERS: readonly Layer[] = ['background', 'bottom', 'top', 'overlay'];

/** A window, a panel, a lock screen, or a popup of one of them. */
export interface Pane {
  /** Unset for panels and lock screens. */
  readonly window?: Window;
  readonly view: View;
  readonly shell: Pick<ShellSurface, 'geometry' | 'ready'>;
}

/** Back to front. */
export function findWindows({ desktop }: Compositor): Pane[] {
  return desktop.windows.map((window) => ({ window, view: window.view, shell: window }));
}

function findInLayers({ scene }: Compositor, layers: readonly Layer[]): Pane[] {
  return scene.nodes.flatMap(({ view, content }) =>
    content === view.content && layers.includes(view.place as Layer)
      ? { view, shell: { geometry: rectOf(content.size), ready: true } }
      : [],
  );
}

/** Every layer-shell surface that is shown: bars, wallpapers, launchers and notifications. */
export function findPanels(compositor: Compositor): Pane[] {
  return findInLayers(compositor, PANEL_LAYERS);
}

export function findLockScreens(compositor: Compositor): Pane[] {
  return findInLayers(compositor, ['lock']);
}

export function findPopups({ window, view: parent }: Pane): Pane[] {
  return [...parent.children].flatMap((view) => {
    const shell = view.content instanceof Surface && view.content.shell;
    return shell ? { window, view, shell } : [];
  });
}

/** It and all that is open on it, each popup after its parent. */
export function withPopups(pane: Pane): Pane[] {
  return [pane, ...findPopups(pane).flatMap(withPopups)];
}

export function surfaceOf({ view }: Pane): Surface {
  return view.content as Surface;
}

export function pidOf(pane: Pane): number {
  return pane.window?.pid ?? surfaceOf(pane).client.access.credentials.pid;
}

/** Where it is, in global coordinates. */
export function placeOf({ view, shell }: Pane): Rect {
  return view.toGlobal.rect(rectOf(shell.geometry));
}

/** A popup can lie on another output than its window. */
export function outputOf({ pacing }: Compositor, pane: Pane): Output | undefined {
  return pacing.outputsOf(surfaceOf(pane))[0] ?? pane.window?.decision.output;
}

/** Whether the keyboard is with its window, panel or lock screen, or with any popup of that. */
export function hasKeyboard({ seat: { focus }, scene }: Compositor, { view }: Pane): boolean {
  return !!focus.surface && scene.nodeOf(focus.surface)?.view.root === view.root;
}

export function infoOf(compositor: Compositor, pane: Pane): Value<typeof WINDOW_INFO> {
  const { window, view, shell } = pane;
  const states = window?.decision.configuration.states ?? [];
  return {
    appId: window?.appId ?? view.root.namespace,
    title: window?.title ?? '',
    pid: pidOf(pane),
    ...rectOf(shell.geometry, positionOf(placeOf(pane))),
    output: outputOf(compositor, pane)?.name ?? null,
    focused: window ? states.includes('activated') : hasKeyboard(compositor, pane),
    maximized: states.includes('maximized'),
    fullscreen: states.includes('fullscreen'),
  };
}

/** Lines for the message of a failure. */
export function describeWindows(compositor: Compositor): string[] {
  const describe = (pane: Pane): string => {
    const { appId, title, pid, x, y, width, height, focused } = infoOf(compositor, pane);
    const notes = `${focused ? ', focused' : ''}${findPopups(pane).length > 0 ? ', with a popup' : ''}`;
    const name = show(pane.window ? { appId, title } : { namespace: appId });
    return `  ${name} of pid ${pid}, ${width}x${height} at ${x},${y}${notes}`;
  };
  const [windows, panels] = [findWindows(compositor).map(describe), findPanels(compositor).map(describe)];
  return [
    ...(windows.length > 0 ? ['Windows:', ...windows] : ['There are no windows.']),
    ...(panels.length > 0 ? ['Panels:', ...panels] : []),
    ...(compositor.scene.locked ? ['The session is locked.'] : []),
  ];
}
