// OpenGL ES with real dma-bufs, on a card and as the GPU of a board whose display controller is another device.
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { dmabufKinds } from '../../../dist/backend/drm/dmabuf-kinds.js';
import { DmabufBuffer, SolidBuffer } from '../../../dist/graphics/buffer.js';
import { MODIFIER_IMPLICIT, XRGB8888 } from '../../../dist/graphics/format.js';
import { Region } from '../../../dist/graphics/region.js';
import { isMaster, openNode } from '../../../dist/render/device/nodes.js';
import { GlContext, OPTIONAL_EXTENSIONS } from '../../../dist/render/gles/context.js';
import { Gl, libgles } from '../../../dist/render/gles/libgles.js';
import { GlesRenderer } from '../../../dist/render/gles/renderer.js';
import { openRenderer } from '../../../dist/render/renderers.js';
import { unwrap } from '../../../dist/sys/errors.js';
import { createLogger } from '../../../dist/sys/log.js';
import { dispose, Scope } from '../../../dist/sys/scope.js';
import { Mapping } from '../../../dist/sys/shm.js';
import { openFds } from '../../support/leaks.js';
import { FORMATS } from '../../render/formats.js';
import { itemOf, pixelAt, renderFrame } from '../../support/rendering.js';
import { cardBuffer } from './dmabufs.js';

const log = createLogger('silent');
const size = { width: 64, height: 16 };
const numberOf = (path) => statSync(path, { bigint: true }).rdev;
const shown = async (renderer, item) => pixelAt(await renderFrame(renderer, { size, items: [item] }), 63, 15);
const near = (found, wanted) =>
  assert.ok(
    found.every((value, i) => Math.abs(value - wanted[i]) <= 3),
    `${found}`,
  );

assert.equal(isMaster(openNode('/dev/dri/card0')), false, 'rendering leaves the card to the seat');

/** A buffer of the card's, each of whose planes is filled with one word. */
function filled(format, modifier, ...words) {
  const planes = words.map((word) => {
    const plane = cardBuffer(size);
    new Uint32Array(new Mapping(plane.fd, plane.stride * size.height).bytes.buffer).fill(word);
    return plane;
  });
  return new DmabufBuffer(size, format, modifier, planes);
}
const red = (modifier) => filled(FORMATS.YUYV, modifier, 0xf0515a51);

// An implicit modifier cannot be mapped, so these pixels have come through EGL images.
const gles = new GlesRenderer(new GlContext('/dev/dri/card0'), log);
assert.ok(gles.context.has('EGL_ANDROID_native_fence_sync'));
assert.deepEqual(await shown(gles, itemOf(filled(XRGB8888, MODIFIER_IMPLICIT, 0x102030))), [16, 32, 48]);
const video = itemOf(red(MODIFIER_IMPLICIT));
near(await shown(gles, video), [255, 0, 0]);
near(await shown(gles, { ...video, encoding: { coefficients: 'bt709' } }), [255, 24, 0]);
// This driver lists NV12, and then refuses it.
near(await shown(gles, itemOf(filled(FORMATS.NV12, 0n, 0x51515151, 0xf05af05a))), [255, 0, 0]);
dispose(gles);

// The other extensions have no bearing on dma-bufs, and test/render turns them off.
for (const name of OPTIONAL_EXTENSIONS.filter(
  (name) => /image|fence/.test(name) && !name.includes('unpack'),
)) {
  const limited = new GlesRenderer(new GlContext('/dev/dri/card0', [name]), log);
  assert.deepEqual(await shown(limited, itemOf(filled(XRGB8888, 0n, 0x102030))), [16, 32, 48], name);
  near(await shown(limited, itemOf(red(0n))), [255, 0, 0]);
  dispose(limited);
}

// The software driver poses as a GPU that has no Vulkan driver, and vkms is a card with no render node.
const { getString } = libgles();
libgles().getString = (name) => (name === Gl.RENDERER ? 'Mali400' : getString(name));
execSync('modprobe vkms; udevadm settle');
process.on('exit', () => execSync('modprobe -r vkms'));
const path = `/dev/dri/${readdirSync('/sys/devices/platform/vkms/drm').find((name) => name.startsWith('card'))}`;
const renderer = await openRenderer({ renderer: 'auto', validate: false, log }, [numberOf(path)]);
assert.equal(renderer.name, 'OpenGL ES on Mali400');
assert.equal(renderer.drmDevice, numberOf('/dev/dri/renderD128'), "clients allocate on the GPU's node");

const scope = new Scope();
const plane = { formats: new Map([[XRGB8888, [0n]]]) };
const kindsOn = (path) => dmabufKinds({ device: { path }, renderer }, plane, XRGB8888, scope);
const [first, ...others] = kindsOn(path);
assert.deepEqual(
  [first, ...others].map(({ name }) => name),
  ['linear GBM buffers', "the GPU's linear buffers", 'dumb buffers'],
);
assert.equal(kindsOn('/dev/dri/card0')[0].name, 'GBM buffers with implicit modifiers');
const cardFds = () => openFds().filter((open) => open === path).length;
const before = cardFds();
const buffer = scope.use(first.allocate(size));
assert.ok(cardFds() > before, 'GBM is opened on the card itself');
const blue = itemOf(new SolidBuffer([0, 0, 1, 1]), size);
await scope
  .use(unwrap(renderer.createTarget(buffer)))
  .render({ size, items: [blue] }, Region.of(blue.target));
const item = itemOf(buffer);
assert.deepEqual(await shown(renderer, item), [0, 0, 255]);
[item.picture, scope, renderer].forEach(dispose);
// The card that lent its buffers is still being watched.
process.exit(0);
