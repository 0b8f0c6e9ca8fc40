// Makes what bin/load.js loads: the command line as one script, and V8's cache of the code that a start runs.
import { readFileSync, writeFileSync } from 'node:fs';
import { build, stop } from 'esbuild';
import { cacheName, filename, load } from '../bin/load.js';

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
  entryPoints: ['dist/cli/main.js'],
  outfile: filename,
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

const { main, script } = load(false);
await main(['run', '--', 'true']);
writeFileSync(cacheName, script.createCachedData());
