// A display lives in a process of its own, so nothing that the test does to its own process can stop it or leak it.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import t from 'tap';
import { entryOf } from '../../dist/sys/proc.js';
import { startProcess } from '../support/processes.js';
import { join, launch } from './support.js';

const LAUNCH = `const { launchDisplay } = await import('waygate/testing');`;
const node = (t, script) => startProcess(t, [process.execPath, '--input-type=module', '-e', script]);

await t.test('a blocking call can use the display', async (t) => {
  const display = await launch(t);
  t.match(execFileSync('wayland-info', { env: display.env, encoding: 'utf8' }), /xdg_wm_base/);
});

await t.test('an import starts no process, and every entry point has the same WaygateError', async (t) => {
  const test = node(
    t,
    `const { launchDisplay, WaygateError } = await import('waygate/testing');
    const { entryOf, numbersIn } = await import('./dist/sys/proc.js');
    console.log(numbersIn().filter((pid) => entryOf(pid)?.parent === process.pid).length);
    const error = await launchDisplay({ size: 'wide' }).catch((error) => error);
    console.log(error instanceof WaygateError, WaygateError === (await import('waygate')).WaygateError);`,
  );
  t.has(await test.result, { status: 0, stdout: '0\ntrue true\n' });
});

await t.test('fake timers have no effect on the display or on timeouts', async (t) => {
  const test = node(
    t,
    `
    (await import('node:test')).mock.timers.enable();
    ${LAUNCH}
    const display = await launchDisplay({ trace: false });
    await display.window().waitFor({ timeout: 20 }).catch((error) => console.log(error.code));
    display.spawn(['weston-simple-shm']);
    await display.window().waitForFrame();
    await display.window().waitForFrame();
    await display.close();
    console.log('closed');`,
  );
  t.equal((await test.result).stdout, 'testing.timeout\nclosed\n');
});

for (const ending of ['SIGINT', 'SIGKILL', 'running out of work']) {
  await t.test(`nothing stays of a test that ends by ${ending}`, async (t) => {
    const signalled = ending.startsWith('SIG');
    const script = `${LAUNCH}
      const display = await launchDisplay({ accessibility: true });
      const app = display.spawn(['sh', '-c', 'env -i setsid sleep 1000 & echo $! $PPID; exec sleep 1000']);
      const pids = (await app.waitForOutput(/(\\d+) (\\d+)/)).slice(1).map(Number);
      console.log(JSON.stringify([display.env.XDG_RUNTIME_DIR, app.pid, ...pids]));
      ${signalled ? 'await app.exited;' : ''}`;
    const test = node(t, script);
    const [line] = await test.printed(/^\[.*\n/);
    const [folder, program, daemon] = JSON.parse(line);
    if (signalled) process.kill(-test.pid, ending);
    // The server shares this stream, so it ends only when the server has.
    t.equal((await test.result).stderr, '');
    t.same([existsSync(folder), entryOf(program), entryOf(daemon)], [false, undefined, undefined]);
  });
}

await t.test('a worker thread closes no fd of anyone else when it ends', async (t) => {
  const test = node(
    t,
    `
    import { fstatSync, openSync } from 'node:fs';
    import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    const worker = new Worker(\`(async () => {
      ${LAUNCH}
      const { parentPort } = await import('node:worker_threads');
      const display = await launchDisplay({ size: '8x8' });
      await display.pixels();
      await display.close();
      const { UniqueFd } = await import('./dist/sys/fd.js');
      UniqueFd.open('/dev/null', 'r').reset();
      parentPort.once('message', () => {}).postMessage('closed');
    })()\`, { eval: true });
    await once(worker, 'message');
    const fds = Array.from({ length: 50 }, () => openSync('/dev/null'));
    worker.postMessage('end');
    await once(worker, 'exit');
    console.log(fds.filter((fd) => fstatSync(fd).isCharacterDevice()).length);`,
  );
  t.has(await test.result, { stdout: '50\n', stderr: '' });
});

await t.test('a frame that answers one call counts for the next, however soon it comes', async (t) => {
  const display = await launch(t, { clock: 'stepped' });
  display.spawn(['weston-simple-shm']);
  const win = display.window();
  await win.waitFor();
  const trace = () => execFileSync('wayland-info', { env: display.env });
  for (let frame = 0; frame < 3; frame++) {
    display.clock.step();
    // Meanwhile the program draws.
    trace();
    await t.resolves(win.waitForFrame());
  }
});

await t.test('an old frame does not count', async (t) => {
  const display = await launch(t);
  await (await join(display)).open();
  await t.rejects(display.waitForFrame({ timeout: 0 }), /nothing was drawn/);
});

await t.test("each display has the test's environment and directory of the moment", async (t) => {
  process.env.WAYGATE_TEST_LATE = 'late';
  const display = await launch(t);
  const before = process.cwd();
  process.chdir('/usr');
  const app = display.spawn(['sh', '-c', 'echo $WAYGATE_TEST_LATE ${HOME-none}; pwd -P'], {
    env: { HOME: undefined },
  });
  process.chdir(before);
  await app.exited;
  await display.close();
  t.equal(app.stdout, 'late none\n/usr\n');
});

await t.test('if the server is killed, calls fail, and the next display gets a new one', async (t) => {
  const test = node(
    t,
    `${LAUNCH}
    const { rmSync } = await import('node:fs');
    const display = await launchDisplay();
    const { XDG_RUNTIME_DIR } = display.env;
    const waiting = display.window().waitFor().catch((error) => error.code);
    const parent = display.spawn(['sh', '-c', 'echo $PPID; exec wayland-info >/dev/null']);
    process.kill(Number((await parent.waitForOutput(/\\d+/))[0]), 'SIGKILL');
    await waiting;
    rmSync(XDG_RUNTIME_DIR, { recursive: true });
    console.log(await waiting, (await launchDisplay()).windows());`,
  );
  t.equal((await test.result).stdout, 'testing.closed []\n');
});
