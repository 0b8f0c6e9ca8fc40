// Explicit sync, video and capture, with real dma-bufs and real timelines on a headless display.
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { ARGB8888, packedPlanes, XRGB8888 } from '../../../dist/graphics/format.js';
import { memoryFile } from '../../../dist/sys/fd.js';
import { dispose } from '../../../dist/sys/scope.js';
import { Mapping } from '../../../dist/sys/shm.js';
import { SyncobjDevice } from '../../../dist/sys/syncobj.js';
import { YCBCR_FORMATS, ycbcrBuffer } from '../../render/formats.js';
import { BLUE, GREEN, RED } from '../../support/app.js';
import { startDisplay } from '../../support/display.js';
import { succeed } from '../../support/processes.js';
import { readable } from '../../support/wait.js';
import { cardBuffer, heapBuffer } from './dmabufs.js';

const size = { width: 256, height: 64 };
const SYNCOBJ = 'wp_linux_drm_syncobj_manager_v1';
const device = SyncobjDevice.open();
assert.ok(device, 'the virtual card has timelines');

function wrap(app, planes, format = XRGB8888) {
  const params = app.the('zwp_linux_dmabuf_v1').createParams();
  planes.forEach(({ fd, offset = 0, stride }, index) => params.add(fd, index, offset, stride, 0, 0));
  return params.createImmed(size.width, size.height, format.fourcc, 0);
}

/** A wl_buffer of one colour. `at(x, y)` reads it back. */
function dmabuf(app, color = 0, { allocate = heapBuffer, format } = {}) {
  const plane = allocate(size);
  const pixels = new Uint32Array(new Mapping(plane.fd, plane.stride * size.height).bytes.buffer).fill(color);
  return Object.assign(wrap(app, [plane], format), {
    at: (x, y) => pixels[(y * plane.stride) / 4 + x] & 0xffffff,
  });
}

function timeline(app) {
  const syncobj = device.createTimeline();
  return Object.assign(app.the(SYNCOBJ).importTimeline(syncobj.export()), { syncobj });
}

function reached({ syncobj }, point) {
  return readable(syncobj.eventfd(point).get());
}

async function nextFrame(surface) {
  const callback = surface.frame();
  surface.commit();
  await callback.next('done');
}

async function explicitSync({ join, shot, desktop }) {
  const [other, app] = [await join(), await join()];
  const bystander = await other.window();
  const { surface } = await app.window({ paint: BLUE });
  const sync = app.the(SYNCOBJ).getSurface(surface);
  const shown = () => app.roundtrip().then(async () => (await shot()).at(0, 0));
  function commit(buffer, acquire = 1, points = timeline(app)) {
    sync.setAcquirePoint(points, 0, acquire);
    sync.setReleasePoint(points, 1, acquire);
    surface.draw(buffer);
    return points;
  }
  const RELEASE = 2n ** 32n + 1n;

  const first = commit(dmabuf(app, RED));
  first.destroy();
  assert.equal(await shown(), BLUE, 'a commit waits for its acquire point');
  for (let frame = 0; frame < 3; frame++) await nextFrame(bystander.surface);
  assert.equal(await shown(), BLUE, 'while another client gets its frames');
  const callback = surface.frame();
  surface.commit();
  first.syncobj.signal(1n);
  await callback.next('done');
  assert.equal(await shown(), RED);

  const green = dmabuf(app, GREEN);
  const second = commit(green);
  await shown();
  assert.ok(!first.syncobj.hasReached(RELEASE), 'a buffer is not released while it is shown');
  const reader = desktop.windows.at(-1).surface.appearance.picture.buffer.lease();
  second.syncobj.signal(1n);
  await nextFrame(surface);
  assert.equal(await shown(), GREEN);
  assert.ok(!first.syncobj.hasReached(RELEASE), 'nor while a renderer or a plane has it');
  dispose(reader);
  assert.ok(first.syncobj.hasReached(RELEASE));

  const again = commit(green);
  const never = commit(dmabuf(app));
  again.syncobj.signal(1n);
  green.destroy();
  await shown();
  assert.ok(!second.syncobj.hasReached(RELEASE), 'nor while another commit shows it');
  surface.destroy();
  await Promise.all([second, again, never].map((points) => reached(points, RELEASE)));
  [app, other].forEach(dispose);
}

async function mistakes({ join }) {
  const commit = (buffer, acquire, release) => (app, surface, sync) => {
    const points = timeline(app);
    if (acquire) sync.setAcquirePoint(points, 0, acquire);
    if (release) sync.setReleasePoint(points, 0, release);
    surface.draw(buffer(app));
  };
  const SURFACE = 'wp_linux_drm_syncobj_surface_v1';
  for (const [kind, code, mistake] of [
    [SYNCOBJ, 0, (app, surface) => app.the(SYNCOBJ).getSurface(surface)],
    [SYNCOBJ, 1, (app) => app.the(SYNCOBJ).importTimeline(memoryFile(8))],
    [SURFACE, 1, (app, surface, sync) => [surface.destroy(), sync.setAcquirePoint(timeline(app), 0, 1)]],
    [SURFACE, 2, commit((app) => app.buffer(1, 1), 1, 2)],
    [SURFACE, 3, commit(() => null, 1, 2)],
    [SURFACE, 4, commit(dmabuf, 0, 2)],
    [SURFACE, 5, commit(dmabuf, 1, 0)],
    [SURFACE, 6, commit(dmabuf, 2, 2)],
  ]) {
    const app = await join();
    const surface = app.surface();
    mistake(app, surface, app.the(SYNCOBJ).getSurface(surface));
    const error = await app.error();
    assert.deepEqual([error?.interface, error?.code], [kind, code]);
  }
}

async function video({ join, shot }) {
  const app = await join();
  const { surface } = await app.window();
  for (const format of YCBCR_FORMATS) {
    const samples = (component, x, y) => (x < 128 || y < 32 ? [100, 90, 200] : [235, 128, 128])[component];
    const { access, stride } = ycbcrBuffer(size.width, size.height, format, samples);
    const planes = packedPlanes(size, format, stride);
    const share = (from, to) => {
      const { fd } = heapBuffer({ height: 1, stride: to - from });
      access((bytes) => new Mapping(fd, to - from).bytes.set(bytes.subarray(from, to)));
      return fd;
    };
    const together = share(0, planes.at(-1).end);
    // Without padding, the software driver can import a plane that has an fd of its own.
    const apart = planes.map(({ offset, stride }, index) => {
      const { bytes, width, height } = format.planes[index];
      const [row, rows] = [(size.width / width) * bytes, size.height / height];
      const { fd } = heapBuffer({ height: rows, stride: row });
      const mapped = new Mapping(fd, row * rows).bytes;
      for (let y = 0; y < rows; y++)
        access((all) => mapped.set(all.subarray(offset + y * stride).subarray(0, row), y * row));
      return { fd, stride: row };
    });
    for (const layout of [planes.map((plane) => ({ ...plane, fd: together })), apart]) {
      const buffer = surface.draw(wrap(app, layout, format));
      await app.roundtrip();
      const { at } = await shot();
      assert.deepEqual([at(255, 0) & 0xfcfcfc, at(255, 63)], [0xd43414, 0xffffff], format.name);
      surface.draw(1, 1);
      await buffer.next('release');
    }
  }
  dispose(app);
}

async function capture({ join }) {
  const app = await join({ grants: ['screen-capture', 'window-list'] });
  const list = app.the('ext_foreign_toplevel_list_v1');
  await app.window({ paint: (x, y) => (x << 16) | y });
  const sources = [
    [app.the('ext_output_image_capture_source_manager_v1').createSource(app.the('wl_output')), XRGB8888],
    [
      app.the('ext_foreign_toplevel_image_capture_source_manager_v1').createSource(list.last('toplevel')[0]),
      ARGB8888,
    ],
  ];
  for (const allocate of [heapBuffer, cardBuffer]) {
    const old = app.the('zwlr_screencopy_manager_v1').captureOutput(0, app.the('wl_output'));
    assert.deepEqual(await old.next('linux_dmabuf'), [XRGB8888.fourcc, size.width, size.height]);
    const targets = [dmabuf(app, 0, { allocate })];
    old.copy(targets[0]);
    await old.next('ready');

    for (const [source, format] of sources) {
      const session = app.the('ext_image_copy_capture_manager_v1').createSession(source, 0);
      await session.next('done');
      const [fourcc, modifiers] = session.all('dmabuf_format')[0];
      assert.deepEqual([fourcc, [...modifiers]], [format.fourcc, Array(8).fill(0)]);
      assert.equal(
        Buffer.from(session.last('dmabuf_device')[0]).readBigUInt64LE(),
        statSync('/dev/dri/renderD128', { bigint: true }).rdev,
      );
      const frame = session.createFrame();
      targets.push(dmabuf(app, 0, { allocate, format }));
      frame.attachBuffer(targets.at(-1));
      frame.capture();
      await frame.next('ready');
    }
    for (const { at } of targets) assert.deepEqual([at(1, 2), at(255, 63)], [0x010002, 0xff003f]);
  }
  dispose(app);
}

/** Without its release points, an app would stop after its four buffers. */
async function clientLibrary({ server, env }) {
  const requests = [];
  const listening = server.dispatched.on((_, { name }) => requests.push(name));
  await succeed(['node', 'build/examples/triangle.js', '--frames', '6'], { env, deadline: 240_000 });
  assert.equal(requests.filter((name) => name === 'set_release_point').length, 6);
  dispose(listening);
}

export async function checkBuffers(renderer) {
  const world = await startDisplay({ ...size, refresh: 60, renderer, validate: true });
  for (const check of [
    explicitSync,
    video,
    capture,
    ...(renderer === 'pixman' ? [mistakes, clientLibrary] : []),
  ]) {
    console.log(renderer, check.name);
    await check(world);
  }
  assert.deepEqual(
    world.logs.filter(({ level }) => level === 'error'),
    [],
  );
  dispose(world);
  // The card that lent its buffers is still being watched.
  process.exit(0);
}
