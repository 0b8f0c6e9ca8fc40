// Runs ruff on all Python code, and strict mypy on the package. Debian has no ruff, so without one it is taken from conda-forge.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

process.chdir(`${import.meta.dirname}/..`);

/** @param {string} program @param {string[]} args */
function run(program, ...args) {
  const { status, error } = spawnSync(program, args, { stdio: 'inherit' });
  if (error) console.error(`Cannot run ${program}. Install it, or put ruff in PATH.`);
  if (status !== 0) process.exit(status ?? 1);
}

const ruff = spawnSync('ruff', ['--version']).status === 0 ? 'ruff' : 'build/ruff/bin/ruff';
if (ruff !== 'ruff' && !existsSync(ruff))
  run(
    'micromamba',
    'create',
    '--yes',
    '--quiet',
    '--prefix',
    `${process.cwd()}/build/ruff`,
    '--channel',
    'conda-forge',
    'ruff',
  );
run(ruff, 'check', '--quiet', '--no-cache', '.');
run(
  '/usr/bin/python3',
  '-m',
  'mypy',
  '--strict',
  '--no-error-summary',
  '--cache-dir',
  'build/mypy',
  'python/src',
);
