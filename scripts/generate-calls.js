// Writes what comes from the table of automation calls. With --check, it only lists the files that are out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { fillIn } from './calls/manual.js';
import { python } from './calls/python.js';

process.chdir(`${import.meta.dirname}/..`);

const FILES = {
  'python/src/waygate/_calls.py': python,
  'docs/automation-protocol.md': fillIn,
  'docs/command-line.md': fillIn,
  'docs/testing-reference.md': fillIn,
};

for (const [path, make] of Object.entries(FILES)) {
  const old = readFileSync(path, 'utf8');
  const text = make(old);
  if (text === old) continue;
  if (process.argv.includes('--check')) console.log(path);
  else writeFileSync(path, text);
}
