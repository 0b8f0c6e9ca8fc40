// The release's examples, compiled and run unchanged against this build.
import { readFileSync, realpathSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { packagePath } from '../../dist/sys/package.js';
import { waygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { decode } from '../support/hosts.js';
import { runNode, tsc } from '../support/toolkit.js';
import { readTrustedFrame } from '../support/trusted-pattern.js';
import { pinned } from './surface.js';

const NODE = realpathSync(process.execPath);
const built = (name) => packagePath(`build/release/examples/${name}.js`);
const folder = scratch(t);
const screenshot = `${folder.path}/shot.png`;

const PRINTED = {
  devices: /^Opened device \d+\./m,
  double: '0, 2, 4, 6, 8\n',
  'multiply-add': '100, 103, 106\n',
  indirect: '2 workgroups: 4, 9, 25, 49, 121, 169, 289, 361, 529, 841\n',
  reduce: '1 + 2 + ... + 50000 = 1250025000\n',
};

/** The mean colour of each quarter of the first frame, as the release drew it at 160x120. */
const QUARTERS = {
  triangle: [17, 16, 34, 1, 1, 4, 75, 75, 58, 5, 5, 3],
  cube: [61, 58, 60, 77, 69, 66, 59, 53, 53, 79, 70, 67],
  deferred: [29, 42, 33, 56, 37, 36, 53, 66, 45, 79, 48, 41],
  julia: [58, 25, 10, 80, 45, 22, 80, 45, 22, 58, 26, 10],
};

function quarters({ width, height, data }) {
  const sums = Array(12).fill(0);
  for (let at = 0; at < width * height; at++) {
    const quarter = (at % width < width / 2 ? 0 : 1) + (at < (width * height) / 2 ? 0 : 2);
    for (let channel = 0; channel < 3; channel++) sums[3 * quarter + channel] += data[4 * at + channel];
  }
  return sums.map((sum) => Math.round((4 * sum) / (width * height)));
}

t.equal(await tsc('-p', pinned('.')), '', 'they compile');

t.test('the compute examples print the same results', async (t) => {
  for (const [name, stdout] of Object.entries(PRINTED))
    t.match(await runNode([built(name)]), { stdout, stderr: /^$/ }, name);
});

t.test('the windowed examples draw the same pictures', async (t) => {
  for (const [name, expected] of Object.entries(QUARTERS)) {
    const command = [NODE, built(name), '--paused', '--frames', '1', '--screenshot', screenshot];
    t.match(await waygate(['run', '--size', '160x120', '--', ...command]), { status: 0, stderr: /^$/ });
    const found = quarters(PNG.sync.read(readFileSync(screenshot)));
    t.ok(
      found.every((value, index) => Math.abs(value - expected[index]) <= 2),
      `${name}: ${found}`,
    );
  }
});

t.test('the trusted client has itself launched', async (t) => {
  const args = [built('trusted-client'), '--frames', '3', '--screenshot', screenshot];
  const config = folder.write(
    'waygate.toml',
    `[[allow]]\nprogram = "${NODE}"\nargs = ${JSON.stringify(args)}`,
  );
  t.match(await waygate(['run', '--config', config, '--size', '333x99', '--', NODE, ...args]), { status: 0 });
  t.same(readTrustedFrame(decode(readFileSync(screenshot))), { frame: 2, wrong: 0 });
});

t.test('the testing examples pass', async (t) => {
  for (const name of ['foot', 'gtk', 'chromium']) {
    const args = ['--test-reporter=tap', pinned(`examples/testing/${name}.test.js`)];
    const { stdout } = await runNode(args, { cwd: folder.path }).catch((failure) => failure);
    t.match(stdout, /^# pass 1\n# fail 0$/m, name);
  }
});
