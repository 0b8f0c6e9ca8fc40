// The protocol alone, on memory files and with an importer that does as it is told. test/vm has real dma-bufs.
import { readSync } from 'node:fs';
import t from 'tap';
import { LinuxDmabuf } from '../../dist/protocols/linux-dmabuf.js';
import { ARGB8888, XRGB8888 } from '../../dist/graphics/format.js';
import { systemClock } from '../../dist/sys/clock.js';
import { err, ok } from '../../dist/sys/errors.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { createLogger } from '../../dist/sys/log.js';
import { Scope, dispose } from '../../dist/sys/scope.js';
import { socketPair } from '../../dist/sys/socket.js';
import { BUDGETS } from '../../dist/wire/limits.js';
import { Server } from '../../dist/wire/server.js';
import { openFds } from '../support/leaks.js';
import { TestClient } from '../support/wayland-client.js';

const TILED = 0x0100000000000004n;
const formats = new Map([
  [XRGB8888, [0n, TILED]],
  [ARGB8888, [0n]],
]);
const XRGB = XRGB8888.fourcc;
const memoryFiles = () => openFds().filter((name) => name.includes('memfd')).length;

async function start(t, { version, ...options } = {}) {
  const scope = new Scope();
  t.teardown(() => dispose(scope));
  const server = scope.use(new Server(createLogger('silent')));
  const imported = [];
  const importer = {
    formats,
    device: 0xe280n,
    import: (buffer) => ok(void imported.push(buffer)),
    ...options,
  };
  scope.use(new LinuxDmabuf(server, importer));
  const [ours, theirs] = socketPair();
  server.addClient(theirs);
  const client = scope.use(await TestClient.connect(ours));
  const dmabuf = client.bind('zwp_linux_dmabuf_v1', { version });
  const file = scope.use(memoryFile(4096));
  const params = dmabuf.createParams();
  const add = ({ plane = 0, offset = 0, stride = 64, modifier = 0n, to = params } = {}) =>
    to.add(file, plane, offset, stride, Number(modifier >> 32n), Number(modifier & 0xffffffffn));
  return { client, dmabuf, params, add, imported };
}

t.test('with a DRM node, version 4 sends feedback and no format events', async (t) => {
  const { client, dmabuf } = await start(t);
  const feedback = dmabuf.getDefaultFeedback();
  await client.roundtrip();
  t.equal(dmabuf.version, 4);
  t.same(dmabuf.events, []);
  const order =
    'format_table main_device tranche_target_device tranche_flags tranche_formats tranche_done done';
  t.equal(feedback.events.map(({ name }) => name).join(' '), order);

  const [fd, size] = feedback.last('format_table');
  const table = new BigUint64Array(size / 8);
  readSync(fd.get(), table, 0, size, 0);
  t.same([...table], [BigInt(XRGB), 0n, BigInt(XRGB), TILED, BigInt(ARGB8888.fourcc), 0n]);
  for (const event of ['main_device', 'tranche_target_device'])
    t.equal(Buffer.from(feedback.last(event)[0]).readBigUInt64LE(), 0xe280n);
  t.same([...feedback.last('tranche_formats')[0]], [0, 0, 1, 0, 2, 0]);
});

t.test('without one, version 3 lists formats and modifiers', async (t) => {
  const { client, dmabuf } = await start(t, { device: undefined });
  await client.roundtrip();
  t.equal(dmabuf.version, 3);
  t.same(dmabuf.all('format'), [[XRGB], [ARGB8888.fourcc]]);
  t.same(dmabuf.all('modifier'), [
    [XRGB, 0, 0],
    [XRGB, 0x01000000, 4],
    [ARGB8888.fourcc, 0, 0],
  ]);
});

t.test('a buffer is imported once, outlives its parameters, and takes its fds with it', async (t) => {
  const { client, params, add, imported } = await start(t);
  const before = memoryFiles();
  add({ plane: 1, offset: 2048, stride: 8, modifier: TILED });
  add({ offset: 1024, modifier: TILED });
  params.create(15, 16, XRGB, 0);
  const [buffer] = await params.next('created');
  params.destroy();
  await client.roundtrip();
  const planes = [
    { offset: 1024, stride: 64 },
    { offset: 2048, stride: 8 },
  ];
  t.match(imported, [{ size: { width: 15, height: 16 }, format: XRGB8888, modifier: TILED, planes }]);
  t.equal(imported.length, 1);
  t.equal(memoryFiles(), before + 2);

  dispose(imported[0].lease());
  await buffer.next('release');
  buffer.destroy();
  await client.roundtrip();
  t.equal(memoryFiles(), before);
});

const mistakes = [
  ['a plane past the fourth', 'plane_idx', [{ plane: 4 }]],
  ['a plane set twice', 'plane_set', [{}, {}]],
  ['no plane', 'incomplete', []],
  ['no first plane', 'incomplete', [{ plane: 1 }]],
  ['a gap in the planes', 'incomplete', [{ modifier: TILED }, { plane: 2, modifier: TILED }]],
  ['two linear planes', 'incomplete', [{}, { plane: 1 }]],
  ['two modifiers', 'invalid_format', [{}, { plane: 1, modifier: TILED }]],
  ['an unknown format', 'invalid_format', [{}], [16, 16, 0x3231564e]],
  ["another format's modifier", 'invalid_format', [{ modifier: TILED }], [16, 16, ARGB8888.fourcc]],
  ['no width', 'invalid_dimensions', [{}], [0, 16, XRGB]],
  ['a negative height', 'invalid_dimensions', [{}], [16, -1, XRGB]],
  ['a huge width', 'invalid_dimensions', [{}], [16385, 1, XRGB]],
  ['a short stride', 'out_of_bounds', [{ stride: 63 }]],
  ['one byte too few', 'out_of_bounds', [{ offset: 3073 }]],
  ['a size that wraps at 32 bits', 'out_of_bounds', [{ stride: 0x10000000 }]],
  [
    'a second plane past the end',
    'out_of_bounds',
    [{ modifier: TILED }, { plane: 1, offset: 4096, modifier: TILED }],
  ],
];
const CODES = `already_used plane_idx plane_set incomplete invalid_format invalid_dimensions out_of_bounds
  invalid_wl_buffer`.split(/\s+/);
const error = (name) => ({ interface: 'zwp_linux_buffer_params_v1', code: CODES.indexOf(name) });

for (const [mistake, name, planes, shape = [16, 16, XRGB]] of mistakes) {
  t.test(`${mistake} is ${name}`, async (t) => {
    const { client, params, add, imported } = await start(t);
    planes.forEach((plane) => add(plane));
    params.create(...shape, 0);
    t.match(await client.error(), error(name));
    t.same(imported, []);
  });
}

t.test('parameters serve once', async (t) => {
  for (const again of [({ add }) => add({ plane: 1 }), ({ params }) => params.create(16, 16, XRGB, 0)]) {
    const fixture = await start(t);
    fixture.add();
    fixture.params.createImmed(16, 16, XRGB, 0);
    again(fixture);
    t.match(await fixture.client.error(), error('already_used'));
  }
});

const refusals = [
  ['the renderer refuses', { import: () => err(new Error('no')) }, {}, 0],
  ['is interlaced', {}, {}, 2],
  ['tries another modifier before version 4', { version: 3 }, { modifier: 5n }, 0],
];
for (const [what, options, plane, flags] of refusals) {
  t.test(`a buffer that ${what} fails softly, unless it was wanted at once`, async (t) => {
    const { client, dmabuf, params, add } = await start(t, options);
    const before = memoryFiles();
    add(plane);
    params.create(16, 16, XRGB, flags);
    await client.roundtrip();
    t.same(params.take(), [['failed']]);
    t.equal(memoryFiles(), before);

    const second = dmabuf.createParams();
    add({ ...plane, to: second });
    second.createImmed(16, 16, XRGB, flags);
    t.match(await client.error(), error('invalid_wl_buffer'));
  });
}

for (const machine of ['quick', 'slow']) {
  t.test(`planes count against a client's fds, on a ${machine} machine`, async (t) => {
    // On a slow machine every message uses up the client's time slice, so its fds wait for a later turn.
    let time = systemClock.now();
    if (machine === 'slow') t.capture(systemClock, 'now', () => (time += 10));
    const { client, dmabuf, add } = await start(t);
    // The first is its socket.
    for (let i = 1; i < BUDGETS['file descriptors']; i++) {
      add({ to: dmabuf.createParams() });
      if (i % 64 === 0) await client.roundtrip();
    }
    t.equal(await client.error(), undefined);
    add();
    t.match(await client.error(), { message: /more than \d+ file descriptors/ });
  });
}
