/** Records a render pass. Its draws are known up front, because no barrier can stand inside it. */
import type { Color } from '../../graphics/buffer.js';
import type { Batch } from './batch.js';
import { type BufferBinding, type PipelineCall, prepare } from '../pipelines/bindings.js';
import { checkCount, choice, invalid } from '../checks.js';
import { DEPTH_FORMAT, hasStencil, isDepth } from '../resources/format.js';
import { layoutFor, USES } from './hazards.js';
import { openQueries } from './queries.js';
import type { Use } from '../resources/resource.js';
import type { DeviceImage, Subresource } from '../resources/device-image.js';
import type { Rect } from '../../graphics/geometry.js';
import * as Vk from '../vk/generated/api.js';

export interface DrawCall extends PipelineCall {
  readonly vertices?: readonly Omit<BufferBinding, 'size'>[];
  readonly indices?: Omit<BufferBinding, 'size'> & { readonly type: keyof typeof INDEX_TYPES };
  /** Of indices if there are any, and otherwise of vertices. */
  readonly count: number;
  readonly first?: number;
  readonly instances?: number;
  /** Where the device finds the numbers of `draws` draws. They take the place of `first`, `count` and `instances`. */
  readonly indirect?: Omit<BufferBinding, 'size'> & { readonly draws: number };
  /** The whole attachment if left out. A negative height turns it upside down. */
  readonly viewport?: Rect;
  readonly scissor?: Rect;
}

export interface PassImage extends Subresource {
  readonly image: DeviceImage;
}

interface PassAttachment extends PassImage {
  /** Where the samples of a multisampled image are combined to when the pass ends. */
  readonly resolve?: PassImage;
}

/** An attachment without `clear` keeps what it held. */
export interface RenderPass {
  readonly colors: readonly (PassAttachment & { readonly clear?: Color })[];
  readonly depth?: PassAttachment & { readonly clear?: number; readonly clearStencil?: number };
  readonly draws: readonly DrawCall[];
  /** Gets the number of samples of each draw that passed the depth and stencil tests. */
  readonly occlusion?: (samples: number[]) => void;
}

const INDEX_TYPES = {
  u16: { code: Vk.IndexType.UINT16, bytes: 2 },
  u32: { code: Vk.IndexType.UINT32, bytes: 4 },
};

/** Even depth is resolved in the stage that writes colours. */
const RESOLVED_DEPTH = {
  ...USES.depth,
  stages: USES.depth.stages | USES.color.stages,
  access: USES.depth.access | USES.color.access,
};

export function recordPass(batch: Batch, pass: RenderPass): void {
  const { vk, limits } = batch.device;
  const { colors, depth, occlusion } = pass;
  const area = areaOf(pass);
  checkCount('The number of colour attachments', colors.length, limits.maxColorAttachments);
  const [far, stencil] = [depth?.clear, depth?.clearStencil];
  if (far !== undefined && !(far >= 0 && far <= 1)) throw invalid(`A depth lies from 0 to 1, not at ${far}.`);
  if (occlusion) batch.device.require('occlusionQueryPrecise', 'Counting samples');
  const read = (results: BigUint64Array): void => occlusion?.(Array.from(results, Number));
  const queries =
    occlusion && pass.draws.length > 0 && openQueries(batch, Vk.QueryType.OCCLUSION, pass.draws.length, read);
  if (occlusion && !queries) occlusion([]);

  const depthAttachment = (
    value: number | undefined,
    clearValue: Vk.ClearDepthStencilValue,
  ): Vk.RenderingAttachmentInfo =>
    attach(
      batch,
      depth!,
      depth!.resolve ? RESOLVED_DEPTH : USES.depth,
      value === undefined ? undefined : { depthStencil: clearValue },
    );
  const info = {
    renderArea: toRect2D(area),
    layerCount: 1,
    colorAttachments: colors.map((color) =>
      attach(batch, color, USES.color, color.clear && { color: { float32: color.clear } }),
    ),
    depthAttachment: depth && depthAttachment(far, { depth: far, stencil }),
    stencilAttachment:
      depth && hasStencil(depth.image.format) ? depthAttachment(stencil, { depth: far, stencil }) : undefined,
  };
  const draws = pass.draws.map((draw) => prepareDraw(batch, pass, area, draw));

  const commands = batch.next();
  vk.cmdBeginRendering(commands, info);
  for (const [index, draw] of draws.entries()) {
    if (queries) vk.cmdBeginQuery(commands, queries, index, Vk.QueryControl.PRECISE);
    draw(commands);
    if (queries) vk.cmdEndQuery(commands, queries, index);
  }
  vk.cmdEndRendering(commands);
}

function attach(
  batch: Batch,
  attachment: PassAttachment,
  use: Use,
  clearValue?: Vk.ClearValue,
): Vk.RenderingAttachmentInfo {
  const { image, resolve } = attachment;
  const color = use === USES.color;
  if (isDepth(image.format) === color)
    throw invalid(`An image of ${image.format} cannot be a ${color ? 'colour' : 'depth'} attachment.`);
  const viewOf = (part: PassImage): Vk.ImageView => {
    batch.hazards.use(part.image, use);
    return part.image.viewOf('attachment', '2d', part);
  };
  const loadOp = clearValue ? Vk.AttachmentLoadOp.CLEAR : Vk.AttachmentLoadOp.LOAD;
  const info = { imageView: viewOf(attachment), imageLayout: layoutFor(image, use), loadOp, clearValue };
  if (!resolve) return info;
  if (image.samples === 1 || resolve.image.samples > 1 || resolve.image.format !== image.format)
    throw invalid('A multisampled image is resolved into one of the same format that is not multisampled.');
  return {
    ...info,
    resolveMode: color ? Vk.ResolveMode.AVERAGE : Vk.ResolveMode.SAMPLE_ZERO,
    resolveImageView: viewOf(resolve),
    resolveImageLayout: layoutFor(resolve.image, use),
  };
}

function attachmentsOf({ colors, depth }: RenderPass): readonly PassAttachment[] {
  return depth ? [...colors, depth] : colors;
}

function areaOf(pass: RenderPass): Rect {
  const attachments = attachmentsOf(pass);
  const parts = attachments.flatMap((each) => (each.resolve ? [each, each.resolve] : each));
  const rects = parts.map(({ image, level }) => image.rectAt(level));
  const [first] = rects;
  if (!first) throw invalid('A pass needs at least one attachment.');
  if (new Set(parts.map(({ image }) => image)).size < parts.length)
    throw invalid('An image cannot be attached to a pass twice.');
  if (rects.some(({ width, height }) => width !== first.width || height !== first.height)) {
    const sizes = rects.map(({ width, height }) => `${width}x${height}`).join(', ');
    throw invalid(`The attachments of a pass must have one size, not ${sizes}.`);
  }
  const samples = attachments.map(({ image }) => image.samples);
  if (new Set(samples).size > 1)
    throw invalid(`The attachments of a pass must have one number of samples, not ${samples.join(', ')}.`);
  return first;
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
  const {
    vertices = [],
    indices,
    indirect,
    count,
    first = 0,
    instances = 1,
    viewport = area,
    scissor = area,
  } = draw;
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
  // VkDrawIndexedIndirectCommand has five words, and VkDrawIndirectCommand four.
  const stride = indices ? 20 : 16;
  if (indirect) {
    indirect.buffer.checkRange(indirect.offset ?? 0, indirect.draws * stride);
    if (indirect.draws > 1) batch.device.require('multiDrawIndirect', 'A drawCount above 1');
    checkCount('The number of indirect draws', indirect.draws, limits.maxDrawIndirectCount);
    batch.hazards.use(indirect.buffer, USES.indirect);
  }
  const bind = prepare(batch, draw);
  // Vulkan leaves it undefined what happens to pixels beyond the attachments.
  const width = Math.min(scissor.width, area.width - scissor.x);
  const height = Math.min(scissor.height, area.height - scissor.y);

  return (commands) => {
    if (width <= 0 || height <= 0 || (count === 0 && !indirect)) return;
    bind(commands);
    vk.cmdSetViewport(commands, 0, [{ ...viewport, maxDepth: 1 }]);
    vk.cmdSetScissor(commands, 0, [toRect2D({ ...scissor, width, height })]);
    const offsets = vertices.map(({ offset = 0 }) => offset);
    const handles = vertices.map(({ buffer }) => buffer.handle);
    if (handles.length > 0) vk.cmdBindVertexBuffers(commands, 0, handles, offsets);
    if (indices)
      vk.cmdBindIndexBuffer(
        commands,
        indices.buffer.handle,
        indices.offset ?? 0,
        INDEX_TYPES[indices.type].code,
      );
    if (indirect) {
      const command = indices ? 'cmdDrawIndexedIndirect' : 'cmdDrawIndirect';
      vk[command](commands, indirect.buffer.handle, indirect.offset ?? 0, indirect.draws, stride);
    } else if (indices) vk.cmdDrawIndexed(commands, count, instances, first, 0, 0);
    else vk.cmdDraw(commands, count, instances, first, 0);
  };
}

function checkPipeline(pass: RenderPass, { pipeline: { graphics }, vertices = [] }: DrawCall): void {
  if (!graphics) throw invalid('A compute pipeline cannot draw.');
  const describe = (formats: string[], samples = 1): string =>
    formats.join(', ') + (samples > 1 ? ` with ${samples} samples` : '');
  const images = attachmentsOf(pass).map(({ image }) => image);
  const expected = describe(
    [...graphics.colors, ...(graphics.depth ? [graphics.depth.format ?? DEPTH_FORMAT] : [])],
    graphics.samples,
  );
  const given = describe(
    images.map(({ format }) => format),
    images[0]!.samples,
  );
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
