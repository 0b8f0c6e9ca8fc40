// Makes what bin/load.js loads: the command line in chunks, `ctl` and `sandbox` in their own, and V8's cache of each.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { cachePath, compile, FOLDER } from '../bin/load.js';
import * as table from '../dist/automation/api/calls.js';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
/** What nearly every start needs, each with its licence file. */
const BUNDLED = { commander: 'LICENSE', valibot: 'LICENSE.md' };

/** @type {import('rolldown').Plugin} commander loads child_process for a kind of subcommand that we do not have. */
const leanCommander = {
  name: 'lean commander',
  resolveId: (id, importer) =>
    id.includes('child_process') && importer?.includes('/commander/') ? '\0unused' : null,
  load: (id) => (id === '\0unused' ? '' : null),
};

/** @type {import('rolldown').Plugin} One other character would double the memory that a chunk's source takes. */
const asciiOnly = {
  name: 'ASCII only',
  generateBundle(_options, files) {
    const escape = (/** @type {string} */ character) =>
      `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const file of Object.values(files))
      if (file.type === 'chunk') file.code = file.code.replace(/[\x80-\uffff]/g, escape);
  },
};

/** @type {import('rolldown').Plugin} Making the whole table of calls would cost each start 2 ms, so a call's parameters are parsed when it is used. */
const lazyTable = {
  name: 'lazy table',
  load(id) {
    if (!id.endsWith('automation/api/calls.js')) return null;
    const { CALLS, SELECTORS, ...groups } = table;
    const json = (/** @type {unknown} */ value) =>
      JSON.stringify(JSON.stringify(value, (key, part) => (key === 'bases' ? undefined : part)));
    const signatures = CALLS.map(({ args, options }) => json({ args, options }));
    const distinct = [...new Set(signatures)];
    const entries = CALLS.map(({ method, kind, targets, help, verb }, index) => ({
      method,
      kind,
      targets,
      help,
      verb,
      signature: distinct.indexOf(signatures[index] ?? ''),
    }));
    const members = (/** @type {object} */ group) =>
      Object.values(group).map((call) => `'${call.method}': CALLS[${CALLS.indexOf(call)}]`);
    return `
      const signatures = [${distinct}], parsed = [];
      const signatureOf = ({ signature }) => (parsed[signature] ??= JSON.parse(signatures[signature]));
      const lazy = { get args() { return signatureOf(this).args; }, get options() { return signatureOf(this).options; } };
      export const CALLS = JSON.parse(${json(entries)}).map((call) => Object.setPrototypeOf(call, lazy));
      export const SELECTORS = JSON.parse(${json(SELECTORS)});
      ${Object.entries(groups)
        .map(([name, group]) => `export const ${name} = { ${members(group)} };`)
        .join('\n')}`;
  },
};

/**
 * @param {string} name
 * @param {string} module The entry, in dist/cli.
 * @param {import('rolldown').OutputOptions['codeSplitting']} codeSplitting
 */
function bundle(name, module, codeSplitting) {
  return build({
    input: { [name]: `dist/cli/${module}.js` },
    platform: 'node',
    external: Object.keys(dependencies).filter((name) => !(name in BUNDLED)),
    plugins: [leanCommander, lazyTable, asciiOnly],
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
await bundle('main', 'main', {
  groups: [
    { name: 'commands', test: /dist\/cli\/main\.js/, priority: 3 },
    { name: 'gate', test: /dist\/(daemon\/(lifecycle|server)|exec\/gate)\.js/, priority: 2 },
    { name: 'display', test: /dist\/cli\/(run\/run|commands\/serve)\.js/, priority: 1 },
  ],
});
await bundle('sandbox', 'sandbox/main', {
  groups: [{ name: 'sandbox-start', test: /dist\/cli\/sandbox\/main\.js/ }],
});
await bundle('ctl', 'ctl/main', false);

// Jest has a `require` of its own, which cannot load an ES module.
await build({
  input: 'dist/testing/index.js',
  platform: 'node',
  output: { file: 'dist/testing/index.cjs', format: 'cjs', strict: true },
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
