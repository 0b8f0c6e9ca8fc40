// The packed package on an emulated arm64 machine: `npm run test:arm64`.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { pattern } from '../guest/pattern.js';
import { attempt, Program, sh } from '../guest.js';
import { PROJECT } from '../machine.js';
import { difference, save, shows } from '../screen.js';

const MINUTE = 60_000;
/** Those that reach the addon, libwayland and ffi-rs. The others test the policy, which is plain TypeScript. */
const EXEC_TESTS = ['protocol', 'client', 'launcher'];
const ADDON = 'prebuilds/linux-arm64.node';
t.setTimeout(90 * MINUTE);

const folder = t.testdir();
const packed = execFileSync('npm', ['pack', '--silent', '--pack-destination', folder], { cwd: PROJECT });
await sh(
  'rm -rf bin dist prebuilds; tar -xzm --no-same-owner --strip-components=1',
  readFileSync(`${folder}/${String(packed).trim().split('\n').at(-1)}`),
);
const shipped = await sh(`sha256sum ${ADDON}`);

await t.test('the package has an addon for each architecture', async (t) => {
  t.equal(await sh('ls prebuilds'), 'linux-arm64.node\nlinux-x64.node');
  t.equal(await sh('node -p process.arch'), 'arm64');
});

for (const renderer of ['pixman', 'vulkan']) {
  await t.test(`a screenshot with ${renderer}`, async (t) => {
    const client = '(echo next; sleep infinity) | node test/vm/guest/window.js $WAYLAND_DISPLAY shm';
    const png = await sh(`waygate run --renderer ${renderer} --size 640x480 --screenshot /tmp/shot.png -- \\
      sh -c '${client}' >/tmp/log 2>&1 || { cat /tmp/log; false; }; base64 /tmp/shot.png`);
    const { width, height, data } = PNG.sync.read(Buffer.from(png, 'base64'));
    const picture = { width, height, rgb: Buffer.from(data.filter((_, index) => index % 4 < 3)) };
    save(picture, `arm64 screenshot ${renderer}`);
    t.same([width, height, difference(picture, pattern(0))], [640, 480, { wrong: 0 }]);
  });
}

await t.test('arm64 scanout', async (t) => {
  const daemon = new Program('waygate serve --backend drm --renderer vulkan --socket /tmp/socket 2>&1');
  t.teardown(() => daemon.stop());
  await daemon.next((line) => line.includes('listening'));
  for (const kind of ['shm', 'card']) {
    const window = new Program(`node test/vm/guest/window.js /tmp/socket ${kind}`, JSON.parse);
    window.send('next');
    const [, { zeroCopy }] = await window.next(([name]) => name === 'feedback');
    t.equal(zeroCopy, kind === 'card');
    await shows(t, `a window in ${kind} buffers`, pattern(0));
    await window.stop();
  }
});

for (const name of EXEC_TESTS) {
  await t.test(`test/exec/${name}.test.js`, async (t) => {
    const command = `TAP_TIMEOUT=900 WAYGATE_TEST_DEADLINE=800 node test/exec/${name}.test.js`;
    const { status, output } = await attempt(command, '', 15 * MINUTE);
    t.equal(status, 0, /^# \{ total.*/m.exec(output)?.[0].slice(2), { output });
  });
}

await t.test('the addon that ran is the one that was shipped', async (t) => {
  t.equal(await sh(`sha256sum ${ADDON}`), shipped);
});
