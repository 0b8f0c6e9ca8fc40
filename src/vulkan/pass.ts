/** Records a render pass. Its draws are known up front, because no barrier can stand inside it. */
import type { Color } from '../graphics/buffer.js';
import type { Batch } from './batch.js';
import { type BufferBinding, type Invocation, prepare } from './bindings.js';
import { checkCount, choice, invalid } from './checks.js';
import { DEPTH_FORMAT } from './format.js';
import { layoutFor, USES } from './hazards.js';
import type { Use } from './resource.js';
import type { DeviceImage } from './device-image.js';
import type { Rect } from '../graphics/rows.js';
import * as Vk from './vk/generated/api.js';

export interface DrawCall extends Invocation {
  readonly vertices?: readonly Omit<BufferBinding, 'size'>[];
  readonly indices?: Omit<BufferBinding, 'size'> & { readonly type: keyof typeof INDEX_TYPES };
  /** Of indices if there are any, and otherwise of vertices. */
  readonly count: number;
  readonly first?: number;
  readonly instances?: number;
  /** The whole attachment if left out. A negative height turns it upside down. */
  readonly viewport?: Rect;
  readonly scissor?: Rect;
}

/** An attachment without `clear` keeps what it held. */
export interface RenderPass {
  readonly colors: readonly { readonly image: DeviceImage; readonly clear?: Color }[];
  readonly depth?: { readonly image: DeviceImage; readonly clear?: number };
  readonly draws: readonly DrawCall[];
}

const INDEX_TYPES = {
  u16: { code: Vk.IndexType.UINT16, bytes: 2 },
  u32: { code: Vk.IndexType.UINT32, bytes: 4 },
};

export function recordPass(batch: Batch, pass: RenderPass): void {
  const { vk } = batch.device;
  const { colors, depth } = pass;
  const area = areaOf(pass);
  const attach = (image: DeviceImage, use: Use, clearValue?: Vk.ClearValue): Vk.RenderingAttachmentInfo => {
    image.checkUsage('attachment');
    if ((image.format === DEPTH_FORMAT) !== (use === USES.depth))
      throw invalid(
        `An image of ${image.format} cannot be a ${use === USES.depth ? 'depth' : 'colour'} attachment.`,
      );
    batch.hazards.use(image, use);
    const loadOp = clearValue ? Vk.AttachmentLoadOp.CLEAR : Vk.AttachmentLoadOp.LOAD;
    return { imageView: image.view, imageLayout: layoutFor(image, use), loadOp, clearValue };
  };
  checkCount('The number of colour attachments', colors.length, batch.device.limits.maxColorAttachments);
  const far = depth?.clear;
  if (far !== undefined && !(far >= 0 && far <= 1)) throw invalid(`A depth lies from 0 to 1, not at ${far}.`);
  const info = {
    renderArea: toRect2D(area),
    layerCount: 1,
    colorAttachments: colors.map(({ image, clear }) =>
      attach(image, USES.color, clear && { color: { float32: clear } }),
    ),
    depthAttachment:
      depth &&
      attach(depth.image, USES.depth, far === undefined ? undefined : { depthStencil: { depth: far } }),
  };
  const draws = pass.draws.map((draw) => prepareDraw(batch, pass, area, draw));

  const commands = batch.next();
  vk.cmdBeginRendering(commands, info);
  for (const draw of draws) draw(commands);
  vk.cmdEndRendering(commands);
}

function areaOf({ colors, depth }: RenderPass): Rect {
  const images = [...colors, ...(depth ? [depth] : [])].map(({ image }) => image);
  const [first] = images;
  if (!first) throw invalid('A pass needs at least one attachment.');
  if (new Set(images).size < images.length) throw invalid('An image cannot be attached to a pass twice.');
  if (images.some(({ width, height }) => width !== first.width || height !== first.height)) {
    const sizes = images.map(({ width, height }) => `${width}x${height}`).join(', ');
    throw invalid(`The attachments of a pass must have one size, not ${sizes}.`);
  }
  return first.rect;
}

function toRect2D(rect: Rect): Vk.Rect2D {
  return { offset: rect, extent: rect };
}

function prepareDraw(
  batch: Batch,
  pass: RenderPass,
  area: Rect,
  draw: DrawCall,
): (commands: Vk.CommandBuffer) => void {
  const { vk, limits } = batch.device;
  const { vertices = [], indices, count, first = 0, instances = 1, viewport = area, scissor = area } = draw;
  checkPipeline(pass, draw);
  checkCount("A draw's count", count);
  checkCount("A draw's first element", first);
  checkCount("A draw's number of instances", instances);
  checkViewport(limits, viewport);
  for (const edge of [scissor.x, scissor.y, scissor.width, scissor.height])
    checkCount('Each part of a scissor', edge, limits.maxImageDimension2D);

  for (const { buffer, offset = 0 } of vertices) {
    buffer.checkRange(offset, offset > 0 ? 1 : 0);
    batch.hazards.use(buffer, USES.vertices);
  }
  if (indices) {
    const { bytes } = choice("An index's type", INDEX_TYPES, indices.type);
    if ((indices.offset ?? 0) % bytes !== 0)
      throw invalid(`Indices must start at a multiple of ${bytes} bytes.`);
    indices.buffer.checkRange(indices.offset ?? 0, (first + count) * bytes);
    batch.hazards.use(indices.buffer, USES.indices);
  }
  const bind = prepare(batch, draw);
  // Vulkan leaves it undefined what happens to pixels beyond the attachments.
  const width = Math.min(scissor.width, area.width - scissor.x);
  const height = Math.min(scissor.height, area.height - scissor.y);

  return (commands) => {
    if (width <= 0 || height <= 0 || count === 0) return;
    bind(commands);
    vk.cmdSetViewport(commands, 0, [{ ...viewport, maxDepth: 1 }]);
    vk.cmdSetScissor(commands, 0, [toRect2D({ ...scissor, width, height })]);
    const offsets = vertices.map(({ offset = 0 }) => offset);
    const handles = vertices.map(({ buffer }) => buffer.handle);
    if (handles.length > 0) vk.cmdBindVertexBuffers(commands, 0, handles, offsets);
    if (!indices) return vk.cmdDraw(commands, count, instances, first, 0);
    vk.cmdBindIndexBuffer(
      commands,
      indices.buffer.handle,
      indices.offset ?? 0,
      INDEX_TYPES[indices.type].code,
    );
    vk.cmdDrawIndexed(commands, count, instances, first, 0, 0);
  };
}

function checkPipeline(
  { colors, depth }: RenderPass,
  { pipeline: { graphics }, vertices = [] }: DrawCall,
): void {
  if (!graphics) throw invalid('A compute pipeline cannot draw.');
  const expected = [...graphics.colors, ...(graphics.depth ? [DEPTH_FORMAT] : [])].join(', ');
  const given = [...colors, ...(depth ? [depth] : [])].map(({ image }) => image.format).join(', ');
  if (expected !== given) throw invalid(`The pipeline draws into ${expected}, but the pass has ${given}.`);
  const buffers = graphics.vertexBuffers?.length ?? 0;
  if (vertices.length !== buffers)
    throw invalid(`The pipeline takes ${buffers} vertex buffers, and was given ${vertices.length}.`);
}

function checkViewport(limits: Batch['device']['limits'], { x, y, width, height }: Rect): void {
  const [[low, high], [widest, tallest]] = [limits.viewportBoundsRange, limits.maxViewportDimensions];
  const within = [x, y, x + width, y + height].every((edge) => edge >= low! && edge <= high!);
  if (!within || !(width > 0 && width <= widest! && Math.abs(height) <= tallest!))
    throw invalid(`A viewport of ${width}x${height} at ${x},${y} is empty or beyond the device's limits.`);
}
