import { readFileSync } from 'node:fs';
import { encode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { fileFromBytes, MissingFileError } from '../../src/formats/format.ts';
import { readCamera } from '../../src/formats/gltf/read-camera.ts';
import { readMesh } from '../../src/formats/gltf/read-mesh.ts';
import { cameraToWorld } from '../../src/mesh/camera-rig.ts';
import { areaOf, positionsOf } from '../../src/mesh/mesh.ts';
import { fuzz } from '../support/fuzz.ts';
import { glb, gltfParts, packGlb, square } from '../support/gltf.ts';

const fixture = (name) => new Uint8Array(readFileSync(new URL(`../fixtures/gltf/${name}`, import.meta.url)));
const textOf = (json) => new TextEncoder().encode(JSON.stringify(json));
const dataUri = (bytes) => `data:application/octet-stream;base64,${Buffer.from(bytes).toString('base64')}`;

function read(bytes, files = {}, asked = []) {
  const companion = async (path) => (asked.push(path), files[path] && fileFromBytes(path, files[path]));
  return readMesh(fileFromBytes('shot.glb', bytes), companion);
}

function changed(change, shapes = [square(1)]) {
  const parts = gltfParts(shapes);
  change(parts.json);
  return packGlb(parts);
}

const totalArea = ({ vertices, triangles }) =>
  triangles.reduce((sum, _, at) => (at % 4 ? sum : sum + areaOf(positionsOf(vertices), triangles, at)), 0);

const textured = (image, more = {}) => ({
  materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicFactor: 0 } }],
  textures: [{ source: 0 }],
  images: [image],
  ...more,
});
const MAPPED = { ...square(1), TEXCOORD_0: [0, 0, 1, 0, 0, 1, 1, 1], material: 0 };

describe('geometry', () => {
  test("nodes place each copy of a mesh, and only those of the file's scene count", async () => {
    const nodes = [
      { translation: [1, 0, 0], scale: [2, 2, 2], children: [1, 2] },
      { mesh: 0, rotation: [0, Math.SQRT1_2, 0, Math.SQRT1_2], translation: [0, 3, 0] },
      { mesh: 0, matrix: [1, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0, 0, 0, -4, 1] },
      { mesh: 0, translation: [100, 0, 0] },
    ];
    const mesh = await read(glb([square(1, 0.5)], { nodes, scene: 1, scenes: [{ nodes: [3] }, { nodes: [0] }] }));
    expect(totalArea(mesh)).toBeCloseTo(16 + 8, 5);
    expect([...mesh.bounds.min, ...mesh.bounds.max]).toEqual([-1, -1, -7, 3, 8, 2].map((x) => expect.closeTo(x, 5)));
  });

  test.each([
    ['a list with no indices', { POSITION: [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0] }, 1],
    ['a strip', { POSITION: [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 3, 0], mode: 5 }, 2],
    ['a fan', { POSITION: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, -4, 0, 0], mode: 6 }, 3],
    ['bytes as indices', { ...square(1), indices: Uint8Array.of(0, 1, 3, 2, 2, 2) }, 2],
    ['normalized integers', { POSITION: Int16Array.of(-32768, 0, 0, 32767, 0, 0, 0, 32767, 0) }, 1],
  ])('%s', async (_, shape, area) => expect(totalArea(await read(glb([shape])))).toBe(area));

  test('a view may have a stride, and an accessor may be sparse', async () => {
    const interleaved = { POSITION: [0, 0, 0, 9, 9, 9, 1, 0, 0, 9, 9, 9, 0, 1, 0, 9, 9, 9] };
    const change = (json) => {
      json.nodes.pop();
      json.bufferViews[0].byteStride = 24;
      const sparse = { count: 1, indices: { bufferView: 2, componentType: 5125 }, values: { bufferView: 1 } };
      Object.assign(json.accessors[0], { count: 3, sparse });
    };
    expect(totalArea(await read(changed(change, [interleaved, { POSITION: [0, 5, 0], indices: [2] }])))).toBe(2.5);
  });

  test('a mesh far from the origin keeps its shape', async () => {
    const mesh = await read(glb([square(0.01)], { nodes: [{ mesh: 0, translation: [4e6, 5e6, 0] }] }));
    expect(mesh.origin).toEqual([4e6, 5e6, 0]);
    expect(totalArea(mesh) / 4e-4).toBeCloseTo(1, 5);
  });
});

describe('other files', () => {
  const { json, binary } = gltfParts([square(1)]);
  const withUri = (uri) => textOf({ ...json, buffers: [{ uri, byteLength: binary.length }] });

  test('a .gltf has its buffer in a data URI or beside it', async () => {
    expect(totalArea(await read(withUri(dataUri(binary))))).toBe(4);
    expect(totalArea(await read(withUri('my%20data/a.bin'), { 'my data/a.bin': binary }))).toBe(4);
    await expect(read(withUri('a.bin'))).rejects.toBeInstanceOf(MissingFileError);
  });

  test.each(['https://files.invalid/a.bin', 'file:///a.bin', '//files.invalid/a.bin', 'https%3A//files.invalid/a'])(
    'the address %s is not asked for',
    async (uri) => {
      const asked = [];
      await expect(read(withUri(uri), {}, asked)).rejects.toThrow(/names the address/);
      expect(asked).toEqual([]);
    },
  );

  test('textures are PNG of any depth or JPEG', async () => {
    const texelsOf = async (bytes) => [
      ...(await read(glb([MAPPED], textured({ uri: 'a' })), { a: bytes })).textures[0].texels,
    ];
    const grey = encode({ width: 2, height: 1, channels: 2, depth: 16, data: Uint16Array.of(65535, 9, 257 * 51, 9) });
    expect(await texelsOf(grey)).toEqual([255, 255, 255, 0, 51, 51, 51, 0]);
    const bits = encode({ width: 2, height: 1, channels: 1, depth: 1, data: Uint8Array.of(0b01000000) });
    expect(await texelsOf(bits)).toEqual([0, 0, 0, 0, 255, 255, 255, 0]);
    const checker = await texelsOf(fixture('checker.jpg'));
    expect([0, 1, 2, 60, 61, 62].map((at) => Math.round(checker[at] / 255))).toEqual([1, 0, 0, 0, 0, 1]);
  });

  test('a texture that cannot be read is left out, with a note', async () => {
    const { notes, materials } = await read(glb([MAPPED], textured({ uri: 'wood.png' })));
    expect(notes).toEqual(['"shot.glb": the texture "wood.png" is left out: it was not found.']);
    expect(materials[0].albedoTexture).toBeUndefined();
  });
});

test('a note names all that is more than still and diffuse, and a plain file has none', async () => {
  const materials = [{ alphaMode: 'BLEND', extensions: { KHR_materials_transmission: {} } }];
  const nodes = [{ children: [1] }, { mesh: 0, skin: 0 }];
  const animations = [{ channels: [{ sampler: 0, target: { node: 0, path: 'scale' } }] }];
  const { notes } = await read(glb([{ ...square(1), material: 0, targets: [] }], { materials, nodes, animations }));
  expect(notes).toEqual([
    expect.stringContaining('metal, transparency, transmission, the animation of meshes, skins, morph targets.'),
  ]);
  expect((await read(fixture('sampled.glb'))).notes).toEqual([]);
});

describe('bad input', () => {
  const many = (json) => (json.nodes = Array(3000).fill({ mesh: 0 }));
  test.each([
    ['it is empty', new Uint8Array()],
    ['it is not glTF', textOf('v 0 0 0')],
    ['its JSON is damaged', textOf({ asset: {} }).subarray(0, 5)],
    ['it is JSON, but not glTF', textOf({ volumes: [] })],
    ['it is glTF "1.0"', textOf({ asset: { version: '1.0' } })],
    ['it is cut off', glb([square(1)]).subarray(0, -8)],
    ['its meshes are compressed with Draco', glb([], { extensionsRequired: ['KHR_draco_mesh_compression'] })],
    ['it needs the extension "EXT_new"', glb([], { extensionsRequired: ['EXT_new'] })],
    ['its scene has no triangles', glb([{ ...square(1), mode: 1 }])],
    ['its nodes[0].scale is missing or not valid', changed((json) => (json.nodes[0].scale = 2))],
    ['it refers to meshes[7]', changed((json) => (json.nodes[0].mesh = 7))],
    ['its nodes[0] has two parents', glb([], { nodes: [{ children: [0] }], scenes: [{ nodes: [0] }] })],
    ['its accessors[1] refers to a vertex', glb([{ ...square(1), indices: [0, 1, 4] }])],
    ['its accessors[1] reaches past the end', changed((json) => (json.accessors[1].count = 9))],
    ['one of its vertices has the coordinate NaN', glb([{ POSITION: [0, 0, 0, 1, 0, 0, 0, NaN, 0] }])],
    ['it declares 1,000,000,000 triangles', changed((json) => (json.accessors[1].count = 3e9))],
    ['it declares 9,000,000 triangles', changed(many, [{ ...square(1), indices: new Uint8Array(9000) }])],
  ])('%s', async (cause, bytes) => await expect(read(bytes)).rejects.toThrow(`"shot.glb": ${cause}`));

  test('a camera that is not there', async () => {
    const cameraOf = (bytes, name) => readCamera(fileFromBytes('a.glb', bytes), undefined, name);
    await expect(cameraOf(glb([square(1)]))).rejects.toThrow('"a.glb": it has no camera;');
    await expect(cameraOf(fixture('curves.glb'), 'Drone')).rejects.toThrow('named "Drone"; it has "Crane", "Dolly"');
  });

  test('damaged files end in one line', async () => {
    const png = encode({ width: 1, height: 1, channels: 3, data: Uint8Array.of(1, 2, 3) });
    const meshes = await fuzz(glb([MAPPED], textured({ uri: dataUri(png) })), read);
    const cameras = await fuzz(fixture('curves.glb'), async (bytes) =>
      cameraToWorld(await readCamera(fileFromBytes('a.glb', bytes), undefined), 0.5),
    );
    expect(Math.min(meshes.refused, meshes.accepted, cameras.refused, cameras.accepted)).toBeGreaterThan(3);
  });
});
