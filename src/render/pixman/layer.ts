/** Draws one layer of a frame with pixman. What pixman cannot read as it is, is converted first. */
import type { Color } from '../../graphics/buffer.js';
import { type DrawItem, isUnscaled } from '../../graphics/draw-list.js';
import { pixelBytes, type PixelFormat, type RgbFormat, XRGB8888 } from '../../graphics/format.js';
import {
  moved,
  ORIGIN,
  type Point,
  type Rect,
  sameRect,
  type Size,
  transformSize,
} from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { copyRows, type Rows, rowsAt } from '../../graphics/rows.js';
import { cpuAccess } from '../cpu-access.js';
import { areaOf, backgroundOf, bandsOf, type PlannedItem } from '../plan.js';
import {
  canCopy,
  cornerOf,
  isPlain,
  isUpright,
  limitsOf,
  offsetOf,
  pixelsBehind,
  samplingOf,
} from '../sampling.js';
import { PixmanImage, STRIDE_ALIGNMENT } from './image.js';
import { convertYcbcr } from './ycbcr.js';

/** The pixels that are being drawn in. */
export interface PixmanFrame extends Rows {
  readonly format: RgbFormat;
  readonly size: Size;
}

/** Some of a buffer's pixels, in a form that pixman reads. */
interface Source extends Rows {
  readonly format: RgbFormat;
  readonly rect: Rect;
}

/** About this many of a buffer's pixels are converted at a time. They then stay in the cache. */
const BAND_PIXELS = 1 << 17;
/** A buffer that shrinks by more than this has most of its rows skipped, and they are not converted. */
const SPARSE = 8;

/** Where converted pixels wait to be drawn. */
let scratch = new Uint8Array(0);

function scratchFor(rect: Rect, format: RgbFormat): Source {
  const stride = Math.ceil((rect.width * pixelBytes(format)) / STRIDE_ALIGNMENT) * STRIDE_ALIGNMENT;
  if (scratch.length < stride * rect.height) scratch = new Uint8Array(stride * rect.height);
  return { bytes: scratch, stride, format, rect };
}

/** A layer that has no pixels that can be read is left blank. */
export function paintLayer(frame: PixmanFrame, layer: PlannedItem): void {
  const { item } = layer;
  const { buffer } = item.picture;
  if (buffer.kind === 'solid') return fill(frame, layer, buffer.color);
  const access = cpuAccess(buffer);
  if (!access.ok) {
    const blank = { item: { ...item, alpha: 1 }, replace: layer.replace, blend: Region.EMPTY };
    return fill(frame, blank, backgroundOf(frame.format.opaque));
  }
  const { format } = buffer;
  access.value((planes) => {
    const rest = storeDirectly(frame, layer, format, planes);
    if (rest.replace.empty && rest.blend.empty) return;
    const rows = planes[0]!;
    if (format.model === 'rgb' && rows.stride % STRIDE_ALIGNMENT === 0) {
      const rect = limitsOf(item);
      const { bytes, stride } = rowsAt(rows, rect, pixelBytes(format));
      return drawFrom(frame, rest, { bytes, stride, format, rect });
    }
    for (const band of bandsOf(rest, thicknessFor(item)))
      drawFrom(frame, band, converted(band, format, planes));
  });
}

function fill(frame: PixmanFrame, layer: PlannedItem, color: Color): void {
  using solid = PixmanImage.solid(color);
  draw(frame, layer, solid, ORIGIN);
}

function drawFrom(frame: PixmanFrame, layer: PlannedItem, source: Source): void {
  const { item } = layer;
  using image = PixmanImage.over(source, source.rect, source.format);
  if (isUpright(item) && sameRect(source.rect, item.source)) return draw(frame, layer, image, item.target);
  const corner = cornerOf(item);
  image.sampleBy(
    { ...samplingOf(item, corner), limits: source.rect },
    isUnscaled(item) ? 'nearest' : 'bilinear',
  );
  draw(frame, layer, image, corner);
}

function draw(
  frame: PixmanFrame,
  { item, replace, blend }: PlannedItem,
  source: PixmanImage,
  corner: Point,
): void {
  const { alpha = 1 } = item;
  using image = PixmanImage.over(frame, frame.size, frame.format);
  using mask = alpha < 1 ? PixmanImage.solid([0, 0, 0, alpha]) : undefined;
  image.draw('replace', source, replace.rects, corner, mask);
  image.draw('blend', source, blend.rects, corner, mask);
}

/** Pixels that need only copying or converting go straight into the frame, faster than pixman can. Returns what is left to draw. */
function storeDirectly(
  frame: PixmanFrame,
  layer: PlannedItem,
  format: PixelFormat,
  planes: readonly Rows[],
): PlannedItem {
  const { item, replace, blend } = layer;
  const video = format.model === 'ycbcr';
  if (!(video ? frame.format === XRGB8888 && isPlain(item) : canCopy(item, format, frame.format)))
    return layer;
  const offset = offsetOf(item);
  for (const rect of replace.rects)
    transfer(item, format, planes, moved(rect, offset), rowsAt(frame, rect, pixelBytes(frame.format)));
  return { item, replace: Region.EMPTY, blend };
}

/** How thick a band to convert at a time, so that a huge buffer costs neither much memory nor much time. */
function thicknessFor({ source, target, transform }: DrawItem): number {
  const shrink = source.height / transformSize(target, transform).height;
  return shrink > SPARSE ? 1 : Math.ceil(BAND_PIXELS / (source.width * shrink));
}

function converted(layer: PlannedItem, format: PixelFormat, planes: readonly Rows[]): Source {
  const { item } = layer;
  const rect = pixelsBehind(areaOf(layer), item);
  const source = scratchFor(rect, format.model === 'rgb' ? format : XRGB8888);
  transfer(item, format, planes, rect, source);
  return source;
}

/** Copies `rect` of the item's buffer to `out`. Video becomes XRGB8888 on the way. */
function transfer(item: DrawItem, format: PixelFormat, planes: readonly Rows[], rect: Rect, out: Rows): void {
  if (format.model === 'ycbcr') return convertYcbcr(item, format, planes, rect, out);
  const step = pixelBytes(format);
  copyRows(rowsAt(planes[0]!, rect, step), out, rect.width * step, rect.height);
}
