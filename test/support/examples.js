// Runs a folder of the testing examples, as their users would.
import { readdirSync, readFileSync } from 'node:fs';
import { WAYGATE } from './cli.js';
import { complete } from './processes.js';

export async function testExamples(t, folder) {
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.test.js'))) {
    await t.test(`the example ${name} passes under node:test`, async (t) => {
      const options = { cwd: t.testdir() };
      const args = ['--test-reporter=tap', `${folder}/${name}`];
      const { stdout } = await complete([process.execPath, ...args], options);
      t.match(stdout, new RegExp(`^# pass ${name === 'order.test.js' ? 4 : 1}\n# fail 0$`, 'm'));
    });
  }

  // Today's pytest example needs the Python package, and is run with that package's tests.
  if (!readFileSync(`${folder}/test_order.py`, 'utf8').includes('automate')) return;
  await t.test('the pytest example passes', async (t) => {
    const env = { ...process.env, WAYGATE: `${process.execPath} ${WAYGATE}`, PYTHONDONTWRITEBYTECODE: '1' };
    const args = ['-m', 'pytest', '-p', 'no:cacheprovider', `${folder}/test_order.py`];
    const { stdout } = await complete(['/usr/bin/python3', ...args], { cwd: t.testdir(), env });
    t.match(stdout, /= 2 passed in/);
  });
}
