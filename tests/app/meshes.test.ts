// Meshes and cameras from files, on the page.
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { glb, gltfParts, square } from '../support/gltf.ts';
import { eventually, page, press } from './haze-page.ts';
import { downloadOf, drop, sceneOf, settled } from './support.ts';

const CAMERA = { type: 'perspective', perspective: { yfov: 0.5 } };
const { json, binary } = gltfParts([{ ...square(1), material: 0 }], {
  nodes: [{ mesh: 0 }, { camera: 0, translation: [0, 0, 7] }],
  cameras: [CAMERA],
  materials: [{ pbrMetallicRoughness: { baseColorFactor: [0, 1, 0, 1] } }],
});
const FILES = {
  'wall.gltf': JSON.stringify({ ...json, buffers: [{ uri: 'wall.bin', byteLength: binary.length }] }),
  'wall.bin': binary,
};
const SCENE = {
  camera: { type: 'file', path: 'wall.gltf' },
  surfaces: [{ type: 'mesh', path: `data:;base64,${Buffer.from(glb([square(9, -1)])).toString('base64')}` }],
  lights: [],
  render: { mode: 'composite', shading: 'none', samples: 1 },
};

test('a glTF file comes with a scene or is dropped into one, and a saved scene keeps it', async () => {
  await drop(page, { 'scene.json': JSON.stringify(SCENE), ...FILES });
  await eventually(async () => (await sceneOf(page)).camera.position).toEqual([0, 0, 7]);
  await drop(page, { 'set.gltf': FILES['wall.gltf'], 'wall.bin': binary });
  await page.getByText('this is left out: metal').waitFor();
  const saved = await downloadOf(page, () => press('Control+s'));
  await press('ArrowLeft');
  await eventually(async () => (await sceneOf(page)).camera.file).toBeUndefined();

  await drop(page, { 'saved.json': saved.bytes, 'set.gltf': FILES['wall.gltf'], ...FILES });
  await eventually(() => sceneOf(page)).toMatchObject({
    camera: { position: [0, 0, 7], file: { path: 'wall.gltf' } },
    surfaces: [...SCENE.surfaces, { type: 'mesh', path: 'set.gltf' }],
  });
  await settled(page);
  const { data, width, height, channels } = decode((await downloadOf(page, () => press('s'))).bytes);
  const [red, green] = data.subarray(channels * (width * (height >> 1) + (width >> 1)));
  expect(green - red).toBeGreaterThan(150);
});
