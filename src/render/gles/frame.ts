/** Draws frames into one framebuffer: first every copy, and then all that needs the GPU, so that a tiler makes one pass. */
import { fstatSync } from 'node:fs';
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import { chromaReach, type PixelFormat } from '../../graphics/format.js';
import { moved, type Rect, type Size } from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { rowsAt } from '../../graphics/rows.js';
import { unwrap, WaygateError } from '../../sys/errors.js';
import type { Logger } from '../../sys/log.js';
import { dispose, Scope } from '../../sys/scope.js';
import { excerptOf } from '../excerpt.js';
import { areaOf, backgroundOf, type PlannedItem } from '../plan.js';
import { viewsOf } from '../plane-views.js';
import { canCopy, offsetOf, pixelsBehind } from '../sampling.js';
import { type Painter, pixelsDrawn, pixelsRead } from '../slices.js';
import { isTooLarge } from '../uploads.js';
import type { GlContext } from './context.js';
import type { Images } from './images.js';
import { extensionCalls } from './libegl.js';
import { Gl } from './libgles.js';
import type { FrameShape, Paint, Quads } from './quads.js';
import { isNarrowed, OwnTexture } from './texture.js';
import type { Textures } from './textures.js';

/** The work, as slices count it, of a pixel that the software driver draws, and of one that is cut to eight bits. */
const [SOFTWARE_PIXEL, NARROWED_PIXEL] = [1, 16];

/** What all frames of a renderer share. */
export interface Tools {
  readonly context: GlContext;
  readonly images: Images;
  readonly textures: Textures;
  readonly quads: Quads;
  readonly log: Logger;
}

/** What is left of a layer to draw. */
interface Painting extends Pick<PlannedItem, 'replace' | 'blend'> {
  readonly paint: Paint;
}

export class GlesFrame implements Painter, FrameShape {
  readonly size: Size;
  readonly opaque: boolean;
  readonly swapped: boolean;
  readonly #scope: Scope;
  readonly #framebuffer: number;
  /** Unset if it draws in a dma-buf. */
  readonly #texture: OwnTexture | undefined;
  readonly #format: PixelFormat;

  /** Draws in the dma-buf, or else in a new texture of that size and format. */
  constructor(
    private readonly tools: Tools,
    target: DmabufBuffer | { size: Size; format: PixelFormat },
  ) {
    const [{ context }, { size, format }] = [tools, target];
    using scope = new Scope();
    const gl = context.enter();
    this.#framebuffer = context.create('Framebuffers', scope);
    gl.bindFramebuffer(Gl.FRAMEBUFFER, this.#framebuffer);
    if ('planes' in target) {
      this.#attach(target, scope);
    } else {
      this.#texture = new OwnTexture(context, size, viewsOf(format)[0]!, scope, { zeroed: false });
      gl.framebufferTexture2D(Gl.FRAMEBUFFER, Gl.COLOR_ATTACHMENT0, Gl.TEXTURE_2D, this.#texture.name, 0);
    }
    context.check('make a framebuffer');
    if (gl.checkFramebufferStatus(Gl.FRAMEBUFFER) !== Gl.FRAMEBUFFER_COMPLETE) throw cannotDrawIn(format);
    if (this.#texture) {
      gl.scissor(0, 0, size.width, size.height);
      gl.clearColor(0, 0, 0, 0);
      gl.clear(Gl.COLOR_BUFFER_BIT);
    }
    this.#format = format;
    this.size = size;
    this.opaque = format.opaque;
    this.swapped = this.#texture?.swapped ?? false;
    this.#scope = scope.move();
  }

  #attach(buffer: DmabufBuffer, scope: Scope): void {
    const { context, images } = this.tools;
    // The software driver draws four rows at a time, even if some of them lie past the end of the buffer.
    const rows = 4 * Math.ceil(buffer.size.height / 4);
    if (
      context.software &&
      buffer.planes.some(({ fd, offset, stride }) => offset + stride * rows > fstatSync(fd.get()).size)
    )
      throw cannotDrawIn(buffer.format);
    const { image, external } = images.import(buffer, scope);
    if (external) throw cannotDrawIn(buffer.format);
    const [gl, renderbuffer] = [context.enter(), context.create('Renderbuffers', scope)];
    gl.bindRenderbuffer(Gl.RENDERBUFFER, renderbuffer);
    extensionCalls().imageAsRenderbuffer(Gl.RENDERBUFFER, image);
    gl.framebufferRenderbuffer(Gl.FRAMEBUFFER, Gl.COLOR_ATTACHMENT0, Gl.RENDERBUFFER, renderbuffer);
  }

  /** A GPU draws by itself, so only what the CPU copies counts. With one core, the software driver draws on the loop. */
  costOf(layer: PlannedItem): number {
    const [{ item, blend }, { context, textures }] = [layer, this.tools];
    const { buffer } = item.picture;
    const drawing = context.software ? SOFTWARE_PIXEL * pixelsDrawn(layer) : 0;
    if (buffer.kind === 'solid') return drawing;
    const pixels = textures.locate(buffer, item.encoding);
    if (!pixels.ok || typeof pixels.value !== 'function') return drawing;
    const { format } = buffer;
    if (this.#texture && blend.empty && canCopy(item, format, this.#format)) return pixelsRead(layer);
    const narrowing = isNarrowed(context, viewsOf(format)[0]!) ? NARROWED_PIXEL * pixelsRead(layer) : 0;
    return drawing + narrowing + textures.uploads.costOf(layer, format);
  }

  async paint(layers: Iterable<PlannedItem>): Promise<void> {
    const [{ context, quads }, { size }] = [this.tools, this];
    using leases = new Scope();
    const paintings = Array.from(layers, (layer) => this.#prepare(layer, leases) ?? []).flat();
    const gl = context.enter();
    gl.bindFramebuffer(Gl.FRAMEBUFFER, this.#framebuffer);
    gl.viewport(0, 0, size.width, size.height);
    for (const painting of paintings)
      for (const how of ['replace', 'blend'] as const)
        if (!painting[how].empty) quads.draw(this, how, painting.paint, painting[how]);
    await context.finish();
  }

  /** Copies the rows that `rect` touches to the same rows of `bytes`, which has no padding. Call it after `paint`. */
  read({ y, height }: Rect, bytes: Uint8Array): void {
    if (this.#scope.disposed || height === 0) return;
    const [{ context }, { width }] = [this.tools, this.size];
    const gl = context.enter();
    gl.bindFramebuffer(Gl.FRAMEBUFFER, this.#framebuffer);
    gl.readPixels(0, y, width, height, Gl.RGBA, Gl.UNSIGNED_BYTE, bytes.subarray(4 * width * y));
    context.check('read a frame');
  }

  /** A buffer that the GPU cannot take is left blank: one client must not cost the others their frame. */
  #prepare(layer: PlannedItem, leases: Scope): Painting | undefined {
    const { picture, alpha } = layer.item;
    const { buffer } = picture;
    if (buffer.kind === 'solid') return { ...layer, paint: { color: buffer.color, alpha } };
    try {
      return this.#transfer(layer, buffer, leases);
    } catch (error) {
      if (!(error instanceof WaygateError) || error.code === 'gpu.device-lost') throw error;
      this.tools.textures.uploads.forget(picture);
      this.tools.log.debug(`A buffer cannot be shown. ${error.message}`);
      return { paint: { color: backgroundOf(this.opaque) }, replace: layer.replace, blend: Region.EMPTY };
    }
  }

  #transfer(layer: PlannedItem, buffer: MemoryBuffer | DmabufBuffer, leases: Scope): Painting | undefined {
    const [{ item, blend }, { format }, { textures }] = [layer, buffer, this.tools];
    const pixels = unwrap(textures.locate(buffer, item.encoding));
    if (typeof pixels !== 'function') {
      leases.use(buffer.lease());
      return { ...layer, paint: { textures: [pixels], format, item } };
    }

    let { replace } = layer;
    const frame = this.#texture;
    if (frame && !replace.empty && canCopy(item, format, this.#format)) {
      const toSource = offsetOf(item);
      pixels(([rows]) => {
        for (const rect of replace.rects)
          frame.write(rect, rowsAt(rows!, moved(rect, toSource), frame.view.bytes));
      });
      replace = Region.EMPTY;
    }
    if (replace.empty && blend.empty) return undefined;
    const needed = pixelsBehind(areaOf({ replace, blend }), item, chromaReach(format));
    if (isTooLarge(buffer.size)) {
      const excerpt = excerptOf(item, format, pixels, needed);
      leases.use(excerpt.picture);
      return this.#prepare({ item: excerpt, replace, blend }, leases);
    }
    return {
      paint: { textures: textures.copyOf(item.picture, format, pixels, needed), format, item },
      replace,
      blend,
    };
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

function cannotDrawIn({ name }: PixelFormat): WaygateError {
  return new WaygateError('render.import', `OpenGL ES cannot draw in this buffer of ${name}.`);
}
