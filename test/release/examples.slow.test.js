// Each release's examples, compiled and run unchanged against this build.
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { packagePath } from '../../dist/sys/package.js';
import { waygate } from '../support/cli.js';
import { testExamples } from '../support/examples.js';
import { scratch } from '../support/gate.js';
import { decode } from '../support/hosts.js';
import { runNode, tsc } from '../support/toolkit.js';
import { readTrustedFrame } from '../support/trusted-pattern.js';
import { RELEASES } from './releases.js';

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

/** The same for the model viewer, at 480x300. */
const HOUSE = [56, 68, 87, 122, 150, 185, 153, 153, 154, 138, 134, 134];

function quarters({ width, height, data }) {
  const sums = Array(12).fill(0);
  for (let at = 0; at < width * height; at++) {
    const quarter = (at % width < width / 2 ? 0 : 1) + (at < (width * height) / 2 ? 0 : 2);
    for (let channel = 0; channel < 3; channel++) sums[3 * quarter + channel] += data[4 * at + channel];
  }
  return sums.map((sum) => Math.round((4 * sum) / (width * height)));
}

function assertQuarters(t, name, expected) {
  const found = quarters(PNG.sync.read(readFileSync(screenshot)));
  t.ok(
    found.every((value, index) => Math.abs(value - expected[index]) <= 2),
    `${name}: ${found}`,
  );
}

/** Whether each file in a folder of a release is also in `other`, byte for byte. */
function isContained(folder, other) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => `${entry.parentPath}/${entry.name}`)
    .every((path) => {
      const copy = path.replace(folder, other);
      return existsSync(copy) && readFileSync(copy).equals(readFileSync(path));
    });
}

// The newest release has the examples of the others unchanged, so running its examples runs theirs.
const newest = RELEASES.at(-1);
t.test('they compile', async (t) => {
  for (const { name, path } of RELEASES.slice(0, -1))
    t.ok(isContained(path('examples'), newest.path('examples')), `the examples of ${name} are among them`);
  t.equal(await tsc('-p', newest.path('.')), '');
});

t.test('the compute examples print the same results', async (t) => {
  for (const [name, stdout] of Object.entries(PRINTED))
    t.match(await runNode([built(name)]), { stdout, stderr: /^$/ }, name);
});

t.test('the windowed examples draw the same pictures', async (t) => {
  for (const [name, expected] of Object.entries(QUARTERS)) {
    const command = [NODE, built(name), '--paused', '--frames', '1', '--screenshot', screenshot];
    t.match(await waygate(['run', '--size', '160x120', '--', ...command]), { status: 0, stderr: /^$/ });
    assertQuarters(t, name, expected);
  }
});

t.test('the model viewer and the Vulkan triangle draw', async (t) => {
  const model = newest.path('examples/models/house.obj');
  const viewer = [
    NODE,
    built('model-viewer'),
    model,
    '--paused',
    '--frames',
    '1',
    '--screenshot',
    screenshot,
  ];
  t.match(await waygate(['run', '--size', '480x300', '--', ...viewer]), { status: 0, stderr: /^$/ });
  assertQuarters(t, 'model-viewer', HOUSE);

  await runNode([built('vulkan-triangle'), `${folder.path}/triangle.ppm`]);
  const rgb = readFileSync(`${folder.path}/triangle.ppm`).subarray(-256 * 256 * 3);
  t.equal(rgb.filter((_, i) => i % 3 === 0 && rgb[i] + rgb[i + 1] + rgb[i + 2] > 0).length, (128 * 128) / 2);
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
  // They start browsers and toolkits, so the same files are not run twice.
  const frozen = newest.path('examples/testing');
  if (isContained(frozen, packagePath('examples/testing')))
    t.pass("they are among today's, which test/testing runs");
  else await testExamples(t, frozen);
});
