// Launches whose paths are on FUSE. They work, and a server that does not answer holds up nobody else.
import { readdirSync, symlinkSync } from 'node:fs';
import t from 'tap';
import { LOOKUP_LIMITS } from '../../dist/policy/lookup-threads.js';
import { ManualClock } from '../support/clock.js';
import { scratch, startGate } from '../support/gate.js';
import { startProcess, succeed } from '../support/processes.js';
import { needsRoot } from '../support/root.js';

const rule = (program, more = '') => `[[allow]]\nprogram = "${program}"\n${more}\n`;
const TRUE = rule('/usr/bin/true');

/** Starts a gate whose config is `configFor(folder)`, and then mounts FUSE on that folder. Every file in it is `content`. */
async function withFuse(t, configFor, { content = '/usr/bin/true', stallAt = '', clock } = {}) {
  const folder = scratch(t).path;
  const gate = startGate(t, TRUE + configFor(folder), { clock });
  const script = `${import.meta.dirname}/fuse_server.py`;
  const server = startProcess(t, ['python3', script, folder, content, stallAt]);
  await server.printed(/mounted/);
  t.teardown(async () => {
    await server.stop();
    await succeed(['umount', '--lazy', folder]);
  });
  async function stalled() {
    await server.printed(/stalled/);
    const { status } = await (await gate.connect()).run(['/usr/bin/true']);
    t.equal(status, 0, 'another caller is served meanwhile');
  }
  return { ...gate, folder, stalled, resume: () => server.kill('SIGCONT'), caller: await gate.connect() };
}

function inOwnMounts() {
  for (const stallAt of ['lookup', 'read', 'exec'])
    t.test(`a program on FUSE, whose server stalls at the ${stallAt}`, async (t) => {
      const fuse = await withFuse(t, (folder) => rule(`${folder}/tool`), { stallAt });
      const result = fuse.caller.run([`${fuse.folder}/tool`]);
      await fuse.stalled();
      fuse.resume();
      t.match(await result, { status: 0 }, 'it runs once the server answers');
    });

  t.test("a caller's path that leads to FUSE", async (t) => {
    const { caller, files, folder, stalled, resume } = await withFuse(t, () => '', { stallAt: 'lookup' });
    symlinkSync(`${folder}/tool`, `${files.path}/link`);
    const refusal = caller.refusal([`${files.path}/link`]);
    await stalled();
    resume();
    t.match(await refusal, /no rule allows/, 'the answer still comes before that of a later round trip');
  });

  t.test('an interpreter on FUSE', async (t) => {
    const files = scratch(t);
    const configFor = (folder) => rule(files.write('script', `#!${folder}/sh\necho ran\n`, 0o755));
    const fuse = await withFuse(t, configFor, { content: '/bin/sh', stallAt: 'exec' });
    const result = fuse.caller.run([`${files.path}/script`]);
    await fuse.stalled();
    fuse.resume();
    t.match(await result, { status: 0, stdout: 'ran\n' });
  });

  t.test('a working directory on FUSE', async (t) => {
    const configFor = (folder) => rule('/usr/bin/pwd', `cwd = "${folder}/file"`);
    const fuse = await withFuse(t, configFor, { stallAt: 'lookup' });
    const result = fuse.caller.run(['/usr/bin/pwd']);
    await fuse.stalled();
    fuse.resume();
    t.match(await result, { status: 126 }, 'the launch fails, because that is a file');
  });

  t.test("a question's program on FUSE", async (t) => {
    const configFor = (folder) => rule('/usr/bin/echo', `confirm = ["${folder}/ask"]`);
    const fuse = await withFuse(t, configFor, { stallAt: 'lookup' });
    const result = fuse.caller.run(['/usr/bin/echo']);
    await fuse.stalled();
    fuse.resume();
    t.match(await result, { status: 0, stdout: '\n' });
  });

  t.test('a [[start]] on FUSE', async (t) => {
    const configFor = (folder) => `[[start]]\ncommand = ["${folder}/sign"]\n`;
    const fuse = await withFuse(t, configFor, { stallAt: 'lookup' });
    const restarted = fuse.gate.restart('sign');
    await fuse.stalled();
    fuse.resume();
    const [pid] = await restarted;
    t.match(await fuse.line('exited', 2), { pid, status: 0 });
  });

  t.test('a server that never answers', async (t) => {
    const clock = new ManualClock();
    const { connect, folder, stalled, line } = await withFuse(t, () => '', { stallAt: 'lookup', clock });
    const threads = () => readdirSync('/proc/self/task').length;
    const callers = await Promise.all(Array.from({ length: 20 }, () => connect()));
    const before = threads();
    const refusals = callers.map((caller) => caller.refusal([`${folder}/tool`]));
    await stalled();
    t.ok(threads() < before + callers.length / 2, 'callers that wait for the same answer share a thread');
    clock.advance(1000 * LOOKUP_LIMITS.seconds);
    for (const refusal of new Set(await Promise.all(refusals)))
      t.equal(refusal, 'over the limit of 30 s for a file system to answer');
    t.match(await line('a file system does not answer'), { path: `${folder}/tool` });
  });
}

if (process.argv[2] === 'inside') inOwnMounts();
else
  t.spawn(
    'unshare',
    ['--mount', '--pid', '--kill-child', '--mount-proc', process.execPath, import.meta.filename, 'inside'],
    needsRoot(),
    'FUSE',
  );
