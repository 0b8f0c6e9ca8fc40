/** Cursor images by name, from the Xcursor theme that the environment names, or else a plain arrow. */
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { MemoryBuffer } from '../../graphics/buffer.js';
import { ARGB8888, BYTES_PER_PIXEL } from '../../graphics/format.js';
import type { Point, Size } from '../../graphics/geometry.js';
import { Picture } from '../../graphics/picture.js';
import { dispose, Scope } from '../../sys/scope.js';
import { type Appearance, appearanceOf } from '../appearance.js';

export interface CursorImage {
  readonly appearance: Appearance;
  readonly hotspot: Point;
}

interface Bitmap extends Size {
  readonly hotspot: Point;
  readonly pixels: Uint8Array;
  /** The cursor size that it was drawn for. */
  readonly nominal: number;
}

const XCURSOR_IMAGE = 0xfffd0002;

export class CursorTheme implements Disposable {
  readonly #scope = new Scope();
  readonly #images = new Map<string, CursorImage>();
  readonly #size = Number(process.env.XCURSOR_SIZE) || 24;

  /** `name` is a CSS cursor name. */
  image(name: string, scale: number): CursorImage {
    const key = `${name}@${scale}`;
    if (!this.#images.has(key)) this.#images.set(key, this.#load(name, this.#size * scale));
    return this.#images.get(key)!;
  }

  #load(name: string, pixelSize: number): CursorImage {
    const bitmap = readXcursor([name, 'default', 'left_ptr'], pixelSize) ?? drawArrow(pixelSize);
    const { width, height, hotspot, pixels, nominal } = bitmap;
    using buffer = new MemoryBuffer({ width, height }, ARGB8888, width * BYTES_PER_PIXEL, (use) =>
      use(pixels),
    );
    const scale = Math.max(Math.round(nominal / this.#size), 1);
    const appearance = appearanceOf(this.#scope.use(new Picture(buffer)), { scale, transform: 0 });
    return { appearance, hotspot: { x: hotspot.x / scale, y: hotspot.y / scale } };
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}

function readXcursor(names: readonly string[], size: number): Bitmap | undefined {
  const { XCURSOR_PATH = '~/.local/share/icons:~/.icons:/usr/share/icons', XCURSOR_THEME = 'default' } =
    process.env;
  try {
    const folders = XCURSOR_PATH.split(':').map((folder) => folder.replace(/^~/, homedir));
    const themes = [XCURSOR_THEME, 'Adwaita'].flatMap((theme) =>
      folders.map((folder) => `${folder}/${theme}/cursors`),
    );
    const path = names.flatMap((name) => themes.map((theme) => `${theme}/${name}`)).find(existsSync);
    return path === undefined ? undefined : nearestImage(readFileSync(path), size);
  } catch {
    // A damaged theme is no reason to have no cursor.
    return undefined;
  }
}

/** The file has a table of (type, nominal size, offset), and each image a header of nine words. */
function nearestImage(file: Buffer, size: number): Bitmap | undefined {
  const word = (offset: number, index: number): number => file.readUInt32LE(offset + 4 * index);
  const [entry] = Array.from(
    { length: Math.min(word(0, 3), file.length) },
    (_, index) => word(0, 1) + 12 * index,
  )
    .filter((offset) => word(offset, 0) === XCURSOR_IMAGE)
    .sort((a, b) => Math.abs(word(a, 1) - size) - Math.abs(word(b, 1) - size));
  if (entry === undefined) return undefined;
  const image = word(entry, 2);
  const [width, height] = [word(image, 4), word(image, 5)];
  const pixels = Buffer.copyBytesFrom(file, image + 36, width * height * BYTES_PER_PIXEL);
  if (pixels.length === 0 || pixels.length < width * height * BYTES_PER_PIXEL) return undefined;
  return {
    width,
    height,
    pixels,
    nominal: word(entry, 1),
    hotspot: { x: word(image, 6), y: word(image, 7) },
  };
}

/** A black arrowhead with a white rim. */
function drawArrow(size: number): Bitmap {
  const pixels = Uint32Array.from({ length: size * size }, (_, index) => {
    const [x, y] = [index % size, Math.floor(index / size)];
    const depth = Math.min(x, y - x, 0.75 * size - y - 0.4 * x);
    return depth < 0 ? 0 : depth < size / 24 ? 0xffffffff : 0xff000000;
  });
  return {
    width: size,
    height: size,
    pixels: new Uint8Array(pixels.buffer),
    nominal: size,
    hotspot: { x: 0, y: 0 },
  };
}
