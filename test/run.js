// Runs test files side by side, and prints a line for each: `run.js [--quick] [--fail-skip] [FILE or FOLDER]...`.
// tap's own runner would put its loaders into every file, which costs more than most of the tests do.
import { readdirSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import { complete } from './support/processes.js';

/** In seconds. It stops only a file that has blocked its event loop, because every wait has a shorter deadline. */
const FILE_TIMEOUT = 600;
/** The virtual machine and the heavy programs have their own commands, and the tests in a release's folder are that release's examples. */
const ELSEWHERE = /^test\/(vm|programs|release\/\w+)\//;

/** Once a file has a teardown of its own, tap ends it at the first pause between two tests, and still exits with 0. */
const ENDED_EARLY = /^Error: (assertion after automatic end|cannot create subtest after parent test ends)/m;

const { values: options, positionals } = parseArgs({
  options: { quick: { type: 'boolean' }, 'fail-skip': { type: 'boolean' } },
  allowPositionals: true,
});
const root = join(import.meta.dirname, '..');
const isSlow = (file) => file.endsWith('.slow.test.js');

function filesOf(path) {
  if (!statSync(path).isDirectory()) return [relative(root, path)];
  return readdirSync(path, { recursive: true })
    .map((name) => relative(root, join(path, name)))
    .filter((file) => file.endsWith('.test.js') && !ELSEWHERE.test(file));
}

async function passes(file) {
  const env = {
    ...process.env,
    TAP_TIMEOUT: FILE_TIMEOUT - 30,
    TAP_FAIL_TODO: 1,
    TAP_FAIL_SKIP: Number(!!options['fail-skip']),
  };
  const start = performance.now();
  const { status, signal, stdout, stderr } = await complete([process.execPath, file], {
    cwd: root,
    env,
    deadline: FILE_TIMEOUT * 1000,
  }).catch((error) => ({ stdout: '', stderr: error.message }));
  const passed = status === 0 && /^1\.\.[1-9]/m.test(stdout) && !ENDED_EARLY.test(stderr);
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${passed ? 'pass' : 'FAIL'} ${seconds.padStart(6)} s  ${file}`);
  for (const [, skipped] of stdout.matchAll(/^ *ok \d+ - (.* # SKIP.*)/gm)) console.log(`  ${skipped}`);
  if (!passed)
    console.log(`${stdout.replace(/^ *ok \d+.*\n/gm, '')}${stderr}It ended with ${status ?? signal}.\n`);
  return passed;
}

// The slow files go first, so that no core is idle at the end.
const files = (positionals.length > 0 ? positionals : [import.meta.dirname])
  .flatMap(filesOf)
  .filter((file) => !(options.quick && isSlow(file)))
  .sort((a, b) => isSlow(b) - isSlow(a) || a.localeCompare(b));
const queue = files.values();
const failed = [];
async function work() {
  for (const file of queue) if (!(await passes(file))) failed.push(file);
}
await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, work));

console.log(`\n${files.length - failed.length} of ${files.length} files passed.`);
for (const file of failed) console.log(`FAIL ${file}`);
process.exitCode = Number(failed.length > 0 || files.length === 0);
