import t from 'tap';
import { isConfined } from '../../dist/sys/confinement.js';
import { spawnProcess } from '../support/processes.js';

async function confinedUnder(...wrapper) {
  // The pid is that of a fork, which must not shed the signs.
  const child = spawnProcess([...wrapper, 'sh', '-c', `sh -c 'echo $$; read _'; :`], { input: null });
  const confined = isConfined(Number((await child.printed(/^(\d+)\n/))[1]));
  child.stdin.end();
  await child.result;
  return confined;
}

t.test('the signs of a sandbox', async (t) => {
  t.equal(await confinedUnder('env'), false);
  t.equal(await confinedUnder('bwrap', '--dev-bind', '/', '/'), true);
  t.equal(await confinedUnder('unshare', '--user'), true);
  t.equal(
    await confinedUnder('setpriv', '--no-new-privs'),
    true,
    'as with Landlock, which needs no namespace',
  );
  t.equal(isConfined(0), true, 'a process that cannot be seen');
});
