/** What every mesh file is read into: triangles, in one run for each material. */
import { vec3 } from 'wgpu-matrix';
import type { ShapeVertex } from '../toolkit/shapes.js';

export type Point3 = ShapeVertex['position'];

/** The triangles of a loaded mesh that share a material. Draw them with `{ mesh, first, count }`. */
export interface MeshPart {
  /** The material's name, which may be empty. */
  readonly name: string;
  /** The position of its first index. */
  readonly first: number;
  /** The number of its indices. */
  readonly count: number;
  /** The material's base colour, linear and with alpha. Without a material it is white. */
  readonly color: readonly [red: number, green: number, blue: number, alpha: number];
  /** The base colour's picture, if there is one: a path or bytes for `gpu.loadTexture()`. */
  readonly texture: string | Uint8Array | undefined;
}

export type Material = Pick<MeshPart, 'name' | 'color' | 'texture'>;

export const NO_MATERIAL: Material = { name: '', color: [1, 1, 1, 1], texture: undefined };

export interface Model {
  /** Whether its normals are wanted. If not, no vertex is doubled for their sake. */
  readonly shaded: boolean;
  readonly vertices: ShapeVertex[];
  /** The indices of each material's triangles. */
  readonly triangles: Map<Material, number[]>;
}

/** The normal of an anticlockwise polygon, twice as long as its area. It may be concave. */
export function areaVector([origin, ...rest]: readonly Point3[]): number[] {
  const sum = [0, 0, 0];
  const edges = rest.map((point) => vec3.subtract([...point], [...origin!], [0, 0, 0]));
  for (let i = 1; i < edges.length; i++) vec3.add(sum, vec3.cross(edges[i - 1]!, edges[i]!, [0, 0, 0]), sum);
  return sum;
}

/** A direction without a length becomes +z, since a shader would make NaN of it. */
export function unit([x = 0, y = 0, z = 0]: Iterable<number>): Point3 {
  const length = Math.hypot(x, y, z);
  return length > 0 && length < Infinity ? [x / length, y / length, z / length] : [0, 0, 1];
}
