import { randomBytes } from 'node:crypto';
import t from 'tap';
import { pipe } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { startProcess } from '../support/processes.js';
import { openX11 } from './support.js';

const TEXT = 'Grüße, 世界';

/** A display on which an X window has the focus. */
async function open(t) {
  const display = await openX11(t, { grants: ['clipboard', 'session-lock'] });
  const { joinX, shown, seat, env, until } = display;
  const x = await joinX();
  x.map('one');
  await shown('one');

  /** Starts a program that copies, and waits until both sides know of it. */
  async function copy(argv, input, name = 'clipboard') {
    const before = seat[name].source;
    const child = startProcess(t, argv, { env, input, stdio: ['pipe', 'ignore', 'ignore'] });
    await until(() => seat[name].source && seat[name].source !== before);
    await display.barrier(x);
    return child;
  }
  return { ...display, x, copy };
}

for (const [name, flags] of Object.entries({ clipboard: [], primary: ['--primary'] })) {
  t.test(`the ${name} selection, both ways`, async (t) => {
    const { copy, run, seat, until } = await open(t);
    const xclip = ['xclip', '-quiet', '-selection', name];
    const [wlCopy, wlPaste] = [
      ['wl-copy', '--foreground', ...flags],
      ['wl-paste', '-n', ...flags],
    ];

    const owner = await copy(wlCopy, TEXT, name);
    t.equal((await run([...xclip, '-o'])).stdout, TEXT);
    t.equal((await run([...xclip, '-o', '-t', 'STRING'])).bytes.toString('latin1'), 'Grüße, ??');
    t.match((await run([...xclip, '-o', '-t', 'TARGETS'])).stdout, /^UTF8_STRING$/m);
    t.equal((await run([...xclip, '-o', '-t', 'image/png'])).status, 1);

    await copy(xclip, `${TEXT}!`, name);
    await owner.result;
    t.equal((await run(wlPaste)).stdout, `${TEXT}!`);
    await copy([...xclip, '-t', 'STRING'], Buffer.from('Grüße', 'latin1'), name);
    t.equal((await run(wlPaste)).stdout, 'Grüße');

    // Around the size of one piece, and above that of the largest request.
    for (const size of [65536, 65537, name === 'clipboard' ? 17_000_000 : 1_000_000]) {
      const [there, back] = [randomBytes(size), randomBytes(size)];
      await copy([...wlCopy, '-t', 'image/png'], there, name);
      t.ok((await run([...xclip, '-o', '-t', 'image/png'])).bytes.equals(there), `${size} bytes to X`);
      await copy([...xclip, '-t', 'image/png'], back, name);
      t.ok((await run([...wlPaste, '-t', 'image/png'])).bytes.equals(back), `${size} bytes from X`);
    }

    (await copy(xclip, 'last', name)).kill();
    await until(() => !seat[name].source);
  });
}

t.test('X clients read the clipboard only while an X window has the focus', async (t) => {
  const { copy, run, join, desktop, shown, barrier, x } = await open(t);
  const paste = () => run(['xclip', '-o', '-selection', 'clipboard']);
  const window = desktop.active;
  const app = await join();
  await app.window();
  await copy(['wl-copy', '--foreground'], 'secret');
  t.match(await paste(), { status: 1, stdout: /^$/ });
  t.equal((await run(['xclip', '-o', '-selection', 'clipboard', '-t', 'TARGETS'])).status, 1);

  (await x.extension('fixes')).SelectSelectionInput(x.root, x.atoms.CLIPBOARD, 1);
  await barrier(x);
  desktop.focus(window, 'controller');
  await x.next({ name: 'SelectionOwnerNotify' });
  await shown('one');
  t.equal((await paste()).stdout, 'secret', 'and are told when they can');

  app.the('ext_session_lock_manager_v1').lock();
  await app.roundtrip();
  t.match(await paste(), { status: 1, stdout: /^$/ }, 'not behind the lock');
});

t.test('a reader or an owner that stalls holds up nobody else', async (t) => {
  const { copy, run, seat, x } = await open(t);
  const large = randomBytes(2_000_000);
  await copy(['wl-copy', '--foreground', '-t', 'a/b'], large);
  const reader = x.createWindow();
  x.requests.ConvertSelection(reader, x.atoms.CLIPBOARD, await x.intern('a/b'), x.atoms.TEXT, 0);
  await x.next({ name: 'SelectionNotify', property: x.atoms.TEXT });
  t.match((await run(['xclip', '-o', '-selection', 'clipboard', '-t', 'TARGETS'])).stdout, /^a\/b$/m);
  // wl-copy serves one reader at a time.
  x.destroyWindow(reader);
  t.ok((await run(['xclip', '-o', '-selection', 'clipboard', '-t', 'a/b'])).bytes.equals(large));

  // This owner never says what it has.
  x.requests.SetSelectionOwner(x.createWindow(), x.atoms.CLIPBOARD, 0);
  await x.next({ name: 'SelectionRequest', target: x.atoms.TARGETS });
  t.equal(seat.clipboard.source, undefined);

  await copy(['xclip', '-quiet', '-selection', 'clipboard', '-t', 'a/b'], large.subarray(0, 500_000));
  const ends = pipe();
  t.teardown(() => ends.forEach(dispose));
  seat.clipboard.source.send('a/b', ends[1]);
  t.equal((await run(['wl-paste', '-n', '-t', 'a/b'])).bytes.length, 500_000);
});
