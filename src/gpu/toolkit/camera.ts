/** A perspective camera, and model matrices. Matrices are 16 numbers, column by column, as `mat4` takes them. */
import { mat4, vec3 } from 'wgpu-matrix';
import { invalid } from '../../vulkan/checks.js';
import { encode } from '../schema/codec.js';
import { checkOptions, show } from '../schema/input.js';
import { vectorOf } from '../schema/schema.js';

type Point = readonly [x: number, y: number, z: number];

function point(value: Point, what: string): number[] {
  encode(vectorOf('f32', 3), 'std430', value, what);
  return [...value];
}

/** The options of `transform()`. */
export interface TransformOptions {
  /** How far to move along x, y and z. */
  readonly translate?: Point;
  /** Radians about the x, y and z axes, applied in that order. */
  readonly rotate?: Point;
  /** One factor, or one for each axis. */
  readonly scale?: number | Point;
}

/** The matrix that scales, then rotates, then translates. */
export function transform(options: TransformOptions = {}): Float32Array {
  checkOptions(options, 'A transform', ['translate', 'rotate', 'scale']);
  const { translate = [0, 0, 0], rotate = [0, 0, 0], scale = 1 } = options;
  const [x, y, z] = point(rotate, 'rotate');
  const matrix = mat4.translation(point(translate, 'translate'));
  mat4.rotateZ(matrix, z!, matrix);
  mat4.rotateY(matrix, y!, matrix);
  mat4.rotateX(matrix, x!, matrix);
  return mat4.scale(
    matrix,
    point(typeof scale === 'number' ? [scale, scale, scale] : scale, 'scale'),
    matrix,
  );
}

/** Looking straight along the y axis, a camera could not tell which way is up. */
const STEEPEST = Math.PI / 2 - 0.01;

/** A perspective camera. The world is right-handed, with y up. */
export class Camera {
  /** Where the camera is. The default is 0, 0, 3. */
  position: Point;
  /** What it looks at. The default is the origin. */
  target: Point;
  /** The vertical field of view, in radians. */
  fov: number;
  /** The distance of the nearest thing that it shows. The default is 0.1. */
  near: number;
  /** The distance of the farthest. The default is 100. */
  far: number;

  /** Any property can be given now, or changed later. */
  constructor(options: Partial<Pick<Camera, 'position' | 'target' | 'fov' | 'near' | 'far'>> = {}) {
    checkOptions(options, "A camera's options", ['position', 'target', 'fov', 'near', 'far']);
    this.position = options.position ?? [0, 0, 3];
    this.target = options.target ?? [0, 0, 0];
    this.fov = options.fov ?? Math.PI / 4;
    this.near = options.near ?? 0.1;
    this.far = options.far ?? 100;
  }

  /** The matrix from the world to the camera's own space. */
  view(): Float32Array {
    const [x, y, z] = this.#offset();
    return mat4.lookAt(
      [...this.position],
      [...this.target],
      x === 0 && z === 0 ? [0, 0, -Math.sign(y)] : [0, 1, 0],
    );
  }

  /** The matrix from the camera's space to clip space. `aspect` is the target's width divided by its height. */
  projection(aspect: number): Float32Array {
    const { fov, near, far } = this;
    const numbers = [aspect, fov, near, far].every((value) => typeof value === 'number');
    if (!(numbers && aspect > 0 && fov > 0 && fov < Math.PI && near > 0 && far > near)) {
      const given = `aspect ${show(aspect)}, fov ${show(fov)}, near ${show(near)} and far ${show(far)}`;
      throw invalid(`A camera needs aspect > 0, a fov from 0 to π radians and 0 < near < far, not ${given}.`);
    }
    return mat4.perspective(fov, aspect, near, far);
  }

  /** The matrix from the world to clip space. */
  viewProjection(aspect: number): Float32Array {
    return mat4.multiply(this.projection(aspect), this.view());
  }

  /** Moves about the target by radians, to the right and upwards, and multiplies the distance by `zoom`. */
  orbit(right: number, up: number, zoom = 1): void {
    if (![right, up, zoom].every(Number.isFinite) || zoom <= 0) {
      throw invalid(
        `orbit() takes two angles and a zoom above 0, not ${show(right)}, ${show(up)} and ${show(zoom)}.`,
      );
    }
    const [x, y, z] = this.#offset();
    const distance = Math.hypot(x, y, z) * zoom;
    const yaw = Math.atan2(x, z) + right;
    const pitch = Math.max(-STEEPEST, Math.min(STEEPEST, Math.atan2(y, Math.hypot(x, z)) + up));
    const level = distance * Math.cos(pitch);
    const [a, b, c] = this.target;
    this.position = [a + level * Math.sin(yaw), b + distance * Math.sin(pitch), c + level * Math.cos(yaw)];
  }

  #offset(): Point {
    const [x, y, z] = vec3.subtract(
      point(this.position, 'position'),
      point(this.target, 'target'),
      [0, 0, 0],
    );
    if (x === 0 && y === 0 && z === 0) throw invalid("A camera's position and target must differ.");
    return [x!, y!, z!];
  }
}
