/** A rectangle of one colour, which the compositor draws itself. */
import { type Color, SolidBuffer } from '../graphics/buffer.js';
import type { Size } from '../graphics/geometry.js';
import { Picture } from '../graphics/picture.js';
import { type Appearance, appearanceOf } from './appearance.js';

/** The caller owns its picture. */
export function solidAppearance(color: Color, size: Size): Appearance {
  using buffer = new SolidBuffer(color);
  return appearanceOf(new Picture(buffer), { scale: 1, transform: 0, viewportDestination: size });
}
