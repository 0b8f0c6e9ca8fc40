/** dma-bufs as EGL images: which of them the driver takes, and importing one. */
import type { DmabufBuffer } from '../../graphics/buffer.js';
import type { ColorEncoding } from '../../graphics/encoding.js';
import {
  ARGB8888,
  MODIFIER_IMPLICIT,
  MODIFIER_LINEAR,
  PIXEL_FORMATS,
  type PixelFormat,
  XRGB8888,
} from '../../graphics/format.js';
import type { NativePointer } from '../../sys/bind.js';
import { isDmabuf } from '../../sys/dmabuf.js';
import { WaygateError } from '../../sys/errors.js';
import type { Scope } from '../../sys/scope.js';
import type { GlContext } from './context.js';
import { eglFailure } from './display.js';
import { attributes, Egl, extensionCalls } from './libegl.js';

/** The names of each plane's fd, offset and stride, and of the low and the high half of its modifier. */
const PLANE_ATTRIBUTES = [
  [0x3272, 0x3273, 0x3274, 0x3443, 0x3444],
  [0x3275, 0x3276, 0x3277, 0x3445, 0x3446],
  [0x3278, 0x3279, 0x327a, 0x3447, 0x3448],
  [0x3440, 0x3441, 0x3442, 0x3449, 0x344a],
] as const;
const COLOR_SPACES = { bt601: 0x327f, bt709: 0x3280, bt2020: 0x3281 };
const RANGES = { full: 0x3282, limited: 0x3283 };
const [COSITED, MIDWAY] = [0x3284, 0x3285];

export interface ImageLayout {
  readonly modifier: bigint;
  /** It can be read only through an external texture, and never drawn in. */
  readonly external: boolean;
}

export class Images {
  readonly #layouts = new Map<PixelFormat, ImageLayout[]>();

  constructor(private readonly context: GlContext) {
    // Without a node, Mesa 25's software driver offers to import dma-bufs, and crashes on them.
    if (!context.display.node) return;
    if (!context.has('EGL_EXT_image_dma_buf_import') || !context.has('GL_OES_EGL_image')) return;
    const readable = ({ external }: ImageLayout): boolean =>
      !external || context.has('GL_OES_EGL_image_external');
    for (const format of this.#formats()) this.#layouts.set(format, this.#query(format).filter(readable));
  }

  get #hasModifiers(): boolean {
    return this.context.has('EGL_EXT_image_dma_buf_import_modifiers');
  }

  #formats(): PixelFormat[] {
    // A driver that cannot list its formats has at least the two that Wayland requires.
    if (!this.#hasModifiers) return [ARGB8888, XRGB8888];
    const { queryFormats } = extensionCalls();
    const [display, count] = [this.context.display.handle, new Int32Array(1)];
    queryFormats(display, 0, null, count);
    const fourccs = new Uint32Array(count[0]!);
    if (fourccs.length > 0) queryFormats(display, fourccs.length, fourccs, count);
    return PIXEL_FORMATS.filter(({ fourcc }) => fourccs.includes(fourcc));
  }

  #query({ fourcc, model }: PixelFormat): ImageLayout[] {
    const { queryModifiers } = extensionCalls();
    const [display, count] = [this.context.display.handle, new Int32Array(1)];
    if (this.#hasModifiers) queryModifiers(display, fourcc, 0, null, null, count);
    const [modifiers, externalOnly] = [new BigUint64Array(count[0]), new Uint32Array(count[0]!)];
    if (modifiers.length > 0)
      queryModifiers(display, fourcc, modifiers.length, modifiers, externalOnly, count);

    const video = model === 'ycbcr';
    const listed = Array.from(modifiers, (modifier, i) => ({
      modifier,
      external: video || !!externalOnly[i],
    }));
    const explicit = listed.length > 0 ? listed : [{ modifier: MODIFIER_LINEAR, external: video }];
    return [
      ...explicit,
      { modifier: MODIFIER_IMPLICIT, external: explicit.every(({ external }) => external) },
    ];
  }

  layoutsOf(format: PixelFormat): readonly ImageLayout[] {
    return this.#layouts.get(format) ?? [];
  }

  /** The image lasts as long as `scope`. The driver converts video, by the `encoding` that it is given here. */
  import(
    buffer: DmabufBuffer,
    scope: Scope,
    encoding?: ColorEncoding,
  ): { image: NativePointer; external: boolean } {
    const { size, format, modifier, planes } = buffer;
    const layout = this.layoutsOf(format).find((it) => it.modifier === modifier);
    // A software driver would map any file, and crash if that shrank.
    if (!layout || !planes.every(({ fd }) => isDmabuf(fd)))
      throw new WaygateError(
        'render.import',
        `OpenGL ES cannot import this buffer of ${format.name} with modifier 0x${modifier.toString(16)}.`,
      );
    const stated = this.#hasModifiers && modifier !== MODIFIER_IMPLICIT;
    const halves = stated ? [modifier, modifier >> 32n].map((half) => Number(BigInt.asUintN(32, half))) : [];
    const description = attributes(
      [Egl.WIDTH, size.width],
      [Egl.HEIGHT, size.height],
      [Egl.FOURCC, format.fourcc],
      ...planes.flatMap(({ fd, offset, stride }, plane) =>
        [fd.get(), offset, stride, ...halves].map((value, i): [number, number] => [
          PLANE_ATTRIBUTES[plane]![i]!,
          value,
        ]),
      ),
      ...(encoding ? hintsFor(encoding) : []),
    );
    this.context.enter();
    const [{ createImage, destroyImage }, display] = [extensionCalls(), this.context.display.handle];
    const image = createImage(display, null, Egl.LINUX_DMA_BUF, null, description);
    if (!image) throw eglFailure(`import a dma-buf of ${format.name}`);
    this.context.defer(scope, () => destroyImage(display, image));
    return { image, external: layout.external };
  }
}

function hintsFor({ coefficients, range, chromaLocation: { x, y } }: ColorEncoding): [number, number][] {
  return [
    [Egl.COLOR_SPACE_HINT, COLOR_SPACES[coefficients]],
    [Egl.SAMPLE_RANGE_HINT, RANGES[range]],
    [Egl.HORIZONTAL_SITING_HINT, x === 0 ? COSITED : MIDWAY],
    [Egl.VERTICAL_SITING_HINT, y === 0 ? COSITED : MIDWAY],
  ];
}
