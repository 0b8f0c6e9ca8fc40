// Runs the tests of this folder, or the files that are named, against a guest. Prints TAP and a count.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { createInterface } from 'node:readline';
import { boot, copyProject, isUp, shutDown } from './machine.js';

const all = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.test.js'));
const named = process.argv.slice(2);
const files = named.length > 0 ? named : all.map((name) => relative('.', join(import.meta.dirname, name)));

const count = { passed: 0, failed: 0 };

/** Each file is a subtest, and its top-level tests are what is counted. */
async function run(file, number) {
  console.log(`# Subtest: ${file}`);
  const env = { WAYGATE_TEST_DEADLINE: '240', ...process.env, TAP_TIMEOUT: '1200' };
  const child = spawn(process.execPath, [file], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const before = count.failed;
  for await (const line of createInterface(child.stdout)) {
    if (/^ok \d/.test(line) && !/# (SKIP|TODO)/.test(line)) count.passed++;
    else if (/^(not )?ok \d/.test(line)) count.failed++;
    if (!line.startsWith('TAP version')) console.log(`    ${line}`);
  }
  const [status] = await closed;
  if (status !== 0 && count.failed === before) count.failed++;
  console.log(`${count.failed === before ? 'ok' : 'not ok'} ${number} - ${file}`);
}

const borrowed = isUp();
if (!borrowed) await boot();
try {
  await copyProject();
  console.log(`TAP version 14\n1..${files.length}`);
  for (const [index, file] of files.entries()) await run(file, index + 1);
} finally {
  if (!borrowed) shutDown();
}
console.log(`${count.passed} passed, ${count.failed} failed`);
process.exitCode = count.failed === 0 && count.passed > 0 ? 0 : 1;
