// The Wayland fuzzer, with the dma-bufs and the timelines that only a DRM device can make.
import assert from 'node:assert/strict';
import { tmpdir } from 'node:os';
import { mkdtempSync } from 'node:fs';
import { XRGB8888 } from '../../../dist/graphics/format.js';
import { dispose, Scope } from '../../../dist/sys/scope.js';
import { SyncobjDevice } from '../../../dist/sys/syncobj.js';
import { addBystander } from '../../robustness/bystander.js';
import { Dice, RUNS } from '../../robustness/dice.js';
import { Experience, Monkey } from '../../robustness/monkey.js';
import { using } from '../../robustness/routines.js';
import { ManualClock } from '../../support/clock.js';
import { startDisplay } from '../../support/display.js';
import { openFds } from '../../support/leaks.js';
import { specOf } from '../../support/wayland-client.js';
import { heapBuffer } from './dmabufs.js';

const SEED = Number(process.env.WAYGATE_FUZZ_SEED ?? 1);
const SYNCOBJ = 'wp_linux_drm_syncobj_manager_v1';
/** Each of their requests must be carried out at least once. */
const INTERFACES = [SYNCOBJ, 'wp_linux_drm_syncobj_surface_v1', 'zwp_linux_buffer_params_v1'];
const size = { width: 64, height: 48 };

const device = SyncobjDevice.open();
const dice = new Dice(SEED);
/** The clients' own holds on their timelines, whose points are signalled late, in any order, or never. */
const timelines = [];

function exportTimeline() {
  timelines.push(device.createTimeline());
  return timelines.at(-1).export();
}

function addPlane(dmabuf) {
  const { fd, stride } = heapBuffer(size);
  const params = dmabuf.createParams();
  params.add(fd, 0, 0, stride, 0, 0);
  dispose(fd);
  return params;
}

const synced = using([SYNCOBJ, 'zwp_linux_dmabuf_v1', 'wl_surface'], (monkey, manager, dmabuf, surface) => {
  const sync =
    monkey.all('wp_linux_drm_syncobj_surface_v1').find(({ subject }) => subject === surface) ??
    manager.getSurface(surface);
  const fd = exportTimeline();
  const timeline = manager.importTimeline(fd);
  dispose(fd);
  for (let point = 1; point < 2 + 2 * dice.below(3); point += 2) {
    sync.setAcquirePoint(timeline, 0, point);
    sync.setReleasePoint(timeline, 0, point + 1);
    surface.attach(addPlane(dmabuf).createImmed(size.width, size.height, XRGB8888.fourcc, 0), 0, 0);
    surface.damageBuffer(0, 0, size.width, size.height);
    surface.commit();
  }
  // With it, the next buffer in shared memory would end the client.
  if (dice.below(2)) sync.destroy();
});

const routines = {
  synced,
  syncedAgain: synced,
  importLater: using(['zwp_linux_dmabuf_v1'], (_, dmabuf) =>
    addPlane(dmabuf).create(size.width, size.height, XRGB8888.fourcc, 0),
  ),
  leaveParams: using(['zwp_linux_dmabuf_v1'], (_, dmabuf) => addPlane(dmabuf)),
};
const fds = [() => [heapBuffer(size).fd], () => [exportTimeline()]];
const deviceFds = () => openFds().filter((target) => /dmabuf|syncobj|sync_file/.test(target));

for (const renderer of ['pixman', 'vulkan']) {
  const scope = new Scope();
  const world = scope.use(await startDisplay({ renderer, layout: 'floating', clock: new ManualClock() }));
  const checkBystander = await addBystander({ resolves: (done) => done, same: assert.deepEqual }, world);
  const before = deviceFds();
  const experience = new Experience();
  const habitat = { dice, experience, directory: mkdtempSync(`${tmpdir()}/fuzz-`), clock: world.clock };

  for (let step = 0, monkey; step < RUNS * 5; step++) {
    if (!monkey) {
      monkey = new Monkey(await world.join({ grants: ['screen-capture'] }), { ...habitat, routines, fds });
      await monkey.settleIn();
    }
    if (dice.below(3) === 0) dice.pick(timelines.slice(-4))?.signal(BigInt(1 + dice.below(6)));
    if (dice.below(4) === 0) world.clock.advance(17);
    if (dice.below(16) === 0) await world.shot();
    if ((await monkey.step()) || dice.below(200) === 0) monkey = void dispose(monkey.app);
  }

  await checkBystander();
  await world.shot();
  const requests = INTERFACES.flatMap((kind) =>
    specOf(kind).requests.flatMap(({ name, destructor }) => (destructor ? [] : `${kind}.${name}`)),
  );
  assert.deepEqual(
    requests.filter((name) => !experience.survived.has(name)),
    [],
    'none of these was always refused',
  );
  assert.deepEqual(
    world.logs.filter(({ level }) => level === 'error'),
    [],
  );
  timelines.splice(0).forEach(dispose);
  assert.deepEqual(deviceFds(), before, 'no dma-buf or timeline is left');
  console.log(
    `${renderer}: ${experience.survived.size} kinds of request were carried out, with seed ${SEED}`,
  );
  dispose(scope);
}
