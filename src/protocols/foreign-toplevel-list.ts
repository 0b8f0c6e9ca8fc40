/** ext_foreign_toplevel_list_v1: the windows' names, and handles by which other protocols refer to them. */
import type { Compositor } from '../compositor/compositor.js';
import { type ListedWindow, WindowList } from '../compositor/windows/window-list.js';
import { dispose, Slot } from '../sys/scope.js';
import {
  ExtForeignToplevelHandleV1,
  ExtForeignToplevelListV1,
} from '../wire/generated/ext-foreign-toplevel-list-v1.js';

function announce(list: ExtForeignToplevelListV1, entry: ListedWindow): void {
  if (!entry.mapped) return;
  const handle = list.client.create(ExtForeignToplevelHandleV1, list.version).implement({}, entry);
  let told: { title: string; appId: string } | undefined;

  function update(): void {
    const [before, { title, appId }] = [told, entry.window];
    if (!entry.mapped || (title === before?.title && appId === before.appId)) return;
    told = { title, appId };
    if (title !== before?.title) handle.sendTitle(title);
    if (appId !== before?.appId) handle.sendAppId(appId);
    handle.sendDone();
  }

  handle.scope.use(entry.changed.on(() => list.client.tell(update)));
  handle.scope.use(
    entry.closed.on(() => {
      handle.sendClosed();
      handle.makeInert();
    }),
  );
  list.sendToplevel(handle);
  handle.sendIdentifier(entry.identifier);
  update();
}

export function offerForeignToplevelList(compositor: Compositor): void {
  const windows = new WindowList(compositor);
  compositor.server.addGlobal(ExtForeignToplevelListV1, 1, 'window-list', (list) => {
    const following = list.scope.use(new Slot());
    list.implement({
      stop() {
        if (following.value) list.sendFinished();
        dispose(following);
      },
    });
    following.set(windows.follow((entry) => list.client.tell(() => list.alive && announce(list, entry))));
  });
}
