/** The built-in meshes. Each fits in the cube from -0.5 to 0.5, with y up and its front faces anticlockwise. */
import type { Triple } from '../shader/stages.js';

/** What a built-in shape or a mesh file has for each vertex. */
export interface ShapeVertex {
  /** With y up. */
  readonly position: readonly [number, number, number];
  /** Of length 1. */
  readonly normal: readonly [number, number, number];
  /** 0,0 is a texture's top left corner. */
  readonly uv: readonly [number, number];
  /** Linear. A built-in shape has red, green, blue and their mixtures in turn. */
  readonly color: readonly [number, number, number];
}

/** The built-in meshes. Each fits in the cube from -0.5 to 0.5. */
export type Shape = 'triangle' | 'quad' | 'hexagon' | 'cube';

type Outline = readonly (readonly [number, number])[];
/** Where a face's x and y axes point, and its normal. */
type Frame = readonly [right: Triple, up: Triple, normal: Triple];

// prettier-ignore
const COLORS: Triple[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1], [1, 0, 1]];
// prettier-ignore
const TRIANGLE: Outline = [[-0.5, -0.5], [0.5, -0.5], [0, 0.5]];
// prettier-ignore
const SQUARE: Outline = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
const HEXAGON: Outline = COLORS.map((_, i) => [
  Math.cos((i * Math.PI) / 3) / 2,
  Math.sin((i * Math.PI) / 3) / 2,
]);
// prettier-ignore
const SIDES: Frame[] = [
  [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
  [[0, 0, -1], [0, 1, 0], [1, 0, 0]],
  [[-1, 0, 0], [0, 1, 0], [0, 0, -1]],
  [[0, 0, 1], [0, 1, 0], [-1, 0, 0]],
  [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
  [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
];

export const SHAPES = {
  triangle: { outline: TRIANGLE, faces: 1, lift: 0 },
  quad: { outline: SQUARE, faces: 1, lift: 0 },
  hexagon: { outline: HEXAGON, faces: 1, lift: 0 },
  cube: { outline: SQUARE, faces: 6, lift: 0.5 },
};

export function shapeOf(shape: Shape): { vertices: ShapeVertex[]; indices: number[] } {
  const { outline, faces, lift } = SHAPES[shape];
  const vertices: ShapeVertex[] = [];
  const indices: number[] = [];
  for (const [right, up, normal] of SIDES.slice(0, faces)) {
    const first = vertices.length;
    for (const [i, [x, y]] of outline.entries()) {
      const along = (axis: 0 | 1 | 2): number => right[axis] * x + up[axis] * y + normal[axis] * lift;
      vertices.push({
        position: [along(0), along(1), along(2)],
        normal,
        uv: [x + 0.5, 0.5 - y],
        color: COLORS[i]!,
      });
      if (i >= 2) indices.push(first, first + i - 1, first + i);
    }
  }
  return { vertices, indices };
}
