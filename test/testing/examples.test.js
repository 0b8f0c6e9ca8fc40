import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { WAYGATE } from '../support/cli.js';
import { complete } from '../support/processes.js';

const folder = new URL('../../examples/testing/', import.meta.url);

for (const name of readdirSync(folder).filter((file) => file.endsWith('.test.js'))) {
  await t.test(`the example ${name} passes under node:test`, async (t) => {
    const options = { cwd: t.testdir() };
    const args = ['--test-reporter=tap', fileURLToPath(new URL(name, folder))];
    const { stdout } = await complete([process.execPath, ...args], options);
    t.match(stdout, new RegExp(`^# pass ${name === 'order.test.js' ? 4 : 1}\n# fail 0$`, 'm'));
  });
}

await t.test('the pytest example passes', async (t) => {
  const env = { ...process.env, WAYGATE: `${process.execPath} ${WAYGATE}`, PYTHONDONTWRITEBYTECODE: '1' };
  const args = ['-m', 'pytest', '-p', 'no:cacheprovider', fileURLToPath(new URL('test_order.py', folder))];
  const { stdout } = await complete(['/usr/bin/python3', ...args], { cwd: t.testdir(), env });
  t.match(stdout, /= 2 passed in/);
});
