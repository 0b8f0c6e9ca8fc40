// Meshes and pictures from files, in the forms that exporters write.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, NodeIO } from '@gltf-transform/core';
import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import t from 'tap';
import { struct, vec2, vec3 } from '../../dist/gpu/index.js';
import { openToolkit } from '../support/toolkit.js';

const gpu = openToolkit(t);
const Vertex = struct({ position: vec3, normal: vec3, uv: vec2, color: vec3 });
const round = (list) => list.map((x) => Math.round(x * 1000) / 1000 + 0);

/** Each triangle's vertices, and its area as seen from +z, which is negative for a back face. */
async function load(path) {
  const mesh = await gpu.loadMesh(Vertex, path);
  const [vertices, indices] = [await mesh.vertices.read(), [...(await mesh.indices.read())]];
  const corners = indices.map((index) => vertices[index]);
  const areas = Array.from({ length: indices.length / 3 }, (_, i) => {
    const [a, b, c] = corners.slice(3 * i, 3 * i + 3).map(({ position }) => position);
    return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  });
  return { mesh, vertices, corners, areas };
}

t.test('OBJ', async (t) => {
  const folder = t.testdir({
    'Mixed.OBJ': [
      '\ufeff# exported',
      'mtllib my colours.mtl',
      'o first',
      'g',
      'v 0 0 0 1 0.5 0',
      'v\t1   0 0 1.0 # a weight',
      'v 0 1e0 \\',
      '  0',
      'vt 0.25 0.25 0',
      'vn 0 0 2',
      'usemtl red paint',
      'f 1/1/1 2/1/1 3/1/1 ',
      'l 1 2',
      'o second',
      'g one two',
      ...['4 1', '1 1', '1 4', '0 4', '0 0', '4 0'].map((xy) => `v ${xy} 5`),
      'vn 0 1 0',
      'usemtl unknown',
      'f -6 -5 -4 -3 -2 -1',
      'usemtl red paint',
      'f 1//-1 3//-1 2//-1',
    ].join('\r\n'),
    'my colours.mtl': 'newmtl red paint\nKd 1 0 0\nd 0.5\nmap_Kd -s 1 1 1 -clamp on maps\\red one.png',
    'fold.obj':
      'v 0 0 0\nv 0 1 0\nv 1 0 1\nv -1 0 1\nmtllib absent.mtl\ns 1\nf 1 3 2\nf 1 2 4\ns off\nf 1 3 2',
    'beyond.obj': 'v 0 0 0\n\nf 1 2 3',
    'short.obj': 'v 0 zero 0',
    'points.obj': 'v 0 0 0\np 1',
  });
  const { mesh, corners, areas } = await load(join(folder, 'Mixed.OBJ'));
  t.match(corners[0], { position: [0, 0, 0], normal: [0, 0, 1], uv: [0.25, 0.75] });
  t.same(
    [round(corners[0].color), corners[1].color, corners[3].normal, corners[6].normal],
    [
      [1, 0.214, 0],
      [1, 1, 1],
      [0, 1, 0],
      [0, 0, 1],
    ],
  );
  t.same(areas.slice(0, 2), [0.5, -0.5]);
  t.ok(
    areas.slice(2).every((area) => area > 0),
    'a concave polygon is not folded over',
  );
  t.equal(
    areas.slice(2).reduce((a, b) => a + b),
    7,
  );
  t.same(mesh.bounds, { min: [0, 0, 0], max: [4, 4, 5] });
  t.same(mesh.parts, [
    {
      name: 'red paint',
      color: [1, 0, 0, 0.5],
      texture: join(folder, 'maps/red one.png'),
      first: 0,
      count: 6,
    },
    { name: 'unknown', color: [1, 1, 1, 1], texture: undefined, first: 6, count: 12 },
  ]);
  const fold = await load(join(folder, 'fold.obj'));
  t.same(
    [0, 1, 6].map((i) => round(fold.corners[i].normal)),
    [
      [0, 0, 1],
      [-0.707, 0, 0.707],
      [-0.707, 0, 0.707],
    ],
    'smooth, and then flat',
  );

  const refusals = {
    'beyond.obj': /line 3 refers to v 2, but there are 1/,
    'short.obj': /line 1 must/,
    'points.obj': /no triangles/,
    'none.obj': /ENOENT/,
    'a.stl': /must end in/,
  };
  for (const [name, message] of Object.entries(refusals))
    await t.rejects(load(join(folder, name)), { code: 'gpu.bad-mesh', message });
});

t.test('glTF and GLB', async (t) => {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const picture = PNG.sync.write(new PNG({ width: 3, height: 1 }));
  const texture = document.createTexture().setImage(picture).setMimeType('image/png');
  const material = document
    .createMaterial('paint')
    .setBaseColorFactor([0, 1, 0, 1])
    .setBaseColorTexture(texture);
  const square = accessor('VEC3', Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0));
  const tilted = document
    .createPrimitive()
    .setAttribute('POSITION', square)
    .setAttribute(
      'NORMAL',
      accessor(
        'VEC3',
        Float32Array.from({ length: 12 }, (_, i) => [0.6, 0, 0.8][i % 3]),
      ),
    )
    .setAttribute('TEXCOORD_0', accessor('VEC2', new Uint16Array(8).fill(13107)).setNormalized(true))
    .setAttribute('COLOR_0', accessor('VEC4', new Uint8Array(16).fill(51)).setNormalized(true))
    .setIndices(accessor('SCALAR', Uint8Array.of(0, 1, 2)))
    .setMaterial(material);
  const [strip, lines] = [5, 1].map((mode) =>
    document.createPrimitive().setAttribute('POSITION', square).setMode(mode),
  );
  const child = document
    .createNode()
    .setScale([-2, 1, 1])
    .setMesh(document.createMesh().addPrimitive(tilted).addPrimitive(strip).addPrimitive(lines));
  document.createScene().addChild(document.createNode().setTranslation([0, 10, 0]).addChild(child));

  const [folder, io] = [t.testdir(), new NodeIO()];
  for (const name of ['model.gltf', 'model.glb']) {
    await io.write(join(folder, name), document);
    const { mesh, corners, areas } = await load(join(folder, name));
    t.same(areas, [1, 1, 1], `${name}: a mirrored node keeps its front faces`);
    t.same(mesh.bounds, { min: [-2, 10, 0], max: [0, 11, 0] });
    t.same([corners[0].normal, corners[0].uv, corners[0].color, corners[3].normal].map(round), [
      [-0.351, 0, 0.936],
      [0.2, 0.2],
      [0.2, 0.2, 0.2],
      [0, 0, 1],
    ]);
    t.match(mesh.parts, [
      { name: 'paint', color: [0, 1, 0, 1], count: 3 },
      { first: 3, count: 6 },
    ]);
    t.equal((await gpu.loadTexture(mesh.parts[0].texture)).width, 3);
  }

  const { json } = await io.readAsJSON(join(folder, 'model.gltf'));
  const variant = (changes) => (
    writeFileSync(join(folder, 'variant.gltf'), JSON.stringify({ ...json, ...changes })),
    load(join(folder, 'variant.gltf'))
  );
  json.materials[0].pbrMetallicRoughness.baseColorTexture.extensions = {
    KHR_texture_transform: { offset: [0.5, 0], scale: [2, 4] },
  };
  const quantized = await variant({
    extensionsRequired: ['KHR_mesh_quantization'],
    images: [{ uri: 'lost.png' }],
  });
  t.same([round(quantized.corners[0].uv), quantized.mesh.parts[0].texture], [[0.9, 0.8], undefined]);
  await t.rejects(variant({ extensionsRequired: ['KHR_draco_mesh_compression'] }), {
    code: 'gpu.bad-mesh',
    message: /needs the extension KHR_draco/,
  });
  await t.rejects(variant({ buffers: [{ ...json.buffers[0], uri: 'lost.bin' }] }), {
    code: 'gpu.bad-mesh',
    message: /lost\.bin/,
  });
  await t.rejects(variant({ nodes: [{ mesh: 0, children: [1] }, { children: [0] }] }), {
    code: 'gpu.bad-mesh',
    message: /own ancestor/,
  });
});

t.test('JPEG, upright as its EXIF block says, and a PNG with bytes after its end', async (t) => {
  // Six blocks of grey, three across and two down.
  const data = Buffer.alloc(48 * 32 * 4).map(
    (_, i) => 40 * ((((i >> 2) % 48) >> 4) + 3 * Math.floor(i / (48 * 16 * 4))),
  );
  const file = jpeg.encode({ width: 48, height: 32, data }, 100).data;
  const oriented = (orientation) => {
    const exif = Buffer.from(
      `ffe10022457869660000 4d4d002a00000008 0001 011200030000000100${`0${orientation}`}0000 00000000`.replaceAll(
        ' ',
        '',
      ),
      'hex',
    );
    return Buffer.concat([file.subarray(0, 2), exif, file.subarray(2)]);
  };
  const blocks = async (bytes) => {
    const texture = await gpu.loadTexture(bytes, { mipmaps: true });
    const [texels, across] = [await texture.read(), texture.width / 16];
    const grey = (_, i) =>
      Math.round(
        texels[((Math.floor(i / across) * 16 + 8) * texture.width + (i % across) * 16 + 8) * 4] / 40,
      );
    return `${across}:${Array.from({ length: 6 }, grey).join('')}`;
  };
  t.equal(await blocks(file), '3:012345');
  const expected = [
    '3:012345',
    '3:210543',
    '3:543210',
    '3:345012',
    '2:031425',
    '2:304152',
    '2:524130',
    '2:251403',
  ];
  t.same(await Promise.all(expected.map((_, i) => blocks(oriented(i + 1)))), expected);
  await t.rejects(gpu.loadTexture(file.subarray(0, 100)), { code: 'gpu.bad-image' });

  const png = PNG.sync.write(Object.assign(new PNG({ width: 48, height: 32 }), { data }));
  t.equal(await blocks(Buffer.concat([png, Buffer.from('\n')])), '3:012345');
  png.writeUInt32BE(1e9, 16);
  await t.rejects(gpu.loadTexture(png), { code: 'gpu.limit' }, 'refused before anything is allocated');
});

t.test('OBJ: names with a hash, options before a path, and vertices without normals', async (t) => {
  const folder = t.testdir({
    'a.obj':
      'mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nusemtl Material #1\nf 1 2 3\nusemtl Material #2 # last\nf 1 2 4',
    'a.mtl':
      'newmtl Material #1\nmap_Kd -colorspace sRGB -s 1 1 1 -imfchan r a.png\nnewmtl Material #2\nKd 1 0 0',
  });
  const { parts, vertices } = await gpu.loadMesh(struct({ position: vec3 }), join(folder, 'a.obj'));
  t.match(parts, [
    { name: 'Material #1', count: 3 },
    { name: 'Material #2', count: 3, color: [1, 0, 0, 1] },
  ]);
  t.same([parts[0].texture, vertices.length], [join(folder, 'a.png'), 4]);
  t.equal((await load(join(folder, 'a.obj'))).vertices.length, 6, 'flat normals need vertices of their own');
});

t.test("a JPEG has libjpeg's colours, however it stores them", async (t) => {
  const input = Buffer.concat([Buffer.from('P6 8 8 255\n'), Buffer.alloc(192, Buffer.of(200, 30, 90))]);
  for (const options of [[], ['-rgb'], ['-rgb', '-progressive'], ['-grayscale']]) {
    const file = execFileSync('cjpeg', options, { input });
    const expected = execFileSync('djpeg', ['-rgb', '-pnm'], { input: file }).subarray(-3);
    const texels = await (await gpu.loadTexture(file)).read();
    t.ok(
      expected.every((value, i) => Math.abs(value - texels[i]) <= 2),
      `${options}: ${texels.subarray(0, 3)}`,
    );
  }
});
