// Installs the package in empty folders, each way that a user would, and uses it there. It needs the npm registry.
import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { packagePath } from '../../dist/sys/package.js';
import { FILES, RUNNER_PACKAGES, RUNNERS, runSuite } from './runners.js';

t.setTimeout(20 * 60_000);
const ORDINARY_USER = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
const root = mkdtempSync('/tmp/waygate-test-');
chmodSync(root, 0o755);
t.teardown(() => rmSync(root, { recursive: true }));

const run = (cwd, [program, ...args], options) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe', ...options });

function install(name, ...what) {
  const folder = `${root}/${name}`;
  mkdirSync(folder);
  writeFileSync(`${folder}/package.json`, '{ "type": "module" }');
  run(folder, ['npm', 'install', '--no-audit', '--no-fund', ...what]);
  return folder;
}

const USE = `import { launch } from 'waygate';
import { exec, openApp } from 'waygate/client';
import { f32, openGpu } from 'waygate/gpu';
import { launchDisplay } from 'waygate/testing';

const gpu = await openGpu();
const doubled = await gpu.fn(f32, f32, (x) => x.mul(2).add(10)).run(new Float32Array([1, 2]));
gpu[Symbol.dispose]();
const display = await launchDisplay({ size: '64x64' });
await display.spawn(['wayland-info']).exited;
await display[Symbol.asyncDispose]();
console.log(String(doubled), [launch, exec, openApp].map((one) => typeof one).join());
`;

/** As an ordinary user who cannot write to the installation, and has nothing set up. */
function use(t, folder, node = process.execPath) {
  const HOME = mkdtempSync(`${root}/home-`);
  if (ORDINARY_USER.uid) chownSync(HOME, ORDINARY_USER.uid, ORDINARY_USER.gid);
  const asUser = { ...ORDINARY_USER, env: { HOME, PATH: '/usr/bin:/bin' } };
  for (const renderer of ['vulkan', 'pixman']) {
    run(
      HOME,
      [
        node,
        `${folder}/node_modules/.bin/waygate`,
        'run',
        '--renderer',
        renderer,
        '--screenshot',
        'shot.png',
        '--',
        'weston-simple-shm',
      ],
      asUser,
    );
    t.ok(
      new Set(PNG.sync.read(readFileSync(`${HOME}/shot.png`)).data).size > 100,
      `a screenshot on ${renderer}`,
    );
  }
  writeFileSync(`${HOME}/waygate.toml`, '[[allow]]\nprogram = "/usr/bin/echo"\nargs = "any"\n', {
    mode: 0o644,
  });
  const waygate = [node, `${folder}/node_modules/.bin/waygate`];
  t.equal(
    run(
      HOME,
      [...waygate, 'run', '--config', 'waygate.toml', '--', ...waygate, 'exec', 'echo', 'trusted'],
      asUser,
    ),
    'trusted\n',
  );
  t.match(run(HOME, [node, `${folder}/node_modules/.bin/waygate-xvfb-run`, 'xdpyinfo'], asUser), '1280x1024');
  writeFileSync(`${folder}/use.js`, USE);
  t.equal(
    run(HOME, [node, `${folder}/use.js`], asUser),
    '12,14 function,function,function\n',
    'the four entry points',
  );
}

const [{ filename }] = JSON.parse(
  run(packagePath('.'), ['npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', root]),
);
const tarball = `${root}/${filename}`;

t.test('from the tarball', async (t) => {
  const folder = install('tarball', tarball, '@types/node@20');
  use(t, folder);
  t.ok(existsSync(`${folder}/node_modules/waygate/dist/waygate.1`), 'the man page');

  const mistake = '// @ts-expect-error: a size is not a number\nawait launchDisplay({ size: 64 });\n';
  writeFileSync(`${folder}/typed.ts`, USE + mistake);
  const options = ['--strict', '--noEmit', '--module', 'nodenext', '--target', 'esnext', '--types', 'node'];
  t.equal(
    run(folder, [packagePath('node_modules/.bin/tsc'), ...options, 'typed.ts']),
    '',
    'with their types',
  );
});

t.test('from the tarball, without scripts, on each Node', async (t) => {
  const folder = install('scriptless', '--ignore-scripts', tarball);
  use(t, folder);
  for (const major of [22, 24]) {
    const node = `${install(`node-${major}`, `node-linux-${process.arch}@${major}`)}/node_modules/node-linux-${process.arch}/bin/node`;
    t.match(run(root, [node, '--version']), `v${major}.`);
    use(t, folder, node);
  }
});

t.test('a global install with npm 11 links the man page', async (t) => {
  const npm = `${install('npm-11', 'npm@11')}/node_modules/.bin/npm`;
  run(root, [npm, 'install', '--global', '--ignore-scripts', '--prefix', `${root}/global`, tarball]);
  t.match(readFileSync(`${root}/global/share/man/man1/waygate.1`, 'utf8'), /^\.TH "WAYGATE"/m);
});

t.test('under each test runner, with its default config', async (t) => {
  const folder = install('runners', tarball, ...RUNNER_PACKAGES);
  for (const runner of RUNNERS)
    t.same(runSuite(folder, runner), { passed: FILES, problem: undefined }, runner.name);
});

t.test('from a git URL', async (t) => {
  const commit = run(packagePath('.'), ['git', 'rev-parse', 'HEAD']).trim();
  use(t, install('git', `git+file://${packagePath('.')}#${commit}`));
});
