/** xdg_wm_dialog_v1: marks a dialog as modal, so that it keeps the keyboard when the user turns to its parent. */
import { type XdgDialogV1, XdgWmDialogV1 } from '../wire/generated/xdg-dialog-v1.js';
import type { Compositor } from '../compositor/compositor.js';
import { Toplevel } from './xdg-shell/toplevel.js';

export function offerDialogs({ server, desktop }: Compositor): void {
  const dialogs = new WeakMap<Toplevel, XdgDialogV1>();
  server.addGlobal(XdgWmDialogV1, 1, 'everyone', (manager) =>
    manager.implement({
      getXdgDialog(resource, toplevelResource) {
        const toplevel = toplevelResource.owner(Toplevel);
        if (!toplevel) return;
        if (dialogs.get(toplevel)?.alive)
          throw manager.error(XdgWmDialogV1.Error.alreadyUsed, 'the toplevel has a dialog object already');
        dialogs.set(toplevel, resource);

        const setModal = (modal: boolean): void => {
          desktop.request(toplevel, { modal });
          if (modal && toplevel.parent && toplevel.parent === desktop.active)
            desktop.focus(toplevel, 'client');
        };
        resource.implement({
          setModal: () => setModal(true),
          unsetModal: () => setModal(false),
          destroy: () => setModal(false),
        });
      },
    }),
  );
}
