// What a program's output, a deep message or a long test run can cost a display.
import { readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { deflateSync } from 'node:zlib';
import t from 'tap';
import { CALLS, SELECTORS } from '../../dist/automation/api/calls.js';
import { printableOutput } from '../../dist/sys/foreign-text.js';
import { WAYGATE, waygate } from '../support/cli.js';
import { complete, startProcess } from '../support/processes.js';
import { fc, runsOr } from '../support/properties.js';
import { until } from '../support/wait.js';
import { failure, join, launch } from './support.js';

/** A server with a small heap, which it would overrun if it kept what it should not. */
function automate(t, megabytes) {
  const argv = [process.execPath, `--max-old-space-size=${megabytes}`, WAYGATE, 'automate'];
  const server = startProcess(t, argv, { input: null, cwd: t.testdir() });
  const replies = [];
  createInterface(server.stdout).on('line', (line) => replies.push(JSON.parse(line)));
  return (request) => {
    server.stdin.write(`${typeof request === 'string' ? request : JSON.stringify(request)}\n`);
    return server.until(() => replies.shift(), 'a reply');
  };
}

async function runToEnd(ask, script) {
  const { result: display } = await ask({ method: 'launch', params: { size: '8x8' } });
  const { result: program } = await ask({ display, method: 'spawn', params: { argv: ['sh', '-c', script] } });
  const call = async (method, params, target = []) => (await ask({ display, target, method, params })).result;
  await call('exited', {}, [{ program }]);
  return { call, program: [{ program }] };
}

await t.test('a deeply nested message is refused, on a control socket too', async (t) => {
  const line = `{"method":"hello","id":${'['.repeat(10_000)}${']'.repeat(10_000)}}`;
  const script = `const s = net.connect(process.env.WAYGATE_CONTROL); s.end(process.argv[1] + '\\n').pipe(process.stdout)`;
  const { status, stdout } = await waygate(['run', '--', process.execPath, '-e', script, line]);
  const refusal = { error: { code: 'testing.bad-request', message: /32 levels/ } };
  t.match([status, JSON.parse(stdout)], [0, refusal]);
  t.match(await automate(t, 100)(line), refusal);
});

await t.test('random requests get results or errors that name their cause', async (t) => {
  const ask = automate(t, 100);
  const { result: display } = await ask({
    method: 'launch',
    params: { size: '8x8', trace: false, timeout: 0 },
  });
  const likely = fc.constantFrom(
    0,
    1,
    -1,
    1e308,
    'a',
    '',
    '8x8',
    '#000000',
    'button',
    true,
    null,
    { x: 1, y: 1 },
    { x: 0, y: 0, width: 1e9, height: 1e-9 },
    { $regexp: 'a' },
    { $bytes: 'AA==' },
    { $number: 'NaN' },
  );
  const value = fc.oneof(
    { arbitrary: likely, weight: 3 },
    { arbitrary: fc.jsonValue({ maxDepth: 3 }), weight: 1 },
  );
  // These would start programs, write files, wait or end the display.
  const [skipped, unsafe] = [
    /^(launch|forget|close|closeAll|spawn|saveTrace)$/,
    /^(timeout|path|artifacts|duration)$/,
  ];
  const paramsOf = ({ args, options }) => {
    const names = Object.keys({ ...args, ...options?.properties }).filter((name) => !unsafe.test(name));
    return fc.record(Object.fromEntries(names.map((name) => [name, value])), { requiredKeys: [] });
  };
  const selector = fc.oneof(
    ...Object.entries(SELECTORS).map(([name, spec]) =>
      fc.record({ [name]: fc.oneof(paramsOf(spec), value) }),
    ),
  );
  const target = fc.oneof(
    fc.constant([]),
    fc.constant([{ window: {} }]),
    fc.array(selector, { maxLength: 3 }),
  );
  const requests = CALLS.filter(({ method }) => !skipped.test(method)).map((call) =>
    fc.record({ method: fc.constant(call.method), params: paramsOf(call), target }),
  );
  const answered = fc.asyncProperty(fc.oneof(...requests), async (request) => {
    const { error } = await ask({ display, ...request });
    if (error?.code === 'testing.bad-request') throw new Error(error.message);
  });
  await fc.assert(answered, { numRuns: 20 * runsOr(30) });
  t.match(await ask({ display, method: 'windows' }), { result: [] });
});

await t.test('output without a newline is kept only as far as the manual says', async (t) => {
  const { call, program } = await runToEnd(automate(t, 150), `head -c 400M /dev/zero | tr '\\0' x`);
  await call('saveTrace', { path: 'trace.html' });
  t.equal(/x{100,}/.exec(readFileSync(`${t.testdirName}/trace.html`, 'utf8'))[0].length, 4096);
  t.equal(await call('exited', {}, program), 0);
});

await t.test('closed displays leave the heap, and can still be read', async (t) => {
  const ask = automate(t, 110);
  const closed = [];
  for (let count = 0; count < 50; count++) {
    closed.push(await runToEnd(ask, `head -c 3M /dev/zero | tr '\\0' x; echo end ${count} >&2; exit 3`));
    await closed.at(-1).call('close');
  }
  const [{ call, program }] = closed;
  t.same(
    [await call('output', { stream: 'stderr' }, program), await call('exited', {}, program)],
    ['end 0\n', 3],
  );
  await call('saveTrace', { path: 'first.html' });
  t.match(readFileSync(`${t.testdirName}/first.html`, 'utf8'), 'end 0');
});

await t.test("a terminal's codes are dropped or escaped, in linear time", async (t) => {
  t.equal(printableOutput('\x1b[1;31ma\x1b(B\x1b]0;title\x07\tb\r\n\u202e\x1b'), 'a\tb\n\\u202e\\u001b');
  // In quadratic time, each of these would outlast the test.
  for (const start of ['\x1b', '\x1b[', '\x1b]'])
    t.ok(printableOutput(start + ';#'.repeat(2e6)).length > 3e6);
  t.ok(printableOutput('\x1b]'.repeat(5e5)));
});

await t.test("a client's MIME type cannot forge a line of an error", async (t) => {
  const display = await launch(t);
  const app = await join(display);
  await app.open();
  const manager = app.the('wl_data_device_manager');
  const source = manager.createDataSource();
  source.offer('\x1b[2J\nforged');
  await display.keyboard.press('a');
  manager.getDataDevice(app.the('wl_seat')).setSelection(source, app.keyboard.last('key')[0]);
  await app.roundtrip();
  // An attempt can also run out of time before the client has answered its ping.
  const [reason] = await until(async () =>
    /it holds.*/.exec((await failure(display.clipboard.read({ timeout: 50 }))).message),
  );
  t.equal(reason, 'it holds \\u001b[2J\\u000aforged.');
});

await t.test('a wait that needs no program goes on after the last has exited', async (t) => {
  const display = await launch(t);
  await display.clipboard.write('text');
  const paste = display.spawn(['wl-paste', '-n'], { grants: ['clipboard'] });
  await until(() => paste.stdout === 'text');
  t.equal(await display.clipboard.read(), 'text');
  await t.resolves(display.waitForStill());
});

await t.test('a baseline is refused before it is unpacked if it claims too much', async (t) => {
  const display = await launch(t);
  const png = await display.screenshot();
  const path = `${display.folder}/baseline.png`;
  const huge = Buffer.from(png).fill(0x7f, 16, 24);
  const data = deflateSync(Buffer.alloc(1 << 24));
  const chunk = Buffer.from('\0\0\0\0IDAT');
  chunk.writeUInt32BE(data.length);
  const interlaced = Buffer.concat([Buffer.from(png).fill(1, 28, 29).subarray(0, 33), chunk, data]);
  for (const [content, message] of [
    [huge, /pixels at most/],
    [interlaced, /larger than/],
  ]) {
    writeFileSync(path, content);
    await t.rejects(display.matchBaseline(path), { code: 'testing.bad-baseline', message });
  }
  await complete(['mkfifo', `${path}.fifo`]);
  await t.rejects(display.matchBaseline(`${path}.fifo`), { code: 'testing.bad-baseline' });
  await t.rejects(display.screenshot({ path: `${path}.fifo` }), { code: 'testing.cannot-write' });
});
