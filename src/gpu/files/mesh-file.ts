/** Meshes from OBJ, glTF and GLB files. The readers load on first use. */
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, WaygateError } from '../../sys/errors.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import { show } from '../schema/input.js';
import type { Fields, StructSchema } from '../schema/schema.js';
import { checkVertexSchema, fillVertices, Mesh, type VertexOf } from '../toolkit/mesh.js';
import type { ShapeVertex } from '../toolkit/shapes.js';
import type { MeshPart, Model } from './model.js';

export type { MeshPart };

/** What `gpu.loadMesh()` gives. */
export interface LoadedMesh<V extends Fields = Fields> extends Mesh<V> {
  /** The corners of the smallest box around its positions. */
  readonly bounds: { readonly min: ShapeVertex['position']; readonly max: ShapeVertex['position'] };
  /** Its triangles, in one run for each material. */
  readonly parts: readonly MeshPart[];
}

async function readModel(file: string | URL, shaded: boolean): Promise<Model> {
  const path = typeof file === 'string' ? file : fileURLToPath(file);
  const extension = extname(path).toLowerCase();
  if (extension === '.obj') return (await import('./obj.js')).readObj(path, await readFile(path), shaded);
  if (extension === '.gltf' || extension === '.glb')
    return (await import('./gltf.js')).readGltf(path, shaded);
  throw new Error('its name must end in .obj, .gltf or .glb');
}

/** @internal */
export async function loadMesh<V extends Fields>(
  context: Context,
  schema: StructSchema<V>,
  file: string | URL,
  vertexOf?: VertexOf<V>,
): Promise<LoadedMesh<V>> {
  checkVertexSchema(schema, "A mesh's vertex");
  if (typeof file !== 'string' && !(file instanceof URL))
    throw invalid(`loadMesh() takes a path, not ${show(file)}.`);
  const refuse = (cause: unknown): never => {
    throw new WaygateError(
      'gpu.bad-mesh',
      `Cannot read ${String(file)} as a mesh: ${messageOf(cause).replace(/\.$/, '')}.`,
      { cause },
    );
  };
  const shaded = 'normal' in schema.fields || vertexOf !== undefined;
  const { vertices, triangles } = await readModel(file, shaded).catch(refuse);
  const indices = [...triangles.values()].flat();
  if (indices.length === 0) refuse('it has no triangles');

  let first = 0;
  const parts = Array.from(triangles, ([material, { length }]) => ({
    ...material,
    first: (first += length) - length,
    count: length,
  }));
  const corner = (pick: (a: number, b: number) => number): ShapeVertex['position'] =>
    vertices.reduce(
      (best, { position: [x, y, z] }) => [pick(best[0], x), pick(best[1], y), pick(best[2], z)] as const,
      vertices[0]!.position,
    );
  const mesh = new Mesh(context, schema, {
    vertices: fillVertices(schema, 'A mesh file', vertices, vertexOf),
    indices,
  });
  return Object.assign(mesh, { parts, bounds: { min: corner(Math.min), max: corner(Math.max) } });
}
