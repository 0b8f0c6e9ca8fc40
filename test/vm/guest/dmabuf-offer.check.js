// What a headless display offers and takes of real dma-bufs, by the devices that its machine has.
import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import { XRGB8888 } from '../../../dist/graphics/format.js';
import { memoryFile } from '../../../dist/sys/fd.js';
import { spawnProcess } from '../../support/processes.js';
import { TestClient } from '../../support/wayland-client.js';
import { heapBuffer, startDrawing } from './dmabufs.js';

const SOCKET = '/run/dmabuf-offer';

/** Runs `check` against a daemon that finds in /dev only the basics and `devices`. `prepare` may mount more. */
async function withDevices(devices, check, prepare = '') {
  const nodes = ['null', 'urandom', ...devices].map((name) => `/dev/${name}`).join(' ');
  const script = `mount -t tmpfs none /mnt; cp -a ${nodes} /mnt; mount --bind /mnt /dev
    ${prepare}
    exec waygate serve --backend headless --renderer vulkan --socket ${SOCKET} --ready-fd 1 --log-level error`;
  const daemon = spawnProcess(['unshare', '-m', 'sh', '-ec', script]);
  try {
    await daemon.until(() => daemon.output.stdout, 'the name of its socket');
    const client = await TestClient.connect(SOCKET);
    await check(client, daemon.pid).finally(() => client.close());
  } finally {
    await daemon.stop();
  }
}

/** The daemon's answer to a buffer of 16 by 16 pixels. */
async function offer(client, dmabuf, { fd, stride }, height = 16) {
  const params = dmabuf.createParams();
  params.add(fd, 0, 0, stride, 0, 0);
  params.create(16, height, XRGB8888.fourcc, 0);
  return (await client.error())?.message ?? params.events[0].name;
}

/** The buffer that a surface had before is released when the next commit takes effect. */
async function waitsForFence(client, dmabuf) {
  const surface = client.bind('wl_compositor').createSurface();
  function commit({ fd, stride }) {
    const params = dmabuf.createParams();
    params.add(fd, 0, 0, stride, 0, 0);
    const buffer = params.createImmed(16, 16, XRGB8888.fourcc, 0);
    surface.attach(buffer, 0, 0);
    surface.commit();
    return buffer;
  }
  const first = commit(real);
  await client.roundtrip();
  const unfinished = heapBuffer({ width: 16, height: 16 });
  const finish = startDrawing(unfinished);
  commit(unfinished);
  await client.roundtrip();
  assert.deepEqual(first.events, [], 'the daemon answers, and the commit waits');
  finish();
  await first.next('release');
}

const real = heapBuffer({ width: 16, height: 16 });

await withDevices(['dri', 'udmabuf'], async (client) => {
  const dmabuf = client.bind('zwp_linux_dmabuf_v1');
  assert.equal(dmabuf.version, 4);
  const [device] = await dmabuf.getDefaultFeedback().next('main_device');
  assert.equal(Buffer.from(device).readBigUInt64LE(), statSync('/dev/dri/renderD128', { bigint: true }).rdev);
  assert.equal(await offer(client, dmabuf, real), 'created');
  assert.equal(await offer(client, dmabuf, { fd: memoryFile(1024), stride: 64 }), 'failed');
  assert.match(await offer(client, dmabuf, real, 100), /plane 0 ends at byte 32000, and its fd has 8192/);
});

// virtio-gpu has no format modifiers, so with another name in sysfs it looks like an AMD card from before Vega.
const POSE_AS_AMDGPU = `mount -t tmpfs none /sys/class/drm; cd /sys/class/drm
  mkdir -p amdgpu renderD128/device; ln -s ../../amdgpu renderD128/device/driver`;
await withDevices(
  ['dri'],
  async (client) => {
    const dmabuf = client.bind('zwp_linux_dmabuf_v1');
    assert.equal(dmabuf.version, 3, 'with no main device, Mesa falls back on shared memory');
    assert.equal(await offer(client, dmabuf, real), 'created');
  },
  POSE_AS_AMDGPU,
);

await withDevices(['udmabuf'], async (client) => {
  const dmabuf = client.bind('zwp_linux_dmabuf_v1');
  assert.equal(dmabuf.version, 3);
  assert.equal(await offer(client, dmabuf, real), 'created');
  await waitsForFence(client, dmabuf);
});

await withDevices([], async (client, pid) => {
  assert.ok(!client.interfaces.includes('zwp_linux_dmabuf_v1'));
  assert.doesNotMatch(readFileSync(`/proc/${pid}/maps`, 'utf8'), /libvulkan/);
});
