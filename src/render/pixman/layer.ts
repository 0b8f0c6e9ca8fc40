/** Draws one layer of a frame with pixman. What pixman cannot read as it is, is converted first. */
import { type DrawItem, isUnscaled } from '../../graphics/draw-list.js';
import { pixelBytes, type PixelFormat, type RgbFormat, XRGB8888 } from '../../graphics/format.js';
import { moved, ORIGIN, type Point, type Rect, sameRect, transformSize } from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { copyRows, type Rows, rowsAt } from '../../graphics/rows.js';
import { cpuAccess } from '../cpu-access.js';
import { areaOf, partOf, type PlannedItem } from '../plan.js';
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
  if (!access.ok) return false;
  const { format } = buffer;
  access.value((planes) => {
    const rows = planes[0]!;
    if (format.model === 'rgb' && rows.stride % STRIDE_ALIGNMENT === 0) {
      const rect = limitsOf(item);
      const { bytes, stride } = rowsAt(rows, rect, pixelBytes(format));
      return drawFrom(frame, layer, { bytes, stride, format, rect });
    }
    for (const band of bandsOf(convertInPlace(frame, layer, format, planes)))
      drawFrom(frame, band, converted(band, format, planes));
  });
  return true;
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

export function isUpright(item: DrawItem): boolean {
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
  const toSource = { x: item.source.x - item.target.x, y: item.source.y - item.target.y };
  for (const rect of layer.replace.rects)
    convertYcbcr(item, format, planes, moved(rect, toSource), rowsAt(frame, rect, pixelBytes(XRGB8888)));
  return { ...layer, replace: Region.EMPTY };
}

/** Cuts a layer into bands of the frame's rows, so that a huge buffer costs neither much memory nor much time. */
function bandsOf(layer: PlannedItem): PlannedItem[] {
  const [{ item }, whole] = [layer, areaOf(layer)];
  const source = transformSize(item.source, item.transform);
  const shrink = source.height / item.target.height;
  const rows = shrink > SPARSE ? 1 : Math.ceil(BAND_PIXELS / (source.width * shrink));
  return Array.from({ length: Math.ceil(whole.height / rows) }, (_, index) =>
    partOf(layer, { ...whole, y: whole.y + index * rows, height: rows }),
  ).filter((band) => !band.replace.empty || !band.blend.empty);
}

function converted(layer: PlannedItem, format: PixelFormat, planes: readonly Rows[]): Source {
  const { item } = layer;
  const rect = pixelsBehind(areaOf(layer), item);
  const source = scratchFor(rect, format.model === 'rgb' ? format : XRGB8888);
  if (format.model === 'ycbcr') convertYcbcr(item, format, planes, rect, source);
  else
    copyRows(
      rowsAt(planes[0]!, rect, pixelBytes(format)),
      source,
      rect.width * pixelBytes(format),
      rect.height,
    );
  return source;
}
