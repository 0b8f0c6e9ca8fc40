/** Vertices of any struct schema, with or without indices. */
import { dispose, Scope } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/context.js';
import { isList } from '../schema/codec.js';
import { checkChoice, checkInteger, checkOptions, show } from '../schema/input.js';
import { type Fields, isSchema, nameOf, type StructSchema, type Value } from '../schema/schema.js';
import { U32 } from '../shader/symbolic.js';
import { TypedBuffer } from './buffer.js';
import { type ShapeVertex, cornersOf, type Shape, SHAPES } from './shapes.js';

export interface MeshData<V extends Fields> {
  readonly vertices: readonly Value<StructSchema<V>>[];
  readonly indices?: readonly number[] | Uint16Array | Uint32Array;
}

/** Gives the fields of a built-in shape's vertex that are not simply the corner's of the same name. */
export type VertexOf<V extends Fields> = (
  corner: ShapeVertex,
  index: number,
) => Partial<Value<StructSchema<V>>>;

/** @internal */
export function checkVertexSchema(schema: StructSchema, what: string): void {
  if (!isSchema(schema) || schema.type !== 'struct')
    throw invalid(`${what} must be a struct(), not ${show(schema)}.`);
  for (const [name, field] of Object.entries(schema.fields)) {
    if (!('size' in field))
      throw invalid(`${what} can hold numbers, vectors and matrices, but ${name} is ${nameOf(field)}.`);
  }
}

function shapeData<V extends Fields>(
  { fields }: StructSchema<V>,
  shape: Shape,
  vertexOf?: VertexOf<V>,
): MeshData<V> {
  const { corners, indices } = cornersOf(checkChoice(shape, 'A shape', Object.keys(SHAPES)));
  const vertices = corners.map((corner, index) => {
    const vertex: Record<string, unknown> = { ...vertexOf?.(corner, index) };
    for (const [name, field] of Object.entries(fields)) {
      if (vertex[name] !== undefined) continue;
      if (!Object.hasOwn(corner, name) || field.type !== 'vector' || field.size === 1) {
        throw invalid(
          `A ${shape} has vectors named position, normal, uv and color: give ${name} in a third argument.`,
        );
      }
      const lanes = [...corner[name as keyof ShapeVertex], name === 'normal' ? 0 : 1];
      vertex[name] = Array.from({ length: field.size }, (_, lane) => lanes[lane] ?? 0);
    }
    return vertex as Value<StructSchema<V>>;
  });
  return { vertices, indices };
}

export class Mesh<V extends Fields = Fields> implements Disposable {
  /** A compute program can rewrite them. */
  readonly vertices: TypedBuffer<StructSchema<V>>;
  /** @internal */
  readonly indices: TypedBuffer | undefined;
  readonly #owned: Scope;

  /** @internal */
  constructor(
    context: Context,
    schema: StructSchema<V>,
    source: Shape | MeshData<V>,
    vertexOf?: VertexOf<V>,
  ) {
    checkVertexSchema(schema, "A mesh's vertex");
    const data = typeof source === 'string' ? shapeData(schema, source, vertexOf) : source;
    checkOptions(data, "A mesh's data", ['vertices', 'indices']);
    const { vertices, indices } = data;
    if (!Array.isArray(vertices)) throw invalid(`A mesh's vertices must be an array, not ${show(vertices)}.`);
    if (indices !== undefined && !isList(indices)) {
      throw invalid(`A mesh's indices must be an array, not ${show(indices)}.`);
    }
    using scope = new Scope();
    this.vertices = scope.use(TypedBuffer.create(context, schema, vertices as never));
    if (indices) {
      const checked = Uint32Array.from(indices, (index) =>
        checkInteger(index, "A mesh's index", 0, vertices.length - 1),
      );
      this.indices = scope.use(TypedBuffer.create(context, U32, checked));
    }
    this.#owned = scope.move();
  }

  [Symbol.dispose](): void {
    dispose(this.#owned);
  }
}
