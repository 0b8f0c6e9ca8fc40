// `waygate mcp`, through the official client.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import t from 'tap';
import { changes, PAGE, page } from '../../dist/cli/mcp/changes.js';
import { PrivateDirectory } from '../../dist/daemon/session.js';
import { WAYGATE, waygate } from '../support/cli.js';
import { DEADLINE as timeout, until } from '../support/wait.js';

async function connect(t, mode, ...args) {
  const client = new Client(
    { name: 'test', version: '1' },
    { versionNegotiation: { mode, probe: { timeoutMs: timeout } } },
  );
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [WAYGATE, 'mcp', ...args] }),
  );
  t.teardown(() => client.close());
  const call = (name, params = {}) => client.callTool({ name, arguments: params }, { timeout });
  async function use(name, params) {
    const { content, isError } = await call(name, params);
    if (isError) throw new Error(content[0].text);
    return content[0].text ?? content[0];
  }
  /** A busy machine may show a widget only after the action has been answered. */
  const refOf = (widget) =>
    until(async () => new RegExp(`- ${widget}.* \\[ref=(\\w+)`).exec(await use('snapshot'))?.[1]);
  return { client, use, refOf };
}

await t.test('an agent writes a file in a text editor, and saves it', async (t) => {
  const { client, use, refOf } = await connect(t, { pin: '2026-07-28' });
  t.same((await client.listTools()).tools.map(({ name }) => name).slice(0, 3), [
    'launch',
    'snapshot',
    'click',
  ]);
  const path = `${t.testdir()}/note.txt`;
  t.match(
    await use('launch', { argv: ['mousepad'], home: 'temporary', size: '900x700' }),
    /^Started program \d+/,
  );
  const ref = await refOf('textbox');
  t.match(
    await use('fill', { ref, text: 'Grüße', timeout }),
    new RegExp(`^~ +- textbox .*\\[ref=${ref}\\]: "Grüße"$`, 'm'),
  );
  t.equal(await use('read_text', { ref }), 'Grüße');
  await use('click', { ref: await refOf('menuitem "File"'), timeout });
  await use('click', { ref: await refOf('menuitem "Save As'), timeout });
  await use('fill', { ref: await refOf('textbox "Name'), text: path, timeout });
  await use('press', { chord: 'Enter', timeout });
  await use('wait', { title: '/note\\.txt/', timeout });
  t.equal(readFileSync(path, 'utf8'), 'Grüße');
  t.match(await use('screenshot'), { type: 'image', mimeType: 'image/png', data: /^iVBOR/ });
  await t.rejects(use('click', {}), /either ref or at/);
  await t.rejects(use('fill', { ref }), /text must be a string/);
});

await t.test(
  'with a config it launches only what that allows, and all ends when the client hangs up',
  async (t) => {
    const directory = new PrivateDirectory({});
    t.teardown(() => directory[Symbol.dispose]());
    const config = `${directory.path}/policy.toml`;
    writeFileSync(
      config,
      '[[allow]]\nprogram = "/usr/bin/mousepad"\nargs = []\n[[allow]]\nprogram = "/usr/bin/echo"\nargs = ["hi"]\n',
      { mode: 0o600 },
    );
    const { client, use, refOf } = await connect(t, 'legacy', '--config', config);
    await t.rejects(
      use('launch', { argv: ['/usr/bin/touch', `${directory.path}/file`], home: 'temporary' }),
      /status 126/,
    );
    await t.rejects(
      use('launch', { argv: ['/usr/bin/echo', 'hi'], env: { NODE_OPTIONS: '' } }),
      /no option env/,
    );
    t.notOk(existsSync(`${directory.path}/file`));
    t.match(
      await use('launch', { argv: ['/usr/bin/echo', 'hi'] }),
      /stdout: hi\nProgram \d+ exited with status 0/,
    );
    t.equal(await use('output'), 'stdout:\nhi\n\nstderr:\n');
    const [pid] = /\d+/.exec(await use('launch', { argv: ['/usr/bin/mousepad'] }));
    t.ok(await refOf('textbox'));
    await client.close();
    await until(() => !existsSync(`/proc/${pid}`));
  },
);

await t.test('a bad message gets the error of JSON-RPC', async (t) => {
  const _meta = { 'io.modelcontextprotocol/protocolVersion': '1999-01-01' };
  const requests = [
    { method: 'nope' },
    { method: 'tools/call', params: { name: 'constructor' } },
    { method: 'tools/list', params: { _meta } },
  ];
  const input = [
    '{',
    '[]',
    ...requests.map((request, id) => JSON.stringify({ jsonrpc: '2.0', id, ...request })),
    '',
  ].join('\n');
  const replies = (await waygate(['mcp'], { input })).stdout.trim().split('\n');
  t.same(replies.map((line) => JSON.parse(line).error.code).sort(), [-32022, -32600, -32601, -32602, -32700]);
});

await t.test('a large tree comes in pages, and a change as a difference', async (t) => {
  const lines = Array.from({ length: 2000 }, (_, index) => `- cell [ref=e${index}]`);
  const [first, next] = page(lines, 1, String).split(/\n\(\d+ more lines: |\)$/);
  t.ok(first.length <= PAGE);
  t.equal(`${first}\n${page(lines, Number(next), String).split('\n')[0]}`, lines.slice(0, next).join('\n'));
  const before = ['- dialog [ref=e1]', '  - button [ref=e2]', '- checkbox "[ref=e1]" [ref=e3]'];
  t.same(changes(before, ['- checkbox "[ref=e1]" [checked] [ref=e3]', '- status [ref=e4]']), [
    'x - dialog [ref=e1]',
    '~ - checkbox "[ref=e1]" [checked] [ref=e3]',
    '+ - status [ref=e4]',
  ]);
});
