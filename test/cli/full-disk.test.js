// A result that cannot be written is an error, and the older file stays whole.
import { lstatSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { save } from '../../dist/automation/files.js';
import { BARE_ENV, WAYGATE } from '../support/cli.js';
import { complete } from '../support/processes.js';

/** Runs a script in a folder that holds `old.EXTENSION` and has no room left. `$W` is the command. */
async function onFullDisk(t, extension, script) {
  const prepare = `mount -t tmpfs -o size=8k none . && cd "$PWD" && echo old > old.${extension} && cat /dev/zero > filler 2>&-`;
  const report = `echo status $?; cat old.${extension}; ls -A`;
  const argv = ['unshare', '--map-root-user', '--mount', 'sh', '-c', `${prepare}; ${script}; ${report}`];
  return complete(argv, { cwd: t.testdir(), env: { ...BARE_ENV, W: `${process.execPath} ${WAYGATE}` } });
}

for (const [extension, script, message] of [
  ['png', '$W run -- $W ctl baseline --update old.png', /Cannot write .*old\.png: ENOSPC/],
  ['png', '$W run -- $W ctl screenshot old.png', /Cannot write old\.png: ENOSPC/],
  ...['webm', 'mkv', 'mp4'].map((type) => [
    type,
    `$W run --size 64x64 --record old.${type} -- true`,
    /could not write old.*No space left/s,
  ]),
  ...['--help', 'completion bash', 'run -- $W ctl outputs', 'run -- $W ctl outputs --json'].map((args) => [
    'txt',
    `$W ${args} >/dev/full`,
    /Cannot write to stdout: ENOSPC/,
  ]),
  ['txt', `echo '{"method":"hello"}' | $W automate >/dev/full`, /Cannot write to stdout: ENOSPC/],
])
  t.test(script, async (t) => {
    const { stdout, stderr } = await onFullDisk(t, extension, script);
    t.equal(stdout, `status 125\nold\nfiller\nold.${extension}\n`);
    t.match(stderr, message);
  });

t.test('a file that is replaced keeps its mode, its links and its other names', async (t) => {
  const folder = t.testdir({ shared: 'a longer text', twin: t.fixture('link', 'shared') });
  writeFileSync(`${folder}/private`, 'old', { mode: 0o600 });
  symlinkSync('private', `${folder}/link`);
  for (const name of ['link', 'shared']) save(`${folder}/${name}`, 'new');
  t.same([readFileSync(`${folder}/private`, 'utf8'), readFileSync(`${folder}/twin`, 'utf8')], ['new', 'new']);
  t.equal(statSync(`${folder}/private`).mode & 0o777, 0o600);
  t.ok(lstatSync(`${folder}/link`).isSymbolicLink());
});
