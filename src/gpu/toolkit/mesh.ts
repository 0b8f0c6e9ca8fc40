/** Vertices of any struct schema, with or without indices. */
import { dispose, Scope } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import { isList, rawBytes } from '../schema/codec.js';
import { checkChoice, checkInteger, checkOptions, show } from '../schema/input.js';
import {
  type Fields,
  isSchema,
  nameOf,
  type RawBytes,
  type StructSchema,
  type ValueLike,
  type VectorSchema,
} from '../schema/schema.js';
import { U32 } from '../shader/symbolic.js';
import { TypedBuffer } from './buffer.js';
import { type Shape, shapeOf, SHAPES, type ShapeVertex } from './shapes.js';

/** A mesh of your own. */
export interface MeshData<V extends Fields> {
  /** One value for each vertex, or the same as raw bytes. */
  readonly vertices: readonly ValueLike<StructSchema<V>>[] | RawBytes;
  /** Which vertices make up the primitives. Left out, the vertices are taken in order. */
  readonly indices?: readonly number[] | Uint16Array | Uint32Array;
}

/** Gives the fields of a vertex that are not simply the shape's or the file's of the same name. */
export type VertexOf<V extends Fields> = (
  vertex: ShapeVertex,
  index: number,
) => Partial<ValueLike<StructSchema<V>>>;

/** @internal */
export function checkVertexSchema(schema: StructSchema, what: string): void {
  if (!isSchema(schema) || schema.type !== 'struct')
    throw invalid(`${what} must be a struct(), not ${show(schema)}.`);
  for (const [name, field] of Object.entries(schema.fields)) {
    if (!('size' in field) || (field.type === 'vector' && field.kind === 'f16'))
      throw invalid(
        `${what} can hold 32-bit numbers, vectors and matrices, but ${name} is ${nameOf(field)}.`,
      );
  }
}

/** @internal Fills each field from `vertexOf`, or else by its name. `source` is the subject of a sentence. */
export function fillVertices<V extends Fields>(
  { fields }: StructSchema<V>,
  source: string,
  vertices: readonly ShapeVertex[],
  vertexOf?: VertexOf<V>,
): MeshData<V>['vertices'] {
  const entries = Object.entries(fields);
  return vertices.map((given, index) => {
    const vertex: Record<string, unknown> = { ...vertexOf?.(given, index) };
    for (const [name, field] of entries) {
      if (vertex[name] !== undefined) continue;
      if (!Object.hasOwn(given, name) || field.type !== 'vector' || field.size === 1)
        throw invalid(
          `${source} has vectors named position, normal, uv and color: give ${name} in a third argument.`,
        );
      const lanes = given[name as keyof ShapeVertex];
      vertex[name] =
        lanes.length === field.size ? lanes : [...lanes, name === 'normal' ? 0 : 1, 0].slice(0, field.size);
    }
    return vertex as ValueLike<StructSchema<V>>;
  });
}

/** @internal */
export function shapeData<V extends Fields>(
  schema: StructSchema<V>,
  shape: Shape,
  vertexOf?: VertexOf<V>,
): MeshData<V> {
  checkVertexSchema(schema, "A mesh's vertex");
  const { vertices, indices } = shapeOf(checkChoice(shape, 'A shape', Object.keys(SHAPES)));
  return { vertices: fillVertices(schema, `A ${shape}`, vertices, vertexOf), indices };
}

/** Vertices, and perhaps indices, in the device's memory. `gpu.mesh()` and `gpu.loadMesh()` make one. */
export class Mesh<V extends Fields = Fields> implements Disposable {
  /** A compute program can rewrite them. */
  readonly vertices: TypedBuffer<StructSchema<V>>;
  /** Unset if the vertices are taken in order. */
  readonly indices: TypedBuffer<VectorSchema<'u32', 1>> | undefined;
  readonly #owned: Scope;

  /** @internal */
  constructor(context: Context, schema: StructSchema<V>, data: MeshData<V>) {
    checkVertexSchema(schema, "A mesh's vertex");
    checkOptions(data, "A mesh's data", ['vertices', 'indices']);
    const { vertices, indices } = data;
    if (!Array.isArray(vertices) && !rawBytes(vertices))
      throw invalid(
        `A mesh's vertices must be an array or raw bytes, not ${show(vertices)}. To draw a buffer, give the drawable { mesh: { vertices } }.`,
      );
    if (indices !== undefined && !isList(indices))
      throw invalid(`A mesh's indices must be an array, not ${show(indices)}.`);
    using scope = new Scope();
    this.vertices = scope.use(TypedBuffer.create(context, schema, vertices as never));
    if (indices) {
      const last = this.vertices.length - 1;
      for (const index of indices)
        if (index >>> 0 !== index || index > last) checkInteger(index, "A mesh's index", 0, last);
      this.indices = scope.use(TypedBuffer.create(context, U32, Uint32Array.from(indices)));
    }
    this.#owned = scope.move();
  }

  /** Frees both buffers. */
  [Symbol.dispose](): void {
    dispose(this.#owned);
  }
}
