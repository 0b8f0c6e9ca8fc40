import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import t from 'tap';
import { packagePath } from '../../dist/sys/package.js';
import { waygate } from '../support/cli.js';
import { awaitPicture, startSway } from '../support/hosts.js';
import { startProcess } from '../support/processes.js';
import { watchShaders } from '../support/shaders.js';
import { example } from '../support/toolkit.js';

watchShaders(t);
const env = { XDG_CACHE_HOME: process.env.XDG_CACHE_HOME };
const picture = (path) => PNG.sync.read(readFileSync(path));

/** Drivers differ a little at edges and in rounding, so a few pixels may. */
function alike(a, b) {
  const far = a.data.filter((value, i) => i % 4 !== 3 && Math.abs(value - b.data[i]) > 8).length;
  const lit = b.data.filter((value, i) => i % 4 !== 3 && value > 8).length;
  return a.width === b.width && a.height === b.height && far < lit / 50;
}

for (const name of ['triangle', 'cube', 'deferred', 'julia']) {
  const expected = picture(packagePath(`docs/images/${name}.png`));
  const { width, height } = expected;

  t.test(`${name} shows the guide's picture under waygate run`, async (t) => {
    const file = join(t.testdir(), 'shown.png');
    const run = async (ours, theirs) => {
      const command = [process.execPath, example(name), '--validate', ...theirs];
      const result = await waygate(['run', '--size', `${width}x${height}`, ...ours, '--', ...command], {
        env,
      });
      t.match(result, { status: 0, stderr: /^$/ });
      return alike(picture(file), expected);
    };
    t.ok(await run(['--screenshot', file, '--delay', '0'], ['--paused']));
    if (name !== 'cube' && name !== 'julia') return;
    t.notOk(await run([], ['--step', '0.5', '--frames', '4', '--screenshot', file]), 'and moves');
  });

  t.test(`${name} shows it under sway, and ends when it is closed`, async (t) => {
    const sway = await startSway(t, { width, height });
    const program = startProcess(t, [process.execPath, example(name), '--validate', '--paused'], {
      env: { ...sway.env, ...env },
    });
    await awaitPicture(sway, (shown) => !program.running || alike(shown, expected));
    t.ok(program.running);
    await sway.swaymsg('kill');
    t.has(await program.result, { status: 0, stdout: '', stderr: '' });
  });
}
