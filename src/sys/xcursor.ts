/** Cursor images from Xcursor themes, through libXcursor. It needs no X server for this. */
import { koffi, lazy, openLibrary } from './library.js';

type Pointer = bigint;

export interface Xcursor {
  /** The cursor size that the image was drawn for. The image itself can be larger or smaller. */
  readonly size: number;
  readonly width: number;
  readonly height: number;
  readonly xhot: number;
  readonly yhot: number;
  /** Premultiplied ARGB8888, with no padding. */
  readonly pixels: Uint8Array;
}

/** Debian builds the library without the first of these. */
const DEFAULT_PATH = '~/.local/share/icons:~/.icons:/usr/share/icons:/usr/share/pixmaps';

const xcursor = lazy(() => {
  const library = openLibrary('libXcursor.so.1', 'libxcursor1');
  const bind = <F>(prototype: string): F => library.func(prototype) as F;

  // The library reads the variable once, so it need not stay in the environment of later children.
  const unset = process.env.XCURSOR_PATH === undefined;
  if (unset) process.env.XCURSOR_PATH = DEFAULT_PATH;
  bind<() => Pointer>('void *XcursorLibraryPath()')();
  if (unset) delete process.env.XCURSOR_PATH;

  const words = ['version', 'size', 'width', 'height', 'xhot', 'yhot', 'delay'].map((name) => [name, 'uint']);
  return {
    image: koffi().struct({ ...(Object.fromEntries(words) as object), pixels: 'void *' }),
    load: bind<(name: string, theme: string, size: number) => Pointer | null>(
      'void *XcursorLibraryLoadImage(str, str, int)',
    ),
    destroy: bind<(image: Pointer) => void>('void XcursorImageDestroy(void *)'),
  };
});

/**
 * The image that is nearest to `size`, from `theme`, the themes that it inherits, or the theme called `default`.
 * Undefined if none of them has a cursor of that name, or if its file is damaged.
 */
export function loadXcursor(name: string, theme: string, size: number): Xcursor | undefined {
  const { image, load, destroy } = xcursor();
  const loaded = load(name, theme, size);
  if (!loaded) return undefined;
  const fields = koffi().decode(loaded, image) as Omit<Xcursor, 'pixels'> & { pixels: Pointer };
  const pixels = koffi().decode(fields.pixels, 'uint8_t', 4 * fields.width * fields.height) as Uint8Array;
  destroy(loaded);
  return { ...fields, pixels };
}
