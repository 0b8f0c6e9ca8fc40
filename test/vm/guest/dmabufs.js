// Real dma-bufs without a GPU, each as `{ fd, stride }`.
import { execSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { Device } from '../../../dist/backend/drm/device.js';
import { libdrm } from '../../../dist/backend/drm/ffi/libdrm.js';
import { exportedDumbBuffer } from '../../../dist/backend/drm/framebuffer.js';
import { XRGB8888 } from '../../../dist/graphics/format.js';
import { UniqueFd } from '../../../dist/sys/fd.js';
import { koffi, lazy } from '../../../dist/sys/library.js';

const DMA_HEAP_IOCTL_ALLOC = 0xc0184800;
const [VGEM_FENCE_ATTACH, VGEM_FENCE_SIGNAL, VGEM_FENCE_WRITE] = [0xc0106441, 0x40086442, 1];
const ioctl = lazy(() => koffi().load('libc.so.6').func('int ioctl(int, unsigned long, void *)'));
const heap = lazy(() => UniqueFd.open('/dev/dma_heap/system', 'r'));
const card = lazy(() => new Device('/dev/dri/card0', UniqueFd.open('/dev/dri/card0', 'r+')));

/** In ordinary memory, which the virtual card cannot scan out. Unless told otherwise, the stride is padded. */
export function heapBuffer({ width, height, stride = 4 * width + 256 }) {
  const request = Int32Array.of(stride * height, 0, 0, 2, 0, 0);
  if (ioctl()(heap().get(), DMA_HEAP_IOCTL_ALLOC, request) !== 0)
    throw new Error('The heap gave no dma-buf.');
  return { fd: new UniqueFd(request[2]), stride };
}

/** In the card's own memory, which it can. */
export function cardBuffer(size) {
  return exportedDumbBuffer(card(), size, XRGB8888).planes[0];
}

/** Has a make-believe GPU start drawing in a dma-buf. It finishes when told to, or after the kernel's ten seconds. */
export function startDrawing({ fd }) {
  execSync('modprobe vgem');
  const node = readdirSync('/sys/devices/platform/vgem/drm').find((name) => name.startsWith('renderD'));
  const gpu = UniqueFd.open(`/dev/dri/${node}`, 'r+');
  const fence = Uint32Array.of(0, VGEM_FENCE_WRITE, 0, 0);
  if (libdrm().importHandle(gpu.get(), fd.get(), fence) || ioctl()(gpu.get(), VGEM_FENCE_ATTACH, fence))
    throw new Error('vgem gave no fence.');
  return function finish() {
    ioctl()(gpu.get(), VGEM_FENCE_SIGNAL, Uint32Array.of(fence[2], 0));
    gpu.reset();
  };
}
