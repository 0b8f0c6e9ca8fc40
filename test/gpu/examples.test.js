import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { PNG } from 'pngjs';
import t from 'tap';
import { packagePath } from '../../dist/sys/package.js';
import { waygate } from '../support/cli.js';
import { startSway } from '../support/hosts.js';
import { watchShaders } from '../support/shaders.js';

watchShaders(t);
const env = { XDG_CACHE_HOME: process.env.XDG_CACHE_HOME };
const example = (name) => packagePath(`build/examples/${name}.js`);
const node = (args, options) => promisify(execFile)(process.execPath, args, options);
const picture = (path) => PNG.sync.read(readFileSync(path));

/** Drivers differ a little at edges and in rounding, so a few pixels may. */
function alike(a, b) {
  const far = a.data.filter((value, i) => i % 4 !== 3 && Math.abs(value - b.data[i]) > 8).length;
  const lit = b.data.filter((value, i) => i % 4 !== 3 && value > 8).length;
  return a.width === b.width && a.height === b.height && far < lit / 50;
}

const PRINTED = {
  devices: /^0: .+ \(\w+\).*\n(.*\n)*Opened device \d+\. A buffer holds up to \d+ bytes\.\n$/,
  double: /^0, 2, 4, 6, 8\n$/,
  'multiply-add': /^100, 103, 106\n$/,
  indirect: /^2 workgroups: 4, 9, 25, 49, 121, 169, 289, 361, 529, 841\n$/,
  reduce: /^1 \+ 2 \+ \.\.\. \+ 50000 = 1250025000\n$/,
};

t.test('the compute examples print their results, and the validation layer nothing', async (t) => {
  const instance = new URL('../../dist/gpu/instance.js', import.meta.url);
  const validate = `data:text/javascript,import { validation } from '${instance}';
    validation.forced = true;
    validation.message.on(console.error);`;
  for (const [name, printed] of Object.entries(PRINTED)) {
    t.match(await node(['--import', validate, example(name)]), { stdout: printed, stderr: /^$/ }, name);
  }
});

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
    const running = node([example(name), '--validate', '--paused'], { env: { ...sway.env, ...env } });
    t.teardown(() => running.child.kill());
    const early = running.then(() => 'ended');
    let shown;
    do shown = await Promise.race([early, sway.screenshot()]);
    while (shown !== 'ended' && !alike(shown, expected));
    t.not(shown, 'ended');
    await sway.swaymsg('kill');
    t.same(await running, { stdout: '', stderr: '' });
  });
}
