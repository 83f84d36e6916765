import type { Affine } from '../../base/affine.ts';
import { lengthUnitOf } from '../../base/units.ts';
import type { LoadedScene, VolumeAsset } from '../../load/assets.ts';
import { isHounsfield } from '../../load/automatic/scans.ts';
import type { Path } from '../../scene/lookup.ts';
import { isVisible, type SceneVolume } from '../../scene/scene.ts';
import { transformToAffine } from '../../scene/transform.ts';
import type { Grid } from '../../volume/grid.ts';
import { histogram, quantile } from '../../volume/histogram.ts';
import type { ToolContext } from '../tool-context.ts';
import { widened, type Range } from './numbers.ts';

/** The volume that the tools work on. */
export interface SelectedVolume extends VolumeAsset {
  readonly entry: SceneVolume;
  /** Its place among the scene's volumes. */
  readonly index: number;
  /** Of the entry, in the scene. */
  readonly path: Path;
  /** From the space of the volume's file to the scene's world. */
  readonly transform: Affine;
  /** Of the values; empty if unknown. */
  readonly unit: string;
  /** Of the space of the volume's file. */
  readonly lengthUnit?: string;
  /** For naming files. */
  readonly stem: string;
}

function stemOf({ source }: SceneVolume): string {
  if (source.type !== 'file') return source.type === 'built-in' ? source.name : source.type;
  const name = source.path.split(/[\\/]/).findLast(Boolean) ?? '';
  return name.replace(/(\.\w{1,5}){1,2}$/, '').replace(/[^\p{L}\p{N}._-]+/gu, '-') || 'volume';
}

const units = new WeakMap<Grid, string>();

export function unitOf({ volume, grid }: VolumeAsset): string {
  const unit = units.get(grid) ?? (grid.kind === 'field' && isHounsfield(volume, grid) ? 'HU' : (grid.unit ?? ''));
  units.set(grid, unit);
  return unit;
}

export function selectedVolumeOf({
  loaded,
  selected,
}: Pick<ToolContext, 'loaded' | 'selected'>): SelectedVolume | undefined {
  const [entry, asset] = [loaded.scene.volumes.at(selected), loaded.assets.volumes.at(selected)];
  if (!entry || !asset) return undefined;
  return {
    ...asset,
    entry,
    index: selected,
    path: ['volumes', selected],
    transform: transformToAffine(entry.transform),
    unit: unitOf(asset),
    lengthUnit: lengthUnitOf(asset.volume),
    stem: stemOf(entry),
  };
}

export const visibleVolumesOf = (loaded: LoadedScene): SelectedVolume[] =>
  loaded.scene.volumes.flatMap((entry, selected) => (isVisible(entry) && selectedVolumeOf({ loaded, selected })) || []);

/** Calls `show` now and after each change. */
export function watch(context: ToolContext, show: () => void): () => void {
  show();
  return context.subscribe(show);
}

/** The values of all but the most extreme few voxels. */
export function usualRange(grid: Grid): Range {
  const counted = histogram(grid, 2048);
  const [min, max] = [quantile(counted, 0.001), quantile(counted, 0.999)];
  return max - min > (counted.max - counted.min) / 1000 ? { min, max } : widened(counted);
}
