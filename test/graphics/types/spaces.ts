// Each line after a @ts-expect-error must fail to compile, and every other line must compile.
import type { Hit, Scene } from '../../../dist/compositor/scene.js';
import type { Window } from '../../../dist/compositor/windows/window.js';
import { add, contains, intersection, type Point, positionOf } from '../../../dist/graphics/geometry.js';
import type { PointIn, RectIn } from '../../../dist/graphics/geometry.js';

declare const [scene, window, hit]: [Scene, Window, Hit];
declare const [global, area, plain]: [PointIn<'global'>, RectIn<'global'>, Point];
const { toGlobal } = scene.nodes[0]!;

scene.hit(global);
scene.hit(plain);
scene.hit({ x: 1, y: 2 });
scene.hit(positionOf(area));
scene.hit(toGlobal.point(hit.point));
hit.surface.accepts(toGlobal.inverse.point(global));

// @ts-expect-error: a point of a surface is not a global one
scene.hit(hit.point);
// @ts-expect-error: nor the other way round
hit.surface.accepts(global);
// @ts-expect-error: a rectangle is not a point
scene.hit(area);
// @ts-expect-error: arithmetic keeps the space
scene.hit(add(hit.point, { x: 1, y: 1 }));
// @ts-expect-error: arithmetic does not mix spaces
add(global, hit.point);
// @ts-expect-error: nor do comparisons
contains(area, hit.point);
// @ts-expect-error: rectangles have a space too
intersection(area, window.geometry);
// @ts-expect-error: a mapping goes one way
toGlobal.point(global);
// @ts-expect-error: a view counts from its anchor, and a surface from its corner
window.view.toGlobal.point(hit.point);
