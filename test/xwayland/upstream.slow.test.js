// A test suite that nobody here wrote: CPython's tests of Tk, which Debian runs under xvfb-run.
import t from 'tap';
import { BARE_ENV, WAYGATE } from '../support/cli.js';
import { complete } from '../support/processes.js';
import { xvfbRun } from './support.js';

// Python 3.12 renamed both.
const SUITE = `import sys
from test.libregrtest.main import main
main(["test_tkinter", "test_ttk"] if sys.version_info >= (3, 12) else ["test_tk", "test_ttk_guionly"])`;

t.test("CPython's Tk tests have the same results as under xvfb-run", async (t) => {
  const argv = ['/usr/bin/python3', '-c', SUITE, '-v', '-u', 'gui'];
  const options = { cwd: t.testdir(), env: BARE_ENV };
  const results = ({ status, stdout }) => ({ status, tests: stdout.match(/^.* \.\.\. .*$/gm) ?? [] });
  const control = results(await xvfbRun(argv, options));
  t.ok(control.tests.filter((line) => line.endsWith(' ok')).length > 1000, 'over a thousand pass there');
  t.same(results(await complete([process.execPath, WAYGATE, 'xvfb-run', '-a', ...argv], options)), control);
});
