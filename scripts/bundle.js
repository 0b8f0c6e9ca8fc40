// Bundles `waygate/testing`, and the command line for bin/load.js: in chunks, with V8's cache of each.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { cachePath, compile, FOLDER } from '../bin/load.js';
import {
  asciiOnly,
  copiedImports,
  lazySpecs,
  lazyTable,
  leanCommander,
  leanToml,
  requiredBuiltins,
} from './bundle-plugins.js';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
/** What nearly every start needs, or every start with a config, each with its licence file. */
const BUNDLED = {
  commander: 'LICENSE',
  valibot: 'LICENSE.md',
  'toml-eslint-parser': 'LICENSE',
  'fastest-levenshtein': 'LICENSE.md',
};

/**
 * @param {Record<string, string>} input
 * @param {import('rolldown').OutputOptions['codeSplitting']} codeSplitting
 */
function bundle(input, codeSplitting) {
  return build({
    input,
    platform: 'node',
    external: Object.keys(dependencies).filter((name) => !(name in BUNDLED)),
    plugins: [leanCommander, leanToml, lazyTable, lazySpecs, copiedImports, asciiOnly],
    preserveEntrySignatures: 'allow-extension',
    output: {
      dir: FOLDER,
      format: 'cjs',
      codeSplitting,
      entryFileNames: '[name].cjs',
      // With a hash in their names, a daemon that outlives an upgrade cannot load a chunk that does not fit.
      chunkFileNames: '[name]-[hash].cjs',
      dynamicImportInCjs: false,
      // Lines and names stay, for stack traces.
      minify: 'dce-only',
      comments: false,
      postBanner: "(function (exports, require, __filename) { 'use strict';",
      postFooter: '})',
    },
  });
}

rmSync(FOLDER, { recursive: true, force: true });
// A chunk takes in what its modules import, unless an earlier one has. Each file that a start opens costs time.
await bundle(
  { main: 'dist/cli/main.js', displays: 'dist/cli/displays.js' },
  {
    groups: [
      { name: 'commands', test: /dist\/cli\/displays\.js/, priority: 6 },
      { name: 'launch', test: /dist\/cli\/run\/(run|xvfb-run)\.js/, priority: 5 },
      { name: 'gate', test: /dist\/(daemon\/(lifecycle|server)|exec\/gate)\.js/, priority: 4 },
      { name: 'display', test: /dist\/cli\/(run\/host|commands\/serve)\.js/, priority: 3 },
      { name: 'table', test: /dist\/automation\/api\/(calls|picking|protocol)\.js/, priority: 2 },
      { name: 'automation', test: /dist\/cli\/commands\/automate\.js/, priority: 1 },
    ],
  },
);
await bundle(
  { sandbox: 'dist/cli/sandbox/main.js' },
  {
    groups: [{ name: 'sandbox-start', test: /dist\/cli\/sandbox\/main\.js/ }],
  },
);
await bundle({ ctl: 'dist/cli/ctl/main.js' }, false);

// These stay in dist/testing, because the library finds its own frames in a stack, and the package's other files, from there.
await build({
  input: 'dist/testing/index.js',
  platform: 'node',
  // Every entry point exports the same WaygateError.
  external: /\/sys\/errors\.js$/,
  plugins: [lazyTable, requiredBuiltins],
  preserveEntrySignatures: 'allow-extension',
  output: {
    dir: 'dist/testing',
    entryFileNames: '[name].mjs',
    chunkFileNames: '[name].mjs',
    minify: 'dce-only',
    comments: false,
  },
});
// Jest has a `require` of its own, which cannot load an ES module.
await build({
  input: 'dist/testing/index.js',
  platform: 'node',
  output: { file: 'dist/testing/index.cjs', format: 'cjs', strict: true, codeSplitting: false },
});

const licences = Object.entries(BUNDLED).map(
  ([name, file]) =>
    `These files include ${name}, under this licence:\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`,
);
writeFileSync(`${FOLDER}/LICENSES`, licences.join('\n'));

// A cache holds the functions that have been compiled. These have none yet, but spare a start the search for them.
for (const name of readdirSync(FOLDER).filter((name) => name.endsWith('.cjs')))
  writeFileSync(cachePath(name), compile(name).createCachedData());
// If no display can start here, the caches stay as they are.
spawnSync(process.execPath, ['scripts/warm-up.js'], { stdio: 'inherit' });
