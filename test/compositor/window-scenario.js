// A display with two clients and two screens, and the operations that window management has to survive.
import { HeadlessScreen } from '../../dist/backend/headless.js';
import { lineOf } from '../../dist/compositor/windows/window.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { BTN_LEFT } from '../support/app.js';
import { startDisplay } from '../support/display.js';

const SCREENS = ['A', 'B'];
const APP_IDS = ['a', 'b', 'c'];
const pick = (list, number) => list[number % list.length];

/** Runs `action` on one of the open windows, if there is any. */
const onWindow = (action) => (world, a, b) => world.open.length > 0 && action(pick(world.open, a), b, world);

/** Each is its weight, and a function of the scenario and two numbers. */
export const OPERATIONS = {
  open: [4, (world, a, b) => world.addWindow(pick(world.apps, a), pick(APP_IDS, b))],
  openDialog: [4, onWindow((parent, b, world) => world.addWindow(parent.app, pick(APP_IDS, b), parent))],
  close: [2, onWindow((window, _, world) => world.removeWindow(window))],
  setParent: [
    3,
    onWindow((window, b, world) => {
      const parent = pick([undefined, ...world.open.filter(({ app }) => app === window.app)], b);
      if (!lineOf(parent?.peer).includes(window.peer)) window.toplevel.setParent(parent?.toplevel ?? null);
    }),
  ],
  setModal: [1, onWindow(({ dialog }, b) => (b % 2 ? dialog.setModal() : dialog.unsetModal()))],
  setAppId: [1, onWindow(({ toplevel }, b) => toplevel.setAppId(pick(APP_IDS, b)))],
  maximize: [1, onWindow(({ toplevel }, b) => (b % 2 ? toplevel.setMaximized() : toplevel.unsetMaximized()))],
  fullscreen: [
    1,
    onWindow(({ toplevel }, b) => (b % 2 ? toplevel.setFullscreen(null) : toplevel.unsetFullscreen())),
  ],
  draw: [2, onWindow(({ surface, offer }, b) => surface.draw(offer.width || 10 + 9 * b, offer.height || 10))],
  minimize: [2, onWindow(({ peer }, b, { desktop }) => desktop.request(peer, { minimized: b % 3 > 0 }))],
  activate: [3, onWindow(({ peer }, _, { desktop }) => desktop.focus(peer, 'controller'))],
  click: [
    2,
    ({ seat: { pointer } }, a, b) => {
      pointer.moveTo({ x: 10 * a, y: 3 * b });
      for (const pressed of [true, false]) pointer.button(BTN_LEFT, pressed);
    },
  ],
  replug: [2, (world, a) => world.toggleScreen(pick(SCREENS, a))],
  setRules: [
    2,
    ({ desktop }, a, b) => {
      const outputs = { a: pick([...SCREENS, 'all', undefined], a), b: pick([...SCREENS, undefined], b) };
      desktop.setRules({ ruleFor: ({ appId }) => ({ output: outputs[appId] }), reserved: new Set() });
    },
  ],
};

export class WindowScenario {
  /** The clients' windows. `peer` is the server's side of each. */
  open = [];
  #screens = new Map();
  #host;

  static async open(layout) {
    const world = new WindowScenario();
    const backend = (host) => {
      world.#host = host;
      for (const name of SCREENS) world.toggleScreen(name);
      return { [Symbol.dispose]: () => world.#screens.forEach(dispose) };
    };
    Object.assign(world, await startDisplay({ layout, backend }));
    world.apps = [await world.join(), await world.join()];
    return world;
  }

  async apply(name, a, b) {
    await OPERATIONS[name][1](this, a, b);
    // The second round brings each client what the other has caused.
    for (const app of [...this.apps, ...this.apps]) await app.roundtrip();
  }

  async addWindow(app, appId, parent) {
    const window = await app.window({
      setUp({ toplevel }) {
        toplevel.setAppId(appId);
        toplevel.setParent(parent?.toplevel ?? null);
      },
    });
    const isPeer = ({ surface }) => surface.client === app.peer && surface.resource.id === window.surface.id;
    const dialog = app.the('xdg_wm_dialog_v1').getXdgDialog(window.toplevel);
    this.open.push(Object.assign(window, { app, dialog, peer: this.desktop.windows.find(isPeer) }));
  }

  removeWindow(window) {
    this.open.splice(this.open.indexOf(window), 1);
    window.toplevel.destroy();
  }

  toggleScreen(name) {
    dispose(this.#screens.get(name));
    if (this.#screens.delete(name)) return;
    const [scope, host] = [new Scope(), this.#host];
    const screen = new HeadlessScreen(name, { width: 60, height: 36, refresh: 240_000 }, host.clock);
    scope.use(host.addScreen(scope.use(screen)));
    this.#screens.set(name, scope);
  }

  close() {
    dispose(this);
  }
}
