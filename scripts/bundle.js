// Makes what bin/load.js loads: the command line as one script, `ctl` as another, and V8's cache of what each runs.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build, stop } from 'esbuild';
import { load, pathsOf } from '../bin/load.js';

const ENTRIES = ['main', 'ctl-main'];

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
/** What every start needs, each with its licence file. */
const BUNDLED = { commander: 'LICENSE', valibot: 'LICENSE.md' };
const licences = Object.entries(BUNDLED).map(
  ([name, file]) =>
    `/* Includes ${name}, under this licence:\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}*/\n`,
);

/** @type {import('esbuild').Plugin} commander loads child_process for a kind of subcommand that we do not have. */
const leanCommander = {
  name: 'lean commander',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /child_process/ }, ({ path, importer }) =>
      importer.includes('/commander/') ? { path, namespace: 'unused' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
  },
};

await build({
  entryPoints: ENTRIES.map((entry) => `dist/cli/${entry}.js`),
  outdir: 'dist/cli',
  entryNames: '[name].bundle',
  bundle: true,
  platform: 'node',
  external: Object.keys(dependencies).filter((name) => !(name in BUNDLED)),
  plugins: [leanCommander],
  minifyWhitespace: true,
  lineLimit: 200,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.filename': 'filename' },
  banner: {
    js: `${licences.join('')}(function (module, require, filename) { 'use strict';`,
  },
  footer: { js: '})' },
});
// Jest has a `require` of its own, which cannot load an ES module.
await build({
  entryPoints: ['dist/testing/index.js'],
  outfile: 'dist/testing/index.cjs',
  bundle: true,
  platform: 'node',
  define: { 'import.meta.url': 'moduleUrl' },
  banner: { js: "'use strict';\nconst moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
});
await stop();

const { main, script } = load('main', false);
await main(['run', '--', 'true']);
writeFileSync(pathsOf('main').cacheName, script.createCachedData());

// ctl needs a display to talk to, so it runs as the command of one. If that cannot start, ctl goes without a cache.
rmSync(pathsOf('ctl-main').cacheName, { force: true });
const warmCtl = `const { load, pathsOf } = require('./bin/load.js');
  const { main, script } = load('ctl-main', false);
  main(['ctl', 'move', '1', '1']).then(() => fs.writeFileSync(pathsOf('ctl-main').cacheName, script.createCachedData()));`;
spawnSync(process.execPath, ['bin/waygate.js', 'run', '--', process.execPath, '-e', warmCtl], {
  stdio: 'inherit',
});
