// The automation protocol, as a client in another language would speak it.
import { on } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import t from 'tap';
import { CALLS } from '../../dist/automation/api/calls.js';
import { WAYGATE, waygate } from '../support/cli.js';
import { startProcess } from '../support/processes.js';
import { waitFor } from '../support/wait.js';

const server = startProcess(t, [process.execPath, WAYGATE, 'automate'], {
  stdio: ['pipe', 'pipe', 'inherit'],
  input: null,
  cwd: t.testdir(),
});
const lines = on(createInterface(server.stdout), 'line');
const send = (request) =>
  server.stdin.write(`${typeof request === 'string' ? request : JSON.stringify(request)}\n`);
const next = async () => JSON.parse((await waitFor('a reply', lines.next())).value[0]);
const ask = (request) => (send(request), next());

const { result: display } = await ask({ method: 'launch', params: { size: '2x1', trace: false } });

await t.test('hello agrees on a version', async (t) => {
  t.match(await ask({ id: 'a', method: 'hello', params: { version: 1 } }), {
    id: 'a',
    time: Number,
    result: { version: 1, waygate: String },
  });
  t.match(await ask({ method: 'hello', params: { version: 2 } }), {
    id: null,
    error: { code: 'testing.bad-version' },
  });
});

await t.test('replies come as calls end, and bytes and patterns are tagged', async (t) => {
  const { result: pid } = await ask({
    display,
    method: 'spawn',
    params: { argv: ['sh', '-c', 'echo n=7; exec sleep 1000'] },
  });
  const target = [{ program: pid }];
  send({ id: 1, display, target, method: 'waitForExit' });
  send({
    id: 2,
    display,
    target,
    method: 'waitForOutput',
    params: { pattern: { $regexp: 'N=(\\d)', flags: 'i' } },
  });
  t.has(await next(), { id: 2, result: ['n=7', '7'] });
  send({ id: 3, display, target, method: 'kill' });
  t.has(
    [await next(), await next()],
    [
      { id: 3, result: null },
      { id: 1, result: 143 },
    ],
  );

  const black = Buffer.from([0, 0, 0, 255, 0, 0, 0, 255]);
  t.has(await ask({ display, method: 'pixels' }), {
    result: { width: 2, height: 1, data: { $bytes: black.toString('base64') } },
  });
  const { file } = (await ask({ display, method: 'pixels', params: { shared: true } })).result;
  t.same(readFileSync(file), black);
  t.has(await ask({ method: 'release', params: { file } }), { result: null });
});

await t.test('a bad request is answered with its cause, and the connection goes on', async (t) => {
  for (const [request, message] of [
    ['{', /JSON/],
    ['7', /request must be an object/],
    [{ method: 'windows' }, /display must be a whole number/],
    [{ method: 'windows', display: 99 }, /no display 99/],
    [{ display, method: 'constructor' }, /method must be one of/],
    [{ display, method: 'windows', parms: {} }, /"parms" is not one of/],
    [{ display, method: 'mouse.move' }, /to must be { x, y }, not undefined/],
    [{ display, method: 'click', target: [{ popup: {} }] }, /next selector must be one of 'window'/],
    [{ display, method: 'resize', target: [{ panel: {} }] }, /method must be one of/],
    [{ display, method: 'kill', target: [{ program: 1 }] }, /not spawned a program with the pid 1/],
    [{ display, method: 'info', target: [{ window: { title: { $regexp: '(' } } }] }, /regular expression/],
    [{ display, method: 'info', target: Array(65).fill({ popup: {} }) }, /64 selectors/],
  ])
    t.match(await ask(request), { error: { code: /^testing\./, message } });
});

await t.test('each target has the methods that the table gives it', async (t) => {
  const { result: pid } = await ask({ display, method: 'spawn', params: { argv: ['true'] } });
  for (const [kinds, target] of [
    [['display', 'launched'], []],
    [['output'], [{ output: 'HEADLESS-1' }]],
    [['program'], [{ program: pid }]],
    [['window'], [{ window: {} }]],
    [['pane'], [{ panel: {} }]],
    [['widget'], [{ getByText: { text: 'a' } }]],
  ]) {
    const { error } = await ask({ display, target, method: '' });
    const listed = CALLS.filter(({ targets }) => kinds.some((kind) => targets.includes(kind)));
    t.same(
      error.message.match(/(?<=')[\w.]+(?=')/g).sort(),
      listed.map(({ method }) => method).sort(),
      kinds[0],
    );
  }
});

await t.test('closing stdin ends the server and its displays', async (t) => {
  const { result: env } = await ask({ display, method: 'env' });
  send({ display, method: 'waitFor', target: [{ window: {} }] });
  server.stdin.end();
  t.has(await server.result, { status: 0, signal: null });
  t.notOk(existsSync(env.XDG_RUNTIME_DIR));
});

await t.test('a control socket speaks it too, but starts no programs', async (t) => {
  const script = `
    const socket = net.connect(process.env.WAYGATE_CONTROL);
    for (const method of ['outputs', 'spawn', 'launch']) socket.write(JSON.stringify({ method }) + '\\n');
    socket.end().pipe(process.stdout);`;
  const { stdout } = await waygate(['run', '--', process.execPath, '-e', script]);
  const refused = { error: { message: /method must be one of/ } };
  t.match(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
    [{ result: [{ name: 'HEADLESS-1' }] }, refused, refused],
  );
});
