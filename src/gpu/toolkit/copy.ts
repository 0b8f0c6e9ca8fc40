/** Copies on the device, between any two of buffers and textures. */
import type { Rect } from '../../graphics/geometry.js';
import { invalid } from '../../vulkan/checks.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import { checkInteger, checkOptions, show } from '../schema/input.js';
import { checkBuffer } from './arguments.js';
import { TypedBuffer } from './buffer.js';
import { checkRect, Texture } from './texture.js';

/** Which texels a copy is about. */
export interface CopyOptions {
  /** The texels of the source texture, or else of the target. The default is all of them. */
  readonly rect?: Rect;
  /** Between two textures: where the top left corner of `rect` lands. The default is the same position. */
  readonly at?: { readonly x: number; readonly y: number };
}

/** @internal */
export function copy(recorder: Recorder, from: unknown, to: unknown, options: CopyOptions = {}): void {
  const texture = [from, to].find((each) => each instanceof Texture);
  for (const each of [from, to])
    if (!(each instanceof Texture || each instanceof TypedBuffer))
      throw invalid(`copy() takes buffers and textures, not ${show(each)}.`);
  const both = from instanceof Texture && to instanceof Texture;
  checkOptions(options, 'The options of copy()', both ? ['rect', 'at'] : texture ? ['rect'] : []);
  if (!texture) {
    const source = from as TypedBuffer;
    const target = checkBuffer(to, source.schema, 'The target of copy()');
    if (source.length > target.length)
      throw invalid(`${source.length} elements do not fit in a buffer of ${target.length}.`);
    return recorder.copyBuffer(source.raw, target.raw, { size: source.byteLength });
  }

  const { image, part } = texture;
  const rect = options.rect === undefined ? image.rectAt(part.level) : checkRect(options.rect, 'rect');
  if (both) {
    const { at = rect } = options;
    const corner = { x: checkInteger(at?.x, 'at.x'), y: checkInteger(at?.y, 'at.y') };
    recorder.copyImage(image, to.image, rect, corner, [part, to.part]);
  } else {
    image.checkRect(rect, part.level);
    const { raw } = (texture === to ? from : to) as TypedBuffer;
    recorder.copyTexels(texture === to ? 'to image' : 'to buffer', image, rect, part, {
      buffer: raw,
      offset: 0,
    });
  }
  if (to instanceof Texture) to.updateMipmaps(recorder);
}
