/** zwlr_foreign_toplevel_manager_v1: the list of windows, for task bars and scripts. */
import type { Compositor } from '../compositor/compositor.js';
import type { Output } from '../compositor/output.js';
import type { Desktop } from '../compositor/windows/desktop.js';
import { type ListedWindow, WindowList } from '../compositor/windows/window-list.js';
import { fullscreenOn, type RequestedState, type Window } from '../compositor/windows/window.js';
import { dispose, Scope } from '../sys/scope.js';
import { words } from '../wire/codec.js';
import type { WlOutput } from '../wire/generated/wayland.js';
import {
  ZwlrForeignToplevelHandleV1,
  ZwlrForeignToplevelManagerV1,
} from '../wire/generated/wlr-foreign-toplevel-management-unstable-v1.js';
import { outputOf, outputResources } from './wl-output.js';

const { State, Error: Code } = ZwlrForeignToplevelHandleV1;

/** What a client has been told of a window. */
type Told = { title: string; appId: string; states?: string; outputs: readonly Output[]; parent?: Window };

class Handle {
  #told: Told = { title: '', appId: '', outputs: [] };

  constructor(
    readonly resource: ZwlrForeignToplevelHandleV1,
    private readonly window: Window,
    desktop: Desktop,
  ) {
    const request = (changes: Partial<RequestedState>): void => desktop.request(window, changes);
    resource.implement({
      setMaximized: () => request({ maximized: true, minimized: false }),
      unsetMaximized: () => request({ maximized: false }),
      setMinimized: () => request({ minimized: true }),
      unsetMinimized: () => request({ minimized: false }),
      setFullscreen: (output) => request({ ...fullscreenOn(outputOf(output), window), minimized: false }),
      unsetFullscreen: () => request({ fullscreen: false }),
      activate: () => desktop.focus(window, 'controller'),
      close: () => window.close(),
      // It is a hint for animations, of which there are none.
      setRectangle(_surface, _x, _y, width, height) {
        if (width < 0 || height < 0)
          throw resource.error(Code.invalidRectangle, `a rectangle cannot be ${width}x${height}`);
      },
    });
  }

  /** `shownOn` is empty for a hidden window, which task bars go on listing on the output that it will return to. */
  update(shownOn: readonly Output[], parentHandle: Handle | undefined): void {
    const { resource, window } = this;
    const { title, appId, parent } = window;
    const [{ output }, { states }] = [window.decision, window.decision.configuration];
    const outputs = shownOn.length > 0 || !output ? shownOn : [output];
    const flags = [
      ...(states.includes('maximized') ? [State.maximized] : []),
      ...(window.requested.minimized ? [State.minimized] : []),
      ...(states.includes('activated') ? [State.activated] : []),
      ...(states.includes('fullscreen') && resource.version >= 2 ? [State.fullscreen] : []),
    ];
    const told = this.#told;
    this.#told = { title, appId, outputs, parent, states: String(flags) };
    const events: (() => void)[] = [];
    if (title !== told.title) events.push(() => resource.sendTitle(title));
    if (appId !== told.appId) events.push(() => resource.sendAppId(appId));
    for (const known of this.#resourcesOf(told.outputs, outputs))
      events.push(() => resource.sendOutputLeave(known));
    for (const known of this.#resourcesOf(outputs, told.outputs))
      events.push(() => resource.sendOutputEnter(known));
    if (String(flags) !== told.states) events.push(() => resource.sendState(words(flags)));
    if (parent !== told.parent) events.push(() => resource.sendParent(parentHandle?.resource ?? null));
    for (const send of events) send();
    if (events.length > 0) resource.sendDone();
  }

  #resourcesOf(outputs: readonly Output[], except: readonly Output[]): WlOutput[] {
    return outputs.flatMap((output) =>
      except.includes(output) ? [] : [...outputResources(output, this.resource.client)],
    );
  }

  /** The client has bound an output after it was told of the window. */
  outputBound(output: Output, known: WlOutput): void {
    if (known.client !== this.resource.client || !this.#told.outputs.includes(output)) return;
    this.resource.sendOutputEnter(known);
    this.resource.sendDone();
  }
}

function serve(manager: ZwlrForeignToplevelManagerV1, windows: WindowList, compositor: Compositor): void {
  const { desktop, outputs, pacing } = compositor;
  const { client } = manager;
  const handles = new WeakMap<Window, Handle>();

  function list({ window, changed, closed, mapped }: ListedWindow): void {
    if (!mapped || !manager.alive) return;
    const resource = client.create(ZwlrForeignToplevelHandleV1, manager.version);
    const handle = new Handle(resource, window, desktop);
    const update = (): void => {
      if (!listed.disposed)
        handle.update(pacing.outputsOf(window.surface), window.parent && handles.get(window.parent));
    };
    const listed = resource.scope.use(new Scope());
    handles.set(window, handle);
    listed.use(changed.on(() => client.tell(update)));
    listed.use(outputs.bound.on((output, known) => handle.outputBound(output, known)));
    // Behind the lock, `closed` comes later.
    resource.scope.use(window.unmapped.on(() => resource.makeInert()));
    listed.use(
      closed.on(() => {
        resource.sendClosed();
        dispose(listed);
      }),
    );
    manager.sendToplevel(resource);
    update();
  }

  manager
    .implement({ stop: () => manager.sendFinished() })
    .scope.use(windows.follow((entry) => client.tell(() => list(entry))));
}

export function offerForeignToplevels(compositor: Compositor): void {
  const windows = new WindowList(compositor);
  compositor.server.addGlobal(ZwlrForeignToplevelManagerV1, 3, 'window-list', (manager) =>
    serve(manager, windows, compositor),
  );
}
