// Runs the fuzzers for longer, with a new seed, in a copy of the build whose addon has AddressSanitizer in it.
import { execFileSync, spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { cpSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { ADDON_NAME, buildAddon } from '../../dist/sys/addon-build.js';
import { packagePath } from '../../dist/sys/package.js';

const TESTS = [
  'sys/fd',
  'wire/server',
  'robustness/abuse.slow',
  'robustness/foreign-fds',
  'robustness/fuzz.slow',
  'robustness/cost-fuzz.slow',
  'robustness/x11-fuzz.slow',
  'robustness/launch-fuzz',
  'guard/fuzz.slow',
  'guard/interleaving.slow',
  'compositor/seat-properties.slow',
  'render/damage.slow',
];

const copy = mkdtempSync(`${tmpdir()}/waygate-sanitized-`);
for (const name of ['package.json', 'bin', 'dist', 'docs', 'protocols', 'test'])
  cpSync(packagePath(name), `${copy}/${name}`, { recursive: true });
symlinkSync(packagePath('node_modules'), `${copy}/node_modules`);
buildAddon(`${copy}/prebuilds/${ADDON_NAME}`, [
  '-g',
  '-fsanitize=address,undefined',
  '-fno-sanitize-recover=all',
]);

const env = {
  WAYGATE_FUZZ_SEED: String(randomInt(2 ** 30)),
  WAYGATE_FUZZ_RUNS: '1000',
  ...process.env,
  LD_PRELOAD: execFileSync('cc', ['-print-file-name=libasan.so'], { encoding: 'utf8' }).trim(),
  // Node frees little when it exits, and SIGBUS is the addon's to handle.
  ASAN_OPTIONS: 'detect_leaks=0:handle_sigbus=0',
  TAP_TIMEOUT: '0',
};
console.log(`# WAYGATE_FUZZ_SEED=${env.WAYGATE_FUZZ_SEED}`);
const failed = TESTS.filter(
  (name) =>
    spawnSync(process.execPath, [`test/${name}.test.js`], { cwd: copy, env, stdio: 'inherit' }).status !== 0,
);
rmSync(copy, { recursive: true });
console.log(`${TESTS.length - failed.length} passed, ${failed.length} failed`);
process.exitCode = Number(failed.length > 0);
