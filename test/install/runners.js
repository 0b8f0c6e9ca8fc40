// A small suite of several files for each test runner, written into a folder where the package is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';

export const FILES = 3;
export const RUNNER_PACKAGES = ['tap@21', 'vitest@4', 'jest@30', 'mocha@11', '@playwright/test@1'];

const ESM = "import { launchDisplay, matchers } from 'waygate/testing';\nimport fs from 'node:fs';";
const CJS = "const { launchDisplay, matchers } = require('waygate/testing');\nconst fs = require('node:fs');";

/** Most of what a runner can break: realms, synchronous calls, native memory, and timers. It logs where its display was. */
const BODY = `async () => {
  const display = await launchDisplay({ size: '1024x768', trace: false });
  const app = display.spawn(['weston-simple-shm']);
  await display.window({ process: app, title: /simple/ }).waitForFrame();
  const { data } = await display.pixels();
  const error = await display.window({ title: 'none' }).waitFor({ timeout: 1 }).catch((error) => error);
  await display.clipboard.write(new Uint8Array([1, 2]), { type: 'x/y' });
  const seen = [display.windows().length, data.length, data instanceof Uint8Array, error instanceof Error, error.code];
  seen.push(...(await display.clipboard.read({ type: 'x/y' })));
  if (seen.join() !== '1,3145728,true,true,testing.timeout,1,2') throw new Error(seen.join());
  await display.close();
  fs.appendFileSync('passed', display.env.XDG_RUNTIME_DIR + '\\n');
}`;

/** For the runners that have `expect.extend`. */
const MATCHING = `test('matchers', async () => {
  const display = await launchDisplay({ trace: false });
  display.spawn(['weston-simple-shm']);
  // Only Playwright's returns a new expect.
  const extended = expect.extend(matchers);
  const check = typeof extended === 'function' ? extended : expect;
  await check(display.window()).toBeVisible({ timeout: 50000 });
  await check(display.window()).not.toHaveCount(2);
  const error = await check(display.window()).not.toBeVisible({ timeout: 0 }).then(() => 'it passed', String);
  if (!error.includes('not to be visible')) throw new Error(error);
  await display.close();
}`;

const bin = (name, ...args) => [`../node_modules/.bin/${name}`, ...args];
const vitest = (pool) => ({
  name: `Vitest, pool ${pool}`,
  command: bin('vitest', 'run', '--pool', pool, '--maxWorkers', '1', '--testTimeout', '60000'),
  source: `${ESM}\nimport { expect, test, vi } from 'vitest';\nvi.useFakeTimers();\ntest('a display', ${BODY});\n${MATCHING});`,
});

/** Jest gets one worker for all files, which is the harder case. */
export const RUNNERS = [
  {
    name: 'node:test',
    command: [process.execPath, '--test'],
    source: `${ESM}\nimport { mock, test } from 'node:test';\nmock.timers.enable();\ntest('a display', ${BODY});`,
  },
  {
    name: 'tap',
    // The suite has no source of its own to cover.
    command: bin('tap', '--allow-empty-coverage', '--timeout=120'),
    source: `${ESM}\nimport t from 'tap';\nawait t.resolves(${BODY});`,
  },
  ...['forks', 'threads', 'vmForks', 'vmThreads'].map(vitest),
  {
    name: 'Jest, CommonJS',
    type: 'commonjs',
    command: bin('jest', '--runInBand'),
    source: `${CJS}\njest.useFakeTimers();\ntest('a display', ${BODY}, 60000);\n${MATCHING}, 60000);`,
  },
  {
    name: 'Jest, ESM',
    command: [process.execPath, '--experimental-vm-modules', ...bin('jest', '--runInBand')],
    source: `${ESM}\ntest('a display', ${BODY}, 60000);`,
  },
  { name: 'Mocha', command: bin('mocha', '--timeout', '60000'), source: `${ESM}\nit('a display', ${BODY});` },
  ...[
    ['module', ESM, "import { expect, test } from '@playwright/test';"],
    ['commonjs', CJS, "const { expect, test } = require('@playwright/test');"],
  ].map(([type, ...imports]) => ({
    name: `Playwright Test, ${type}`,
    type,
    command: bin('playwright', 'test'),
    source: `${imports.join('\n')}\ntest('a display', ${BODY});\n${MATCHING});`,
  })),
];

/** Returns how many files passed and left nothing behind, and the runner's output if it failed. */
export function runSuite(installation, { name, type = 'module', command: [program, ...args], source }) {
  const cwd = `${installation}/${name.replace(/\W+/g, '-')}`;
  mkdirSync(`${cwd}/test`, { recursive: true });
  writeFileSync(`${cwd}/package.json`, JSON.stringify({ type }));
  writeFileSync(`${cwd}/passed`, '');
  for (let file = 0; file < FILES; file++) writeFileSync(`${cwd}/test/${file}.test.js`, source);
  const env = { PATH: process.env.PATH, HOME: cwd };
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env,
    encoding: 'utf8',
    timeout: 180_000,
  });
  const folders = readFileSync(`${cwd}/passed`, 'utf8').split('\n').filter(Boolean);
  return {
    passed: folders.filter((folder) => !existsSync(folder)).length,
    problem: status === 0 ? undefined : stdout + stderr,
  };
}
