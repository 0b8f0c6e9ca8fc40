// Compiles src/ into dist/, native/ into prebuilds/ if it has changed, and examples/ into build/.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { typescript } from './calls/typescript.js';

process.chdir(`${import.meta.dirname}/..`);

/** @param {string[]} args */
function tsc(...args) {
  const { status } = spawnSync('node_modules/@typescript/native/bin/tsc', args, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string} path */
function modified(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

// The testing library's types come from the table of calls, which has to be read before anything can be compiled.
const { output } = await build({
  input: 'src/automation/api/calls.ts',
  resolve: { extensionAlias: { '.js': ['.ts'] } },
  write: false,
});
mkdirSync('src/testing/generated', { recursive: true });
const table = await import(`data:text/javascript,${encodeURIComponent(output[0].code)}`);
writeFileSync('src/testing/generated/calls.ts', typescript(table));

tsc();

const { ADDON_NAME, buildAddon } = await import('../dist/sys/addon-build.js');
const addon = `prebuilds/${ADDON_NAME}`;
if (readdirSync('native').some((name) => modified(`native/${name}`) > modified(addon))) buildAddon(addon);

// A package also carries the other architecture's addon, if this machine can compile it.
if (['pack', 'publish'].includes(process.env.npm_command ?? '')) {
  const [other, cc] =
    process.arch === 'arm64' ? ['x64', 'x86_64-linux-gnu-gcc'] : ['arm64', 'aarch64-linux-gnu-gcc'];
  const path = `prebuilds/linux-${other}.node`;
  rmSync(path, { force: true });
  if (spawnSync(cc, ['--version']).status === 0) buildAddon(path, [], cc);
  else console.error(`${cc} is not installed, so on ${other} this package will need a C compiler.`);
}

const { compileDefaultKeymap, DEFAULT_KEYMAP_PATH, KEYMAP_VARIABLES } =
  await import('../dist/compositor/seat/keymap.js');
for (const name of KEYMAP_VARIABLES) delete process.env[name];
try {
  writeFileSync(DEFAULT_KEYMAP_PATH, compileDefaultKeymap());
} catch {
  // Without xkbcommon here, the daemon compiles it, or says what is missing.
}

const { SHIPPED_SPECS_PATH } = await import('../dist/guard/catalog.js');
const { readSpecs } = await import('../dist/guard/protocol-files.js');
const protocols = readdirSync('protocols').filter((name) => name.endsWith('.xml'));
const specs = protocols.flatMap((name) => readSpecs(`protocols/${name}`));
writeFileSync(SHIPPED_SPECS_PATH, specs.map((spec) => `${spec.name}\t${JSON.stringify(spec)}`).join('\n'));

await import('./bundle.js');
writeFileSync(
  'dist/waygate.1',
  execFileSync('node_modules/.bin/marked-man', ['--manual', 'waygate', 'docs/command-line.md']),
);
tsc('-p', 'examples');
