/** Cursor images by name, from the Xcursor theme that the environment names, or else a plain arrow. */
import { MemoryBuffer } from '../../graphics/buffer.js';
import { ARGB8888, pixelBytes } from '../../graphics/format.js';
import { clamp, type Point } from '../../graphics/geometry.js';
import { Picture } from '../../graphics/picture.js';
import { messageOf } from '../../sys/errors.js';
import type { Logger } from '../../sys/log.js';
import { dispose, Scope } from '../../sys/scope.js';
import { loadXcursor, type Xcursor } from '../../sys/xcursor.js';
import { type Appearance, appearanceOf } from '../appearance.js';

export interface CursorImage {
  readonly appearance: Appearance;
  readonly hotspot: Point;
}

const [DEFAULT_SIZE, MAX_SIZE] = [24, 512];

export class CursorTheme implements Disposable {
  readonly #scope = new Scope();
  readonly #images = new Map<string, CursorImage>();
  readonly #size = clamp(Math.round(Number(process.env.XCURSOR_SIZE)) || DEFAULT_SIZE, 1, MAX_SIZE);
  #themes = [process.env.XCURSOR_THEME || 'default', 'Adwaita'];

  constructor(private readonly log: Logger) {}

  /** `name` is a CSS cursor name. */
  image(name: string, scale: number): CursorImage {
    const key = `${name}@${scale}`;
    if (!this.#images.has(key)) this.#images.set(key, this.#load(name, this.#size * scale));
    return this.#images.get(key)!;
  }

  #load(name: string, pixelSize: number): CursorImage {
    const { size, width, height, xhot, yhot, pixels } = this.#find(name, pixelSize) ?? drawArrow(pixelSize);
    using buffer = new MemoryBuffer({ width, height }, ARGB8888, width * pixelBytes(ARGB8888), (use) =>
      use(pixels),
    );
    const scale = Math.max(Math.round(size / this.#size), 1);
    const appearance = appearanceOf(this.#scope.use(new Picture(buffer)), { scale, transform: 0 });
    return { appearance, hotspot: { x: xhot / scale, y: yhot / scale } };
  }

  #find(name: string, pixelSize: number): Xcursor | undefined {
    try {
      for (const shape of [name, 'default', 'left_ptr']) {
        for (const theme of this.#themes) {
          const cursor = loadXcursor(shape, theme, pixelSize);
          if (cursor) return cursor;
        }
      }
    } catch (error) {
      this.log.warn('cursor themes cannot be loaded, so the cursor is a plain arrow', {
        reason: messageOf(error),
      });
      this.#themes = [];
    }
    return undefined;
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

/** A black arrowhead with a white rim. */
function drawArrow(size: number): Xcursor {
  const pixels = Uint32Array.from({ length: size * size }, (_, index) => {
    const [x, y] = [index % size, Math.floor(index / size)];
    const depth = Math.min(x, y - x, 0.75 * size - y - 0.4 * x);
    return depth < 0 ? 0 : depth < size / 24 ? 0xffffffff : 0xff000000;
  });
  return { size, width: size, height: size, xhot: 0, yhot: 0, pixels: new Uint8Array(pixels.buffer) };
}
