/** A colour behind everything else, on every output. */
import type { Color } from '../graphics/buffer.js';
import { positionOf } from '../graphics/geometry.js';
import { Scope, Slot } from '../sys/scope.js';
import type { Outputs } from './outputs.js';
import type { Scene } from './scene.js';
import { solidAppearance } from './appearance.js';
import { View } from './view.js';

/** Shows the colour until the result is disposed. A client's wallpaper covers it. */
export function showBackground(color: Color, scene: Scene, outputs: Outputs): Disposable {
  const scope = new Scope();
  const shown = scope.use(new Slot());
  function update(): void {
    const { rect } = outputs.span;
    const appearance = solidAppearance(color, rect);
    const view = new View(appearance);
    shown.set(appearance.picture);
    appearance.picture.scope.defer(() => scene.hide(view));
    scene.pose(view, { position: positionOf(rect) });
    scene.show(view, 'backdrop');
  }
  scope.use(outputs.changed.on(update));
  update();
  return scope;
}
