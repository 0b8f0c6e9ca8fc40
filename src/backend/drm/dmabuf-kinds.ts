/** The ways to get buffers that a renderer can draw in and a card can show, whether they are one device or two. */
import type { DmabufBuffer } from '../../graphics/buffer.js';
import { MODIFIER_IMPLICIT, MODIFIER_LINEAR, type PixelFormat } from '../../graphics/format.js';
import type { Size } from '../../graphics/geometry.js';
import { Gbm } from '../../render/device/gbm.js';
import { listNodes, renderNodeOf } from '../../render/device/nodes.js';
import { lazy } from '../../sys/library.js';
import type { Scope } from '../../sys/scope.js';
import { exportedDumbBuffer } from './framebuffer.js';
import type { Hardware } from './hardware.js';
import type { KmsPlane } from './pipe.js';

export const DMABUF_KINDS = [
  'tiled GBM buffers',
  'GBM buffers with implicit modifiers',
  'linear GBM buffers',
  "the GPU's linear buffers",
  'dumb buffers',
] as const;
type KindName = (typeof DMABUF_KINDS)[number];

/** One way to get buffers that both a card and a renderer may be able to use. */
export interface DmabufKind {
  readonly name: KindName;
  allocate(size: Size): DmabufBuffer;
}

/** Returns the kinds of dma-buf that the plane and the renderer both take, best first. They last as long as `scope`. */
export function dmabufKinds(
  { device, renderer }: Hardware,
  plane: KmsPlane,
  format: PixelFormat,
  scope: Scope,
): DmabufKind[] {
  const drawable = renderer.targetFormats.get(format) ?? [];
  const shared = plane.formats.get(format)?.filter((modifier) => drawable.includes(modifier)) ?? [];
  const gpu = listNodes().find(({ number }) => number === renderer.drmDevice)?.path;
  // amdgpu allocates only on its render node, and the software driver only on the card. So does Mesa for a card that
  // has no GPU of its own: it then picks memory that the board's GPU can draw in.
  const ofCard = (gpu && renderNodeOf(device.path)) ?? device.path;
  const on = (node: string): (() => Gbm) => lazy(() => scope.use(new Gbm(node)));
  const kinds: DmabufKind[] = [];
  const offer = (name: KindName, gbm: () => Gbm, modifiers: readonly bigint[]): void =>
    void kinds.push({ name, allocate: (size) => gbm().allocate(size, format, modifiers) });

  const card = on(ofCard);
  if (gpu && shared.some((modifier) => modifier !== MODIFIER_LINEAR))
    offer('tiled GBM buffers', card, shared);
  // Only the device that made such a buffer knows its layout.
  if (gpu === ofCard && !device.takesModifiers && drawable.includes(MODIFIER_IMPLICIT))
    offer('GBM buffers with implicit modifiers', card, [MODIFIER_IMPLICIT]);
  // A card can run out of bandwidth for tiled buffers, and another GPU may not reach them.
  if (!shared.includes(MODIFIER_LINEAR)) return kinds;
  if (gpu || renderer.usesGbm) offer('linear GBM buffers', card, [MODIFIER_LINEAR]);
  if (gpu && gpu !== ofCard) offer("the GPU's linear buffers", on(gpu), [MODIFIER_LINEAR]);
  return [...kinds, { name: 'dumb buffers', allocate: (size) => exportedDumbBuffer(device, size, format) }];
}
