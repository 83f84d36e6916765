import { defaultIsovalue } from '../../../optics/transfer-defaults.ts';
import type { Scene } from '../../../scene/scene.ts';
import { gridStatistics } from '../../../volume/statistics.ts';
import type { SelectedVolume } from '../selected-volume.ts';

/** The value on the surface; undefined in every mode but isosurface. */
export function isovalueOf({ grid, entry }: SelectedVolume, { render }: Scene): number | undefined {
  if (render.mode !== 'isosurface') return undefined;
  const { min, max } = gridStatistics(grid);
  return (
    render.visualization.isovalue ??
    (grid.kind === 'level-set' ? 0 : defaultIsovalue(entry.transferFunction, [min, max]))
  );
}
