/** glTF 2.0 and GLB, through glTF Transform: the default scene's triangles, each moved to where its node puts it. */
import {
  type Accessor,
  type GLTF,
  Logger,
  type Mesh,
  type Node,
  NodeIO,
  Primitive,
} from '@gltf-transform/core';
import { mat4, vec3 } from 'wgpu-matrix';
import type { ShapeVertex } from '../toolkit/shapes.js';
import { areaVector, type Material, type Model, NO_MATERIAL, type Point3, unit } from './model.js';

/** Required extensions that leave the triangles readable. */
const HARMLESS =
  /^(KHR_mesh_quantization|KHR_lights_\w+|KHR_techniques_webgl|[A-Z]+_(materials|texture)_\w+)$/;

interface Surface {
  readonly material: Material;
  /** Which set of texture coordinates the base colour uses. */
  readonly texCoord: number;
  readonly moveUv: (uv: number[]) => ShapeVertex['uv'];
}

interface UvTransform {
  readonly offset?: [number, number];
  readonly scale?: [number, number];
  readonly rotation?: number;
  readonly texCoord?: number;
}

/** Tools that quantize texture coordinates rely on KHR_texture_transform to restore them. */
function surfaceOf(material: Material, definition?: GLTF.IMaterial): Surface {
  const info = definition?.pbrMetallicRoughness?.baseColorTexture;
  const transform = (info?.extensions?.KHR_texture_transform ?? {}) as UvTransform;
  const { offset = [0, 0], scale = [1, 1], rotation = 0, texCoord = info?.texCoord ?? 0 } = transform;
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  const moveUv: Surface['moveUv'] = ([u = 0, v = 0]) => [
    offset[0] + cos * u * scale[0] + sin * v * scale[1],
    offset[1] - sin * u * scale[0] + cos * v * scale[1],
  ];
  return { material, texCoord, moveUv };
}

/** Three indices for each triangle. Points and lines have none. */
function trianglesIn(primitive: Primitive, vertexCount: number): number[][] {
  const order =
    (primitive.getIndices()?.getArray() as ArrayLike<number> | undefined) ??
    Array.from({ length: vertexCount }, (_, i) => i);
  const { TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } = Primitive.Mode;
  const mode = primitive.getMode();
  const triangles: number[][] = [];
  for (let i = 0; i + 2 < order.length; i += mode === TRIANGLES ? 3 : 1) {
    if (mode === TRIANGLE_FAN) triangles.push([order[0], order[i + 1], order[i + 2]] as number[]);
    else if (mode === TRIANGLE_STRIP && i % 2)
      triangles.push([order[i + 1], order[i], order[i + 2]] as number[]);
    else if (mode === TRIANGLES || mode === TRIANGLE_STRIP)
      triangles.push([order[i], order[i + 1], order[i + 2]] as number[]);
  }
  if (triangles.some((triangle) => triangle.some((index) => index >= vertexCount)))
    throw new Error(`an index is beyond the ${vertexCount} vertices of its mesh`);
  return triangles;
}

function addPrimitive(
  model: Model,
  primitive: Primitive,
  matrix: number[],
  { material, texCoord, moveUv }: Surface,
): void {
  const names = ['POSITION', 'NORMAL', `TEXCOORD_${texCoord}`, 'COLOR_0'];
  const [positions, normals, uvs, colors] = names.map((name) => primitive.getAttribute(name));
  const triangles = positions ? trianglesIn(primitive, positions.getCount()) : [];
  if (!positions || triangles.length === 0) return;
  if ([normals, uvs, colors].some((each) => each && each.getCount() < positions.getCount()))
    throw new Error('an attribute has fewer elements than there are vertices');
  const at = (accessor: Accessor | null | undefined, index: number, otherwise: number[] = []): number[] =>
    accessor?.getElement(index, [] as number[]) ?? otherwise;
  const normalMatrix = mat4.transpose(mat4.inverse(matrix));
  const vertices = Array.from({ length: positions.getCount() }, (_, i): ShapeVertex => ({
    position: vec3.transformMat4(at(positions, i), matrix, [0, 0, 0]) as unknown as Point3,
    normal: unit(vec3.transformMat4Upper3x3(at(normals, i, [0, 0, 0]), normalMatrix, [0, 0, 0])),
    uv: moveUv(at(uvs, i)),
    color: at(colors, i, [1, 1, 1]).slice(0, 3) as unknown as Point3,
  }));
  if (!vertices.every(({ position }) => position.every(Number.isFinite)))
    throw new Error('a position is not a finite number');

  const indices = model.triangles.get(material) ?? [];
  model.triangles.set(material, indices);
  const [first, mirrored] = [model.vertices.length, mat4.determinant(matrix) < 0];
  const flat = model.shaded && !normals;
  if (!flat) for (const vertex of vertices) model.vertices.push(vertex);
  for (const triangle of triangles) {
    if (mirrored) triangle.reverse();
    // Without normals, glTF asks for flat shading, so each triangle gets vertices of its own.
    const normal = !flat ? undefined : unit(areaVector(triangle.map((index) => vertices[index]!.position)));
    for (const index of triangle)
      indices.push(normal ? model.vertices.push({ ...vertices[index]!, normal }) - 1 : first + index);
  }
}

/** glTF Transform would follow a circle of nodes for ever. */
function checkTree(nodes: readonly GLTF.INode[]): void {
  const parents = new Map(
    nodes.flatMap(({ children = [] }, parent) => children.map((child) => [child, parent] as const)),
  );
  for (const start of parents.keys()) {
    let node: number | undefined = start;
    for (let steps = 0; node !== undefined; steps++, node = parents.get(node))
      if (steps > nodes.length) throw new Error(`node ${node} is its own ancestor`);
  }
}

export async function readGltf(path: string, shaded: boolean): Promise<Model> {
  const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).setStrictResources(false);
  const { json, resources } = await io.readAsJSON(path);
  const needed = json.extensionsRequired?.find((name) => !HARMLESS.test(name));
  const remedy = /compression/.test(needed ?? '') ? 'compression' : 'that';
  if (needed) throw new Error(`it needs the extension ${needed}. Export it without ${remedy}`);
  checkTree(json.nodes ?? []);
  const root = (
    await io.readJSON({ json: { ...json, extensionsRequired: [], extensionsUsed: [] }, resources })
  ).getRoot();

  const surfaces = new Map(
    root.listMaterials().map((each, i) => {
      const texture = each.getBaseColorTexture()?.getImage() ?? undefined;
      return [
        each,
        surfaceOf({ name: each.getName(), color: each.getBaseColorFactor(), texture }, json.materials?.[i]),
      ];
    }),
  );
  const model: Model = { shaded, vertices: [], triangles: new Map() };
  const identity = [...mat4.identity()];
  const addMesh = (mesh: Mesh | null, matrix: number[]): void => {
    for (const primitive of mesh?.listPrimitives() ?? [])
      addPrimitive(
        model,
        primitive,
        matrix,
        surfaces.get(primitive.getMaterial()!) ?? surfaceOf(NO_MATERIAL),
      );
  };
  const scene = root.getDefaultScene() ?? root.listScenes()[0];
  // A skinned mesh is placed by its joints, and not by its node. It is read in its bind pose.
  scene?.traverse((node: Node) => addMesh(node.getMesh(), node.getSkin() ? identity : node.getWorldMatrix()));
  if (!scene) for (const mesh of root.listMeshes()) addMesh(mesh, identity);
  return model;
}
