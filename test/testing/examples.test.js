import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import t from 'tap';

const folder = new URL('../../examples/testing/', import.meta.url);

for (const name of readdirSync(folder).filter((file) => file.endsWith('.test.js'))) {
  await t.test(`the example ${name} passes under node:test`, async (t) => {
    const options = { cwd: t.testdir() };
    const args = ['--test-reporter=tap', fileURLToPath(new URL(name, folder))];
    const stdout = await new Promise((resolve) =>
      execFile(process.execPath, args, options, (_, text) => resolve(text)),
    );
    t.match(stdout, /^# pass 1\n# fail 0$/m);
  });
}
