/**
 * Wavefront OBJ and MTL. The small parsers on npm misread negative indices, vertex colours or bare `g` lines, all of
 * which exporters write. So the statements are read here, and earcut divides the polygons.
 */
import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import earcut from 'earcut';
import { vec3 } from 'wgpu-matrix';
import { areaVector, type Material, type Model, NO_MATERIAL, type Point3, unit } from './model.js';

interface Statement {
  readonly line: number;
  readonly keyword: string;
  readonly words: string[];
}

/** Names can hold a hash, as 3ds Max's "Material #1" does. After one, only a hash by itself starts a comment. */
const NAMING = /^\s*(usemtl|newmtl|mtllib|map_\w+)\s/;
/** What comes before a map's path: options with one word, and options with numbers or a switch. */
const MAP_OPTIONS = /^(-(colorspace|imfchan|type) \S+ |-\w+( (on|off|[-+]?[\d.]+(e[-+]?\d+)?))+ )+/i;

function* statementsOf(file: Buffer): Generator<Statement> {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[file.toString('hex', 0, 2)];
  let text = '';
  for (const [index, line] of new TextDecoder(encoding)
    .decode(file)
    .split(/\r\n?|\n/)
    .entries()) {
    text += line.replace(NAMING.test(line) ? /\s#(\s.*|$)/ : /(^|\s)#.*/, '').trimEnd();
    if (text.endsWith('\\')) {
      text = `${text.slice(0, -1)} `;
      continue;
    }
    const [keyword = '', ...words] = text.trim().split(/\s+/);
    text = '';
    yield { line: index + 1, keyword, words };
  }
}

function numbersOf({ line, keyword, words }: Statement, least: number): number[] {
  const numbers = words.map(Number);
  // Exporters write "nan" as the normal of a face without area.
  if (numbers.length >= least && (keyword === 'vn' || numbers.every(Number.isFinite))) return numbers;
  throw new Error(`line ${line} must have at least ${least} numbers`);
}

function toLinear(srgb: number): number {
  return srgb <= 0.04045 ? srgb / 12.92 : ((srgb + 0.055) / 1.055) ** 2.4;
}

/** A path from a file that may have been written on Windows. */
function beside(file: string, name: string): string {
  return resolve(dirname(file), name.replaceAll('\\', '/'));
}

/** Models often travel without their library, and are then white. */
async function readMaterials(path: string, materials: Map<string, Material>): Promise<boolean> {
  const file = await readFile(path).catch(() => undefined);
  let current = NO_MATERIAL;
  for (const { keyword, words } of file ? statementsOf(file) : []) {
    const [[red, green, blue, alpha], [a = NaN, b = a, c = a]] = [current.color, words.map(Number)];
    if (keyword === 'newmtl') current = { ...NO_MATERIAL, name: words.join(' ') };
    else if (keyword === 'Kd' && Number.isFinite(a + b + c))
      current = { ...current, color: [a, b, c, alpha] };
    else if (keyword === 'd' && Number.isFinite(a)) current = { ...current, color: [red, green, blue, a] };
    else if (keyword === 'map_Kd') {
      const name = words.join(' ').replace(MAP_OPTIONS, '');
      current = { ...current, texture: beside(path, name) };
    }
    if (current.name) materials.set(current.name, current);
  }
  return file !== undefined;
}

/** Which corners make up each triangle, anticlockwise as the polygon is. */
function triangulate(points: readonly Point3[], normal: number[]): number[] {
  if (points.length === 3) return [0, 1, 2];
  const sizes = normal.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  const corners = earcut(points.flatMap((point) => [point[(axis + 1) % 3]!, point[(axis + 2) % 3]!]));
  const first = areaVector(corners.slice(0, 3).map((corner) => points[corner]!));
  return vec3.dot(first, normal) < 0 ? corners.reverse() : corners;
}

export async function readObj(path: string, file: Buffer, shaded: boolean): Promise<Model> {
  const model: Model = { shaded, vertices: [], triangles: new Map() };
  const lists = { v: [] as number[][], vt: [] as number[][], vn: [] as number[][] };
  const materials = new Map<string, Material>();
  const byName = new Map<string, number[]>();
  const known = new Map<string, number>();
  /** The normals that are worked out, which the faces of a smoothing group add to where they meet. */
  const sums = new Map<string, number[]>();
  const normals: number[][] = [];
  let [material, smoothing] = ['', ''];

  function addFace({ line, words }: Statement): void {
    const indexIn = (list: keyof typeof lists, word: string | undefined): number => {
      if (!word && list !== 'v') return -1;
      const index = Number(word) + (Number(word) < 0 ? lists[list].length : -1);
      if (lists[list][index]) return index;
      throw new Error(`line ${line} refers to ${list} ${word}, but there are ${lists[list].length}`);
    };
    const corners = words.map((word) => {
      const [v, vt, vn] = word.split('/');
      return { v: indexIn('v', v), vt: indexIn('vt', vt), vn: indexIn('vn', vn) };
    });
    if (corners.length < 3) return;
    const points = corners.map(({ v }) => lists.v[v]!.slice(0, 3) as unknown as Point3);
    const area = areaVector(points);
    const indices = corners.map(({ v, vt, vn }, corner) => {
      let [normal, source] = [lists.vn[vn], `${vn}`];
      if (!normal) {
        source = smoothing || !shaded ? `group ${smoothing}` : `line ${line}`;
        sums.set(`${v} ${source}`, (normal = sums.get(`${v} ${source}`) ?? [0, 0, 0]));
        vec3.add(normal, area, normal);
      }
      const key = `${v} ${vt} ${shaded ? source : ''}`;
      if (!known.has(key)) {
        const [[s = 0, t = 0], rgb] = [lists.vt[vt] ?? [0, 1], lists.v[v]!.slice(3, 6)];
        const top = rgb.some((value) => value > 1) ? 255 : 1;
        const color = (rgb.length === 3
          ? rgb.map((value) => toLinear(value / top))
          : [1, 1, 1]) as unknown as Point3;
        known.set(
          key,
          model.vertices.push({ position: points[corner]!, normal: [0, 0, 1], uv: [s, 1 - t], color }) - 1,
        );
        normals.push(normal);
      }
      return known.get(key)!;
    });
    if (!byName.has(material)) byName.set(material, []);
    for (const corner of triangulate(points, area)) byName.get(material)!.push(indices[corner]!);
  }

  for (const statement of statementsOf(file)) {
    const { keyword, words } = statement;
    if (keyword === 'v' || keyword === 'vn' || keyword === 'vt')
      lists[keyword].push(numbersOf(statement, keyword === 'vt' ? 1 : 3));
    else if (keyword === 'f') addFace(statement);
    else if (keyword === 'usemtl') material = words.join(' ');
    else if (keyword === 's') smoothing = words.join().replace(/^(off|0)$/, '');
    // The rest of the line is one name with spaces in it, or several names.
    else if (keyword === 'mtllib' && !(await readMaterials(beside(path, words.join(' ')), materials)))
      for (const name of words) await readMaterials(beside(path, name), materials);
  }
  for (const [name, indices] of byName)
    model.triangles.set(materials.get(name) ?? { ...NO_MATERIAL, name }, indices);
  return {
    ...model,
    vertices: model.vertices.map((vertex, i) => ({ ...vertex, normal: unit(normals[i]!) })),
  };
}
