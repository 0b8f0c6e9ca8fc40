/** Part of a buffer as a picture of its own, for a GPU to draw from when the whole is too large to copy. */
import { MemoryBuffer } from '../graphics/buffer.js';
import type { DrawItem } from '../graphics/draw-list.js';
import { encodingOf } from '../graphics/encoding.js';
import { blocksOf, packedPlanes, type PixelFormat, rowBytes } from '../graphics/format.js';
import { intersection, moved, type Rect, rectOf, scaled } from '../graphics/geometry.js';
import { Picture } from '../graphics/picture.js';
import { copyRows, rowsAt } from '../graphics/rows.js';
import type { CpuAccess } from './cpu-access.js';
import { frameMemory } from './heap-buffer.js';

/** In every format, the pixels that share their chroma lie within one such block. */
const BLOCK = { width: 2, height: 2 };

/** An item that looks like `item` wherever that reads only the `needed` pixels of its buffer. The caller owns its picture. */
export function excerptOf(item: DrawItem, format: PixelFormat, access: CpuAccess, needed: Rect): DrawItem {
  const whole = item.picture.buffer.size;
  const blocks = scaled(blocksOf(needed, BLOCK), BLOCK.width, BLOCK.height);
  const area = intersection(blocks, rectOf(whole));
  const stride = rowBytes(blocks.width, format.planes[0]);
  const extents = packedPlanes(area, format, stride);
  const bytes = frameMemory(extents.at(-1)!.end);
  access((planes) =>
    format.planes.forEach((plane, index) => {
      const [part, { offset, stride }] = [blocksOf(area, plane), extents[index]!];
      const to = { bytes: bytes.subarray(offset), stride };
      copyRows(rowsAt(planes[index]!, part, plane.bytes), to, part.width * plane.bytes, part.height);
    }),
  );
  const size = { width: area.width, height: area.height };
  return {
    ...item,
    picture: new Picture(new MemoryBuffer(size, format, stride, (use) => use(bytes))),
    source: moved(item.source, { x: -area.x, y: -area.y }),
    encoding: encodingOf(whole, item.encoding),
  };
}
