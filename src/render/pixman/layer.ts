/** Draws one layer of a frame with pixman. What pixman cannot read as it is, is converted first. */
import { type DrawItem, isUnscaled } from '../../graphics/draw-list.js';
import { type PixelFormat, pixelBytes, type RgbFormat, XRGB8888 } from '../../graphics/format.js';
import {
  bounds,
  isEmpty,
  minus,
  moved,
  ORIGIN,
  type Point,
  type Rect,
  sameRect,
} from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { copyRows, type Rows, rowsAt } from '../../graphics/rows.js';
import { cpuAccess } from '../cpu-access.js';
import { frameMemory } from '../heap-buffer.js';
import type { PlannedItem } from '../plan.js';
import { cornerOf, limitsOf, pixelsBehind, samplingOf } from '../sampling.js';
import { PixmanImage, STRIDE_ALIGNMENT } from './image.js';
import { convertYcbcr } from './ycbcr.js';

/** The pixels that are being drawn in. */
export interface PixmanFrame extends Rows {
  readonly format: RgbFormat;
  readonly image: PixmanImage;
}

/** Some of a buffer's pixels, in a form that pixman reads. */
interface Source extends Rows {
  readonly format: RgbFormat;
  readonly rect: Rect;
}

/** Where converted pixels wait. It lasts from frame to frame while a video plays, and can be collected after that. */
let scratch: WeakRef<Uint8Array> | undefined;

function scratchFor(rect: Rect, format: RgbFormat): Source {
  const stride = Math.ceil((rect.width * pixelBytes(format)) / STRIDE_ALIGNMENT) * STRIDE_ALIGNMENT;
  let bytes = scratch?.deref();
  if (!bytes || bytes.length < stride * rect.height)
    scratch = new WeakRef((bytes = frameMemory(stride * rect.height)));
  return { bytes, stride, format, rect };
}

/** False if the layer has no pixels that can be read. */
export function paintLayer(frame: PixmanFrame, layer: PlannedItem): boolean {
  const { item } = layer;
  const { buffer } = item.picture;
  if (buffer.kind === 'solid') {
    using solid = PixmanImage.solid(buffer.color);
    draw(frame, layer, solid, ORIGIN);
    return true;
  }

  const access = cpuAccess(buffer);
  if (!access.ok || isEmpty(limitsOf(item))) return false;
  access.value((planes) => {
    const rest = convertInPlace(frame, layer, buffer.format, planes);
    if (rest.replace.empty && rest.blend.empty) return;
    const source = sourceOf(rest, buffer.format, planes);
    using image = PixmanImage.over(source, source.rect, source.format);
    if (isUpright(item) && sameRect(source.rect, item.source)) return draw(frame, rest, image, item.target);
    const corner = cornerOf(item);
    image.sampleBy(
      { ...samplingOf(item, corner), limits: source.rect },
      isUnscaled(item) ? 'nearest' : 'bilinear',
    );
    draw(frame, rest, image, corner);
  });
  return true;
}

function isUpright(item: DrawItem): boolean {
  return item.transform === 0 && isUnscaled(item);
}

function draw(
  { image }: PixmanFrame,
  { item, replace, blend }: PlannedItem,
  source: PixmanImage,
  corner: Point,
): void {
  const { alpha = 1 } = item;
  using mask = alpha < 1 ? PixmanImage.solid([0, 0, 0, alpha]) : undefined;
  image.draw('replace', source, replace.rects, corner, mask);
  image.draw('blend', source, blend.rects, corner, mask);
}

/** Video that needs nothing but converting goes straight into the frame. Returns what is left to draw. */
function convertInPlace(
  frame: PixmanFrame,
  layer: PlannedItem,
  format: PixelFormat,
  planes: readonly Rows[],
): PlannedItem {
  const { item } = layer;
  const plain = isUpright(item) && sameRect(limitsOf(item), item.source) && (item.alpha ?? 1) === 1;
  if (format.model !== 'ycbcr' || frame.format !== XRGB8888 || !plain) return layer;
  const toSource = minus(item.source, item.target);
  for (const rect of layer.replace.rects)
    convertYcbcr(item, format, planes, moved(rect, toSource), rowsAt(frame, rect, pixelBytes(XRGB8888)));
  return { ...layer, replace: Region.EMPTY };
}

function sourceOf(
  { item, replace, blend }: PlannedItem,
  format: PixelFormat,
  planes: readonly Rows[],
): Source {
  const rows = planes[0]!;
  if (format.model === 'rgb' && rows.stride % STRIDE_ALIGNMENT === 0) {
    const rect = limitsOf(item);
    return { ...rowsAt(rows, rect, pixelBytes(format)), format, rect };
  }
  const rect = pixelsBehind(bounds([...replace.rects, ...blend.rects]), item);
  const source = scratchFor(rect, format.model === 'rgb' ? format : XRGB8888);
  if (format.model === 'ycbcr') convertYcbcr(item, format, planes, rect, source);
  else copyRows(rowsAt(rows, rect, pixelBytes(format)), source, rect.width * pixelBytes(format), rect.height);
  return source;
}
