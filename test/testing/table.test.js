// The table of automation calls, and the clients and pages that come from it.
import { execFileSync } from 'node:child_process';
import t from 'tap';
import { optionsOf } from '../../dist/automation/api/schema.js';
import { CALLS, SELECTORS } from '../../dist/automation/api/calls.js';
import { CTL_VERBS } from '../../dist/cli/ctl/table.js';
import { describeCommands } from '../../dist/cli/main.js';
import { packagePath } from '../../dist/sys/package.js';
import { launchDisplay } from '../../dist/testing/index.js';

const offered = CALLS.filter(({ library, kind }) => library !== 'internal' && kind !== 'assertion');

t.test('it is plain data', async (t) => {
  t.strictSame(JSON.parse(JSON.stringify({ CALLS, SELECTORS })), { CALLS, SELECTORS });
});

t.test('what is generated from it is up to date: if not, run "npm run generate"', async (t) => {
  const script = packagePath('scripts/generate-calls.js');
  t.equal(execFileSync(process.execPath, [script, '--check'], { encoding: 'utf8' }), '');
});

t.test('the library has every call', async (t) => {
  const display = await launchDisplay({ trace: false });
  t.teardown(() => display.close());
  const objects = {
    launched: display,
    display,
    output: display.output(),
    program: display.spawn(['true']),
    window: display.window(),
    pane: display.panel(),
    widget: display.getByText('a'),
  };
  const has = (object, path) => {
    const [first, second] = path.split(' ')[0].split('.');
    return second ? second in object[first] : first in object;
  };
  const lacking = offered.flatMap(({ method, targets, library }) =>
    (Array.isArray(library) ? library : [method]).flatMap((member) =>
      targets.filter((kind) => !has(objects[kind], member)).map((kind) => `${kind}: ${member}`),
    ),
  );
  t.same(lacking, []);
});

t.test('ctl has every call of a control socket, with every option that the library has', async (t) => {
  const { commands } = describeCommands().commands.find((command) => command.name() === 'ctl');
  const takes = (verb, name) => {
    const command = commands.find((one) => one.name() === verb);
    return (
      command.options.some((one) => one.attributeName() === name) ||
      command.registeredArguments.some((one) => one.name() === name)
    );
  };
  // A widget's keys have the options of a window's. `screenshot` stands for `pixels`, and `--output` for `output`.
  const covered = ['Widget type', 'Widget press', 'Picture pixels', 'Display output'];
  const lacking = offered
    .filter(
      ({ group, method }) =>
        !['Launched', 'Program'].includes(group) && !covered.includes(`${group} ${method}`),
    )
    .flatMap((call) => {
      const verb = Object.keys(CTL_VERBS).find((name) => CTL_VERBS[name].calls.includes(call));
      return verb
        ? optionsOf(call).flatMap(([name]) => (takes(verb, name) ? [] : `${verb} --${name}`))
        : call.method;
    });
  t.same(lacking, []);
  t.same(
    optionsOf(SELECTORS.getByRole).filter(([name]) => !takes('click', name)),
    [],
  );
});
