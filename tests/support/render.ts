import { afterAll } from 'vitest';
import { fileFromBytes } from '../../src/formats/format.ts';
import { readCamera } from '../../src/formats/gltf/read-camera.ts';
import { readMesh } from '../../src/formats/gltf/read-mesh.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { Renderer } from '../../src/render/renderer.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { generateVolume } from '../../src/volume/built-in/index.ts';
import { gpu } from './gpu.ts';
import { volumeOf } from './grids.ts';

export const renderer = new Renderer(gpu);
afterAll(() => renderer.dispose());

/** `files` gives each path in the scene a grid, a list of grids, a volume, an image, a phase table or bytes. */
export function hostOf(files) {
  const companion = async (path) => files[path] && fileFromBytes(path, files[path]);
  return {
    readVolume: async ({ path }) => (files[path].grids ? files[path] : volumeOf(...[files[path]].flat())),
    readImage: async (path) => files[path],
    readPhaseRows: async (path) => files[path],
    readMesh: (path) => readMesh(fileFromBytes(path, files[path]), companion),
    readCamera: (path, name) => readCamera(fileFromBytes(path, files[path]), companion, name),
    generate: generateVolume,
  };
}

export const load = (scene, files = {}) => new AssetLoader(hostOf(files)).load(parseScene(scene));

export async function finish(target = renderer) {
  while (!target.converged) await target.advance({ seconds: 0.2 });
  return target.read();
}

export async function render(scene, files = {}) {
  await renderer.setScene(await load(scene, files));
  return finish();
}

export const pixelAt = ({ width, pixels }, x, y) => [...pixels.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];

/** Red, green, blue and alpha, averaged over the picture or a rectangle of it. */
export function meanOf(image, { x = 0, y = 0, width = image.width, height = image.height } = {}) {
  const sum = [0, 0, 0, 0];
  for (let row = y; row < y + height; row++)
    for (let column = x; column < x + width; column++)
      pixelAt(image, column, row).forEach((value, c) => (sum[c] += value));
  return sum.map((value) => value / (width * height));
}
