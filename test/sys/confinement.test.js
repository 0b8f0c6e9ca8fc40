import { spawn } from 'node:child_process';
import { once } from 'node:events';
import t from 'tap';
import { isConfined } from '../../dist/sys/confinement.js';

async function confinedUnder(...wrapper) {
  // The pid is that of a fork, which must not shed the signs.
  const child = spawn(wrapper[0], [...wrapper.slice(1), 'sh', '-c', `sh -c 'echo $$; read _'; :`]);
  const confined = isConfined(Number(await once(child.stdout, 'data')));
  child.stdin.end();
  await once(child, 'exit');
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
