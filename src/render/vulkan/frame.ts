/** Draws frames into one image: first every copy, then one pass for all that needs a shader. */
import type { Color, DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import { chromaReach, type PixelFormat } from '../../graphics/format.js';
import { moved, type Size } from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { rowsAt } from '../../graphics/rows.js';
import { unwrap, WaygateError } from '../../sys/errors.js';
import type { Logger } from '../../sys/log.js';
import { dispose } from '../../sys/scope.js';
import type { DrawCall } from '../../vulkan/commands/pass.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import type { Image } from '../../vulkan/resources/image.js';
import type { CpuAccess } from '../cpu-access.js';
import { excerptOf } from '../excerpt.js';
import { areaOf, backgroundOf, type PlannedItem } from '../plan.js';
import { canCopy, offsetOf, pixelsBehind } from '../sampling.js';
import { type Painter, pixelsRead } from '../slices.js';
import { isTooLarge } from '../uploads.js';
import { type Paint, Quads } from './quads.js';
import type { SampledPicture, Textures } from './textures.js';

/** What is left of a layer for the pass. */
interface Painting extends Pick<PlannedItem, 'replace' | 'blend'> {
  readonly paint: Paint;
}

export class VulkanFrame implements Painter {
  readonly size: Size;
  readonly opaque: boolean;
  readonly #quads: Quads;
  readonly #background: { color: Color };

  /** Takes over the image. */
  constructor(
    readonly image: Image,
    private readonly format: PixelFormat,
    private readonly textures: Textures,
    private readonly log: Logger,
  ) {
    this.size = image;
    this.opaque = format.opaque;
    this.#quads = new Quads(image, format.opaque);
    this.#background = { color: backgroundOf(format.opaque) };
  }

  /** The device draws by itself, so only what the CPU copies counts. */
  costOf(layer: PlannedItem): number {
    const { buffer } = layer.item.picture;
    if (buffer.kind === 'solid') return 0;
    const pixels = this.textures.locate(buffer);
    if (!pixels.ok || typeof pixels.value !== 'function') return 0;
    const direct = layer.blend.empty && canCopy(layer.item, buffer.format, this.format);
    return direct ? pixelsRead(layer) : this.textures.uploads.costOf(layer, buffer.format);
  }

  paint(layers: Iterable<PlannedItem>): Promise<void> {
    const taken: PlannedItem[] = [];
    try {
      return this.image.context.queue.submit((commands) => {
        const paintings = Array.from(layers, (layer) => {
          taken.push(layer);
          return this.#prepare(commands, layer) ?? [];
        });
        this.#draw(commands, paintings.flat());
      });
    } catch (error) {
      for (const { item } of taken) this.textures.uploads.forget(item.picture);
      throw error;
    }
  }

  #draw(commands: Recorder, paintings: readonly Painting[]): void {
    const draws: DrawCall[] = [];
    for (const painting of paintings)
      for (const how of ['replace', 'blend'] as const)
        if (!painting[how].empty) draws.push(this.#quads.draw(commands, how, painting.paint, painting[how]));
    if (draws.length > 0) commands.pass({ colors: [{ image: this.image }], draws });
  }

  /** A buffer that the device cannot take is left blank: one client must not cost the others their frame. */
  #prepare(commands: Recorder, layer: PlannedItem): Painting | undefined {
    const { buffer } = layer.item.picture;
    if (buffer.kind === 'solid') return { ...layer, paint: { color: buffer.color, alpha: layer.item.alpha } };
    try {
      return this.#transfer(commands, layer, buffer);
    } catch (error) {
      if (!(error instanceof WaygateError) || error.code === 'gpu.device-lost') throw error;
      this.textures.uploads.forget(layer.item.picture);
      this.log.debug(`A buffer cannot be shown. ${error.message}`);
      return { paint: this.#background, replace: layer.replace, blend: Region.EMPTY };
    }
  }

  #transfer(
    commands: Recorder,
    layer: PlannedItem,
    buffer: MemoryBuffer | DmabufBuffer,
  ): Painting | undefined {
    const { item, blend } = layer;
    const { format } = buffer;
    const pixels = unwrap(this.textures.locate(buffer));
    if (typeof pixels !== 'function') commands.keep(buffer.lease());

    const copied = canCopy(item, format, this.format);
    if (copied) this.#copy(commands, layer, pixels);
    const replace = copied ? Region.EMPTY : layer.replace;
    if (replace.empty && blend.empty) return undefined;

    const needed = pixelsBehind(areaOf({ replace, blend }), item, chromaReach(format));
    if (typeof pixels === 'function' && isTooLarge(buffer.size)) {
      const excerpt = excerptOf(item, format, pixels, needed);
      commands.keep(excerpt.picture);
      return this.#prepare(commands, { item: excerpt, replace, blend });
    }
    const texture =
      typeof pixels === 'function' || pixels.some(({ usage }) => !usage.includes('sampled'))
        ? this.textures.copyOf(commands, item.picture, format, pixels, needed)
        : pixels;
    return { paint: { texture, format, item }, replace, blend };
  }

  #copy(
    commands: Recorder,
    { item, replace: { rects } }: PlannedItem,
    pixels: SampledPicture | CpuAccess,
  ): void {
    const { image } = this;
    const toSource = offsetOf(item);
    if (typeof pixels !== 'function') {
      for (const rect of rects) commands.copyImage(pixels[0]!, image, moved(rect, toSource), rect);
    } else if (rects.length > 0) {
      pixels(([rows]) => {
        for (const rect of rects)
          commands.writeImage(image, rect, rowsAt(rows!, moved(rect, toSource), image.pixelBytes));
      });
    }
  }

  [Symbol.dispose](): void {
    dispose(this.image);
  }
}
