import { baseName } from '../../formats/paths.ts';
import type { LoadedScene } from '../../load/assets.ts';
import type { SceneVolume } from '../../scene/scene.ts';
import { wordsFor } from '../panel/wording.ts';

/** Files of one name are told apart by their folders. */
function sourceName({ source }: SceneVolume, all: readonly SceneVolume[], modality?: string): string {
  if (source.type !== 'file') return wordsFor(source.type === 'built-in' ? source.name : source.type);
  const nameOf = (path: string) => baseName(path.replace(/\/$/, ''));
  const name = nameOf(source.path);
  if (name === '.') return modality ?? 'Slices';
  if (modality && /^scan(-\d+)?$/.test(name)) return `${modality} ${name}`;
  const hasNamesake = all.some(
    ({ source: other }) => other.type === 'file' && other.path !== source.path && nameOf(other.path) === name,
  );
  return hasNamesake ? source.path : name;
}

/** What a layer is called while the scene gives it no name: its grid, if the file has several, and else its file. */
export function automaticName({ scene, assets }: LoadedScene, index: number): string {
  const [entry, { volume, grid }] = [scene.volumes[index], assets.volumes[index]];
  if (volume.grids.length > 1 && entry.colorGrid === undefined && grid.name) return grid.name;
  // Volumes that were dropped together have no folder to be named after.
  const isLoose = entry.source.type === 'file' && entry.source.path === '.' && volume.format !== 'dicom';
  const isOneOfSeveral = volume.series && (scene.volumes.length > 1 || isLoose);
  return (
    (isOneOfSeveral && volume.series?.names[volume.series.chosen]) || sourceName(entry, scene.volumes, volume.modality)
  );
}

export const layerName = (loaded: LoadedScene, index: number): string =>
  loaded.scene.volumes[index].name?.trim() || automaticName(loaded, index);
