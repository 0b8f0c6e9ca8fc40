/** Draws frames into one image: first every copy, then one pass for all that needs a shader. */
import type { Color, DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import type { DrawList } from '../../graphics/draw-list.js';
import { chromaReach, type PixelFormat } from '../../graphics/format.js';
import { bounds, moved } from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { rowsAt } from '../../graphics/rows.js';
import { unwrap, WaygateError } from '../../sys/errors.js';
import type { Logger } from '../../sys/log.js';
import { dispose } from '../../sys/scope.js';
import type { DrawCall } from '../../vulkan/commands/pass.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import type { Image } from '../../vulkan/resources/image.js';
import type { CpuAccess } from '../cpu-access.js';
import { backgroundOf, planFrame, type PlannedItem } from '../plan.js';
import { canCopy } from '../plane-views.js';
import type { RenderTarget } from '../renderer.js';
import { pixelsBehind } from '../sampling.js';
import { type Paint, Quads } from './quads.js';
import type { SampledPicture, Textures } from './textures.js';

/** What is left of a layer for the pass. */
interface Painting extends Pick<PlannedItem, 'replace' | 'blend'> {
  readonly paint: Paint;
}

export class VulkanFrame implements RenderTarget {
  readonly #quads: Quads;
  readonly #background: { color: Color };

  /** Takes over the image. */
  constructor(
    readonly image: Image,
    private readonly format: PixelFormat,
    private readonly textures: Textures,
    private readonly log: Logger,
  ) {
    this.#quads = new Quads(image, format.opaque);
    this.#background = { color: backgroundOf(format) };
  }

  async render(list: DrawList, damage: Region): Promise<void> {
    const { background, layers } = planFrame(list, this.image, damage);
    let done: Promise<void>;
    try {
      done = this.image.context.queue.submit((commands) => {
        const blank = { paint: this.#background, replace: background, blend: Region.EMPTY };
        this.#draw(commands, [blank, ...layers.flatMap((layer) => this.#prepare(commands, layer) ?? [])]);
      });
    } catch (error) {
      for (const { item } of layers) this.textures.uploads.forget(item.picture);
      throw error;
    }
    await done;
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

    const needed = pixelsBehind(bounds([...replace.rects, ...blend.rects]), item, chromaReach(format));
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
    const toSource = { x: item.source.x - item.target.x, y: item.source.y - item.target.y };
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
