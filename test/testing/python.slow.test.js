// The Python package, installed with pip into a new virtual environment outside the checkout.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { CALLS, SELECTORS } from '../../dist/automation/api/calls.js';
import { PrivateDirectory } from '../../dist/daemon/session.js';
import { packagePath } from '../../dist/sys/package.js';
import { BARE_ENV, WAYGATE } from '../support/cli.js';
import { complete, succeed } from '../support/processes.js';

const directory = new PrivateDirectory({});
process.on('exit', () => directory[Symbol.dispose]());
const python = `${directory.path}/venv/bin/python`;
const env = { ...BARE_ENV, WAYGATE: `${process.execPath} ${WAYGATE}`, PYTHONDONTWRITEBYTECODE: '1' };
cpSync(packagePath('python'), `${directory.path}/python`, { recursive: true });
// pip, pytest and the build's tools are Debian's, so nothing is downloaded.
await succeed([
  '/usr/bin/python3',
  '-m',
  'venv',
  '--system-site-packages',
  '--without-pip',
  `${directory.path}/venv`,
]);
await succeed(
  [python, '-m', 'pip', 'install', '--no-index', '--no-build-isolation', `${directory.path}/python`],
  { env },
);

const pytest = (cwd, ...args) =>
  complete([python, '-m', 'pytest', '-p', 'no:cacheprovider', ...args], { cwd, env });

await t.test('its tests and its example pass', async (t) => {
  const { status, stdout } = await pytest(
    t.testdir(),
    packagePath('python/tests'),
    packagePath('examples/testing/test_order.py'),
  );
  t.equal(status, 0, stdout);
});

await t.test(
  'under xdist, options come from markers and the command line, and each failure leaves a trace',
  async (t) => {
    const cwd = t.testdir({
      'test_a.py': `import pytest
def test_passes(display):
    assert [display.outputs()[0][key] for key in ("size", "scale")] == ["6x4", 2]
@pytest.mark.waygate(size="8x8")
@pytest.mark.parametrize("word", ["a/b", "a-b"])
def test_fails(display, word):
    display.spawn(["echo", word, display.outputs()[0]["size"]]).wait_for_exit()
    assert False
`,
    });
    const { stdout } = await pytest(cwd, '-n', '2', '--waygate', 'size=6x4', '--waygate', 'scale=2');
    t.match(stdout, '2 failed, 1 passed');
    const traces = [...stdout.matchAll(/^trace: (.*)/gm)].map(([, path]) => readFileSync(path, 'utf8'));
    t.same(traces.map((page) => /<td>(a.b 8x8)/.exec(page)[1]).sort(), ['a-b 8x8', 'a/b 8x8']);
    t.equal(readdirSync(`${cwd}/test-results`).length, 2);
    t.match((await pytest(cwd, '--waygate', 'sise=1')).stderr, 'there is no option sise');
  },
);

await t.test('it has every call and every selector of the table', async (t) => {
  const snake = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  const members = [
    ...CALLS.filter(({ library }) => library !== 'internal').flatMap(({ method, kind, targets, library }) =>
      (Array.isArray(library) ? library : [method]).flatMap((member) =>
        targets.map((on) => `${kind === 'assertion' ? `expect(${on})` : on}.${snake(member.split(' ')[0])}`),
      ),
    ),
    ...Object.entries(SELECTORS).flatMap(([name, { from }]) =>
      name === 'program' ? [] : from.map((on) => `${on}.${snake(name)}`),
    ),
  ];
  const script = `import sys
from waygate import expect, launch_display
launched = display = launch_display()
output, program, window, pane, widget = display.output(), display.spawn(["true"]), display.window(), display.panel(), display.get_by_text("a")
print([member for member in sys.argv[1:] if member.rpartition(".")[2] not in dir(eval(member.rpartition(".")[0]))])`;
  t.equal((await succeed([python, '-c', script, ...members], { env })).stdout, '[]\n');
});
