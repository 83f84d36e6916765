// Finds in a file the grids that one of a scene's volumes names.
import { InputError, quote } from '../base/errors.ts';
import type { VolumeDraft } from '../scene/scene.ts';
import { isShape, type FileSource } from '../scene/source.ts';
import type { Grid, Volume } from '../volume/grid.ts';
import type { VolumeAsset } from './assets.ts';
import { channelChoices, channelEntries, CHANNELS, mapChannels, type Component, type GridChoice } from './channels.ts';
import { chooseGrid } from './choose-grid.ts';

/** A file, the vector grids of it that are to be decoded, and whether a pyramid must not be streamed. */
export type VolumeRequest = FileSource & { readonly vectors?: readonly string[]; readonly isWhole?: boolean };

/** A volume that leaves its medium to be chosen is tinted by a grid of one of these names. */
export const COLOUR_GRID_NAMES = ['Cd', 'color', 'Color', 'colour'];

/** How programs name the three scalar grids of a vector or a colour, after its stem. */
const SUFFIXES = ['.', '_', ''].flatMap((joint) =>
  ['xyz', 'XYZ', 'rgb', 'RGB'].map((letters) => [...letters].map((letter) => joint + letter)),
);

/** The names that may be those of vector grids. */
export function vectorsWanted(entry: VolumeDraft): string[] {
  const named = channelEntries(channelChoices(entry)).filter(([name]) => CHANNELS[name].component);
  return [...new Set([...named.map(([, choice]) => String(choice)), ...(entry.medium ? [] : COLOUR_GRID_NAMES)])];
}

/** Whether it has the components of all its vector grids that have one of these names. */
export const hasDecoded = ({ vectors = [] }: Volume, names: readonly string[] = []): boolean =>
  vectors.every(({ name, components }) => components ?? !names.includes(name));

/** Those of the vector grid with this name, or the three scalar grids that have it as their stem. */
export function componentsNamed({ grids, vectors = [] }: Volume, stem: string): readonly Grid[] | undefined {
  const triples = SUFFIXES.map((ends) => ends.flatMap((end) => grids.find(({ name }) => name === stem + end) ?? []));
  return vectors.find(({ name }) => name === stem)?.components ?? triples.find(({ length }) => length === 3);
}

function chooseComponent(volume: Volume, choice: GridChoice, { index, of }: Component, owner: string): Grid {
  const components = componentsNamed(volume, String(choice));
  if (components) return components[index];
  const scalar = volume.grids.find(({ name }) => name === choice);
  if (scalar && of === 'colour') return scalar;
  const name = quote(String(choice));
  if (scalar) throw new InputError(`the grid ${name} of ${owner} holds one number a voxel, and a velocity needs three`);
  const names = [...(volume.vectors ?? []), ...volume.grids].map((grid) => quote(grid.name));
  throw new InputError(`${owner} has no grid ${name}; its grids are ${names.join(', ')}`);
}

export function gridsOf(entry: VolumeDraft, volume: Volume): Omit<VolumeAsset, 'volume'> {
  const { source, labels } = entry;
  const owner =
    source.type === 'file' ? quote(source.path) : `the ${source.type === 'built-in' ? source.name : source.type}`;
  const grid = chooseGrid(volume, isShape(source) ? undefined : source.grid, owner);
  return {
    grid,
    ...(labels && labels.path === undefined && { labels: grid }),
    channels: mapChannels(channelChoices(entry), (choice, name) => {
      const { component } = CHANNELS[name];
      return component ? chooseComponent(volume, choice, component, owner) : chooseGrid(volume, choice, owner);
    }),
  };
}
