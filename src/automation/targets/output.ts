/** An output, as a test sees it: something to look at, and to change under the programs that run on it. */
import type { OutputSettings } from '../../compositor/outputs.js';
import type { Transform } from '../../graphics/geometry.js';
import type { Mode } from '../../graphics/screen.js';
import { unwrap } from '../../sys/errors.js';
import { oneOf, show } from '../../sys/options.js';
import { dispose } from '../../sys/scope.js';
import { parseSize } from '../../sys/size.js';
import { TRANSFORMS } from '../../sys/transforms.js';
import { OUTPUT } from '../api/calls.js';
import type { Value } from '../api/schema.js';
import type * as is from '../api/values.js';
import { check, invalid } from '../checks.js';
import type { Pictured } from '../pictures/pictures.js';
import type { Subject } from '../pictures/shot.js';
import { type CallContext, NotYet } from '../server/call-context.js';
import type { Driver } from '../server/driver.js';
import { implement, type Methods } from '../server/method.js';

const DEFAULT_MODE: Mode = { width: 1280, height: 720, refresh: 60_000 };

/** What `options` leaves out of the mode is as in `base`. */
export function settingsOf(
  options: Value<typeof is.OUTPUT>,
  base = DEFAULT_MODE,
): OutputSettings & { mode: Mode } {
  const { size, scale, refresh = base.refresh / 1000, transform } = options;
  const mode = { ...base, ...(size && parseSize(size)), refresh: Math.round(refresh * 1000) };
  return { mode, scale, transform: transform ? (TRANSFORMS.indexOf(transform) as Transform) : undefined };
}

/** Returns the name of an output that is there: that one, or else the first. */
export function checkOutput({ display }: Driver, name: unknown): string {
  const names = display.compositor.outputs.enabled.map((output) => output.name);
  name ??= names[0];
  if (name === undefined) throw invalid('The display has no output.');
  return check('The output', name, oneOf(names));
}

/** Waits until every window has made up its mind about a change of outputs. */
export async function windowsFollow(driver: Driver, call: CallContext): Promise<void> {
  const { scene, outputs, desktop } = driver.display.compositor;
  scene.settle();
  const shown = (): typeof desktop.windows => desktop.windows.filter(({ view }) => view.place);
  // With no output there are no frames, and a program may be waiting for one.
  if (driver.stepped || !outputs.first) return;
  for (const { surface } of shown()) await driver.roundTrip(call, surface);
  await call.until(
    'the windows to follow',
    () => shown().every(({ ready }) => ready) || new NotYet('one has not drawn its new size'),
  );
}

/** The output of that name. Without a name, it is the display as a whole, which shows its first output. */
export class OutputLocator implements Pictured {
  readonly label: string;

  constructor(
    readonly driver: Driver,
    readonly name?: string,
  ) {
    this.label = name === undefined ? 'display' : `output(${show(name)})`;
  }

  subject(): Subject | NotYet {
    const { enabled } = this.driver.display.compositor.outputs;
    const output = enabled.find(({ name }) => name === (this.name ?? name));
    if (output) return { output, rect: output.rect, zoom: 1 };
    const names = enabled.map(({ name }) => name).join(', ');
    return new NotYet(`there is ${names ? `only ${names}` : 'no output'}`);
  }
}

export const OUTPUT_METHODS: Methods<OutputLocator> = implement(OUTPUT, {
  configure: async (locator, options, call) => {
    await call.acting();
    const subject = locator.subject();
    if (subject instanceof NotYet) throw invalid(`${locator.name} is gone: ${subject.reason}.`);
    const { output } = subject;
    const { outputs } = locator.driver.display.compositor;
    unwrap(outputs.configure(output, settingsOf(options, output.screen.state.mode)));
    await windowsFollow(locator.driver, call);
  },

  remove: async ({ driver, name }, _params, call) => {
    const plug = driver.screens.plugs.get(name!);
    if (!plug)
      throw invalid(`${checkOutput(driver, name)} belongs to the display's backend, and cannot be removed.`);
    await call.acting();
    dispose(plug);
    await windowsFollow(driver, call);
  },
});
