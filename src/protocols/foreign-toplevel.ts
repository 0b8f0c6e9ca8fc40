/** zwlr_foreign_toplevel_manager_v1: the list of windows, for task bars and scripts. */
import { dispose, Scope } from '../sys/scope.js';
import { words } from '../wire/codec.js';
import type { WlOutput } from '../wire/generated/wayland.js';
import {
  ZwlrForeignToplevelHandleV1,
  type ZwlrForeignToplevelHandleV1Requests,
  ZwlrForeignToplevelManagerV1,
} from '../wire/generated/wlr-foreign-toplevel-management-unstable-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import type { Output } from '../compositor/output.js';
import type { Desktop } from '../compositor/windows/desktop.js';
import type { Window } from '../compositor/windows/window.js';
import { outputOf, outputResources } from './wl-output.js';

const { State } = ZwlrForeignToplevelHandleV1;

class Handle implements ZwlrForeignToplevelHandleV1Requests {
  /** What the client has been told. */
  #told: { title?: string; appId?: string; states?: string; output?: Output; parent?: Handle } = {};

  constructor(
    readonly resource: ZwlrForeignToplevelHandleV1,
    private readonly window: Window,
    private readonly desktop: Desktop,
  ) {
    resource.implement(this);
  }

  update(parent: Handle | undefined): void {
    const { resource, window } = this;
    const { title, appId } = window;
    const {
      output,
      configuration: { states },
    } = window.decision;
    const flags = [
      ...(states.includes('maximized') ? [State.maximized] : []),
      ...(window.requested.minimized ? [State.minimized] : []),
      ...(states.includes('activated') ? [State.activated] : []),
      ...(states.includes('fullscreen') && resource.version >= 2 ? [State.fullscreen] : []),
    ];
    const told = this.#told;
    this.#told = { title, appId, output, parent, states: String(flags) };
    if (title !== (told.title ?? '')) resource.sendTitle(title);
    if (appId !== (told.appId ?? '')) resource.sendAppId(appId);
    if (output !== told.output) {
      for (const known of this.#resourcesOf(told.output)) resource.sendOutputLeave(known);
      for (const known of this.#resourcesOf(output)) resource.sendOutputEnter(known);
    }
    if (String(flags) !== told.states) resource.sendState(words(flags));
    if (parent !== told.parent) resource.sendParent(parent?.resource ?? null);
    resource.sendDone();
  }

  #resourcesOf(output: Output | undefined): Iterable<WlOutput> {
    return output ? outputResources(output, this.resource.client) : [];
  }

  setMaximized(): void {
    this.desktop.request(this.window, { maximized: true, minimized: false });
  }

  unsetMaximized(): void {
    this.desktop.request(this.window, { maximized: false });
  }

  setMinimized(): void {
    this.desktop.request(this.window, { minimized: true });
  }

  unsetMinimized(): void {
    this.desktop.request(this.window, { minimized: false });
  }

  setFullscreen(output: WlOutput | null): void {
    this.desktop.request(this.window, {
      fullscreen: true,
      minimized: false,
      output: (outputOf(output) ?? this.window.decision.output)?.name,
    });
  }

  unsetFullscreen(): void {
    this.desktop.request(this.window, { fullscreen: false });
  }

  activate(): void {
    this.desktop.activate(this.window);
  }

  close(): void {
    this.window.close();
  }

  /** A hint for animations, of which there are none. */
  setRectangle(_surface: unknown, _x: number, _y: number, width: number, height: number): void {
    if (width < 0 || height < 0)
      throw this.resource.error(
        ZwlrForeignToplevelHandleV1.Error.invalidRectangle,
        `a rectangle cannot be ${width}x${height}`,
      );
  }
}

function serve(manager: ZwlrForeignToplevelManagerV1, { desktop, outputs }: Compositor): void {
  const { client } = manager;
  const handles = new Map<Window, Handle>();

  function list(window: Window): void {
    const resource = client.create(ZwlrForeignToplevelHandleV1, manager.version);
    const handle = new Handle(resource, window, desktop);
    const update = (): void => handle.update(window.parent && handles.get(window.parent));
    const listed = resource.scope.use(new Scope());
    handles.set(window, handle);
    listed.defer(() => handles.delete(window));
    listed.use(window.changed.on(update));
    listed.use(
      outputs.bound.on((output, known) => {
        if (output !== window.decision.output || known.client !== client) return;
        resource.sendOutputEnter(known);
        resource.sendDone();
      }),
    );
    listed.use(
      window.unmapped.on(() => {
        resource.sendClosed();
        resource.makeInert();
        dispose(listed);
      }),
    );
    manager.sendToplevel(resource);
    update();
  }

  manager.scope.use(client.reserve('subscriptions'));
  manager.implement({ stop: () => manager.sendFinished() }).scope.use(desktop.mapped.on(list));
  // Dialogs are in front of their parents, so a parent always has its handle first.
  desktop.windows.forEach(list);
}

export function offerForeignToplevels(compositor: Compositor): void {
  compositor.server.addGlobal(ZwlrForeignToplevelManagerV1, 3, 'window-list', (manager) =>
    serve(manager, compositor),
  );
}
