// A display under a config, in the test's own process.
import { HeadlessScreen } from '../../dist/backend/headless.js';
import { parseConfig } from '../../dist/policy/config.js';
import { unwrap } from '../../dist/sys/errors.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { openDisplay } from '../support/display.js';

const configOf = (toml) => unwrap(parseConfig(Buffer.from(toml), 'kiosk.toml', process.getuid()));

/** `screens` maps each name to its size. `host` is what a backend is given. Other options go to `openDisplay`. */
export async function openKiosk(t, toml, { screens = { A: [200, 100], B: [120, 120] }, ...options } = {}) {
  const plugged = new Map();
  let host;
  function plug(name, [width, height] = screens[name]) {
    const scope = new Scope();
    scope.use(
      host.addScreen(scope.use(new HeadlessScreen(name, { width, height, refresh: 240_000 }, host.clock))),
    );
    plugged.set(name, scope);
  }
  function backend(given) {
    host = given;
    for (const name of Object.keys(screens)) plug(name);
    return { [Symbol.dispose]: () => plugged.forEach(dispose) };
  }
  const world = await openDisplay(t, { backend, config: configOf(toml), ...options });
  const output = (name) => [...world.outputs.connected].find((one) => one.name === name);
  return {
    ...world,
    ...{ host, plug, output },
    unplug: (name) => dispose(plugged.get(name)),
    reload: (text) => world.display.reload(configOf(text)),
    /** The colour in the middle of each enabled output. */
    async middles() {
      const shots = await Promise.all(world.outputs.enabled.map((one) => world.shot(one)));
      const middle = ({ at, width, height }) => at(width >> 1, height >> 1);
      return Object.fromEntries(world.outputs.enabled.map(({ name }, index) => [name, middle(shots[index])]));
    },
  };
}

/** A [[start]] whose window has that app id. */
export const terminal = (name, keys = '') =>
  `[[start]]\nname = "${name}"\ncommand = ["foot", "--app-id=${name}", "sleep", "infinity"]\n${keys}\n`;
