// What users of each release have stored: a config, a baseline and a trace.
import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { launchDisplay } from 'waygate/testing';
import { startWaygate, waygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { showGradient, SIZE } from './picture.js';
import { RELEASES } from './releases.js';

// A config is read only from a path that nobody else can write to, which a checkout need not be.
const copyOf = (release, name) => scratch(t).write(name, release.read(name));
const [first, second] = RELEASES;
const config = copyOf(first, 'config.toml');

t.test('the first config leads to the same decisions', async (t) => {
  const check = (line) => waygate(['policy', 'check', '--config', config, ...line.split(' ')]);
  t.match(await check('--'), { status: 0, stdout: 'valid: 4 [[allow]], 3 [[start]], 10 [[output]]' });
  const { stdout } = await check('--caller nobody --sandbox org.example.App -- echo -n ppm');
  for (const term of [
    /allowed by rule 1 /,
    /user +daemon$/m,
    /grants +screen-capture, input-injection, input-method, clipboard, layer-shell$/m,
    /env +locale, terminal, GREETING$/m,
    /fds +0, 1, 255$/m,
    /cwd +\/usr$/m,
  ])
    t.match(stdout, term);
  t.match(await check('--caller nobody -- echo -n jpeg'), { status: 1 });
  t.match(await check('--sandbox org.example.Two -- true a b'), { status: 0, stdout: /cwd +caller$/m });
  t.match(await check('-- id'), { status: 0, stdout: /grants +none\n.*\n +fds +0, 1, 2\n +cwd +\/$/m });
  t.match(await check('-- id -u'), { status: 1 });
});

/** Resolves with what the [[start]] programs have printed, which is in the log's records, once that ends in "finished". */
async function outputOf(daemon) {
  const { input } = await daemon.printed(/"text":"finished"/);
  return [...input.matchAll(/"text":(".*"),"msg":"output"/g)].map(([, text]) => JSON.parse(text)).join('\n');
}

t.test('the first config starts the same programs, on the same output', async (t) => {
  const daemon = startWaygate(['run', '--config', config, '--', 'sleep', '600']);
  t.teardown(daemon.stop);
  const printed = await outputOf(daemon);
  t.match(printed, /^hello from \/usr\nNoNewPrivs:\s1$/m);
  t.match(printed, "interface: 'zwlr_screencopy_manager_v1'");
  t.match(printed, /width: 640 px, height: 480 px, refresh: 30\.000 Hz/);
  t.match(printed, /x: 10, y: -20, scale: 2,[^]*output_transform: 90°/);
});

t.test('the second configs are valid, and lead to the same decisions', async (t) => {
  const check = (name, ...argv) =>
    waygate(['policy', 'check', '--config', copyOf(second, name), '--', ...argv]);
  t.match(await check('config-short.toml'), { status: 0, stdout: 'valid' });
  t.match(await check('config.toml', 'true'), { status: 0, stdout: /grants +screen-capture/ });
});

t.test('the second config has the same effects', async (t) => {
  const socket = `${scratch(t).path}/display`;
  const options = ['--backend', 'headless', '--socket', socket, '--config', copyOf(second, 'config.toml')];
  const daemon = startWaygate(['serve', ...options, '--control', `${socket}.control`]);
  t.teardown(daemon.stop);
  const printed = await outputOf(daemon);
  t.equal(printed.split("interface: 'zwlr_screencopy_manager_v1'").length, 3, 'both helpers have the grant');
  t.match(printed, /repeat rate: 33\n.*repeat delay: 444\n/);
  t.match(printed, /^X11 :\d+, bus unix:/m);
  const ctl = (...args) => waygate(['ctl', '--control', `${socket}.control`, ...args]);
  t.has(await ctl('wait', '--pixel', '5,5=203040'), { status: 0 });
  t.has(await ctl('restart', 'report'), { status: 0 });
});

for (const { name, path: pinned } of RELEASES) {
  t.test(`the baseline of ${name} still matches, and its trace needs nothing but itself`, async (t) => {
    const folder = t.testdir();
    const display = await launchDisplay({ size: SIZE, artifacts: folder, updateBaselines: false });
    t.teardown(() => display.close());
    const { app, window } = await showGradient(display.env);
    t.teardown(() => app.close());
    await t.resolves(display.window().matchBaseline(pinned('baseline.png'), { threshold: 0 }));
    await display.saveTrace(`${folder}/trace.html`);

    const baseline = PNG.sync.read(readFileSync(pinned('baseline.png'))).data;
    for (const path of [pinned('trace.html'), `${folder}/trace.html`]) {
      const page = readFileSync(path, 'utf8');
      t.notMatch(page, /<(script|link)|\b(href|src)="(?!#|data:)|url\(|@import/);
      const [, picture] = /"data:image\/png;base64,(.*?)"/.exec(page);
      t.ok(PNG.sync.read(Buffer.from(picture, 'base64')).data.equals(baseline));
    }

    window.surface.draw(64, 48, 0xff0000);
    await app.roundtrip();
    await t.rejects(display.window().matchBaseline(pinned('baseline.png'), { timeout: 100 }), {
      code: 'testing.timeout',
    });
  });
}
