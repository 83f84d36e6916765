// Gives a volume whose voxels are red, green and blue its colour grid, where its source asks for all channels.
import { product } from '../base/vector.ts';
import type { Volume } from '../volume/grid.ts';
import type { Layer } from './assets.ts';
import { hasHue } from './automatic/true-colour.ts';
import { componentsNamed, gridsOf } from './volume-grids.ts';

/** Colours take 12 bytes a voxel in memory, beside the brightness. */
const MOST_VOXELS = 2 ** 27;

/** `decode` reads the file with the components of the vector grid that has this name. */
export async function withTrueColour(layer: Layer, decode: (name: string) => Promise<Volume>): Promise<Layer> {
  const { entry, asset } = layer;
  const { grid } = asset;
  if (grid.layout !== 'dense' || grid.pyramid || product(grid.size) > MOST_VOXELS) return layer;
  const volume = await decode(grid.name);
  if (!hasHue(componentsNamed(volume, grid.name) ?? [])) return layer;
  const coloured = { ...entry, colorGrid: grid.name };
  return { entry: coloured, asset: { ...asset, volume, ...gridsOf(coloured, volume) } };
}
