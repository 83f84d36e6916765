// The modes mip, xray and isosurface each show a transfer function that is derived from the volume's own, so that
// labels and the skipping of empty space work in them as they do in composite.
import { length } from '../../base/vector.ts';
import {
  colourAt,
  MOST_ALPHA,
  type ColourRow,
  type Interval,
  type OpacityRow,
  type Transfer,
} from '../../optics/transfer-function.ts';
import type { RenderSettings } from '../../scene/render-settings.ts';
import { overallRange } from '../../volume/cell-ranges.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import type { Stage } from '../integrator.ts';
import { defaultIsovalue, defaultWindow } from '../../optics/transfer-defaults.ts';

/** The optical depth of an average ray that meets anything, in an X-ray whose attenuation is left out. */
const TYPICAL_DEPTH = 0.6;

/** From the value that is clear to the one that is brightest: falling for a level set, whose inside is negative. */
type Ramp = readonly [clear: number, full: number];

function rampRows([clear, full]: Ramp, alphas: readonly number[]): OpacityRow[] {
  const rows = alphas.map((alpha, i): OpacityRow => [clear + ((full - clear) * i) / (alphas.length - 1), alpha]);
  return clear < full ? rows : rows.reverse();
}

/** The mean integral of the ramp along the rows of cells, on all three axes, that hold anything. */
function typicalThickness({ ranges, size: voxels, storedToWorld }: PlacedGrid, [clear, full]: Ramp): number {
  const { size, min, max } = ranges;
  const rows = [size[1] * size[2], size[0] * size[2], size[0] * size[1]].map((count) => new Uint8Array(count));
  let sum = 0;
  for (let z = 0, cell = 0; z < size[2]; z++)
    for (let y = 0; y < size[1]; y++)
      for (let x = 0; x < size[0]; x++, cell++) {
        const share = Math.min(1, ((min[cell] + max[cell]) / 2 - clear) / (full - clear));
        if (share <= 0) continue;
        sum += share;
        rows[0][y + size[1] * z] = rows[1][x + size[0] * z] = rows[2][x + size[0] * y] = 1;
      }
  const thicknesses = rows.map((hit, axis) => {
    const cellLength = (length(storedToWorld.axes[axis]) * voxels[axis]) / size[axis];
    return cellLength * (sum > 0 ? sum / hit.reduce((a, b) => a + b) : 1);
  });
  return thicknesses.reduce((a, b) => a + b) / 3;
}

function xray(transfer: Transfer, ramp: Ramp, attenuation: number): Transfer {
  // Extinction is to be linear in the value, but rows hold alphas: a few rows over a thin layer come close enough.
  const depths = [0, 1, 2, 3, 4].map((row) => row / 16);
  return {
    color: [[0, ...colourAt(transfer, ramp[1])]],
    opacity: rampRows(
      ramp,
      depths.map((depth) => -Math.expm1(-depth)),
    ),
    unitDistance: depths[4] / attenuation,
  };
}

function mip(transfer: Transfer, ramp: Ramp): Transfer {
  // Values beyond the window are all the maximum, so they must look alike.
  const [low, high] = [Math.min(...ramp), Math.max(...ramp)];
  const end = (value: number): ColourRow => [value, ...colourAt(transfer, value)];
  const color = [end(low), ...transfer.color.filter(([value]) => value > low && value <= high), end(high)];
  return { color, opacity: rampRows(ramp, [0, MOST_ALPHA]), unitDistance: transfer.unitDistance };
}

function isosurface({ color, unitDistance }: Transfer, isovalue: number, isLevelSet: boolean): Transfer {
  const alphas = isLevelSet ? [0.5, 0] : [0, 0.5];
  return { color, opacity: alphas.map((alpha) => [isovalue, alpha]), unitDistance };
}

function transferFor(render: RenderSettings, own: Transfer, grid: PlacedGrid, isLevelSet: boolean): Transfer {
  const { mode, visualization } = render;
  if (mode !== 'isosurface' && mode !== 'mip' && mode !== 'xray') return own;
  const range: Interval = overallRange(grid.ranges);
  if (mode === 'isosurface')
    return isosurface(own, visualization.isovalue ?? (isLevelSet ? 0 : defaultIsovalue(own, range)), isLevelSet);
  const ramp: Ramp = visualization.window ?? (isLevelSet && range[0] < 0 ? [0, range[0]] : defaultWindow(own, range));
  if (mode === 'mip') return mip(own, ramp);
  return xray(own, ramp, visualization.attenuation ?? TYPICAL_DEPTH / typicalThickness(grid, ramp));
}

/** Each volume's transfer function as the scene's mode shows it. */
export function modeTransfers({ scene, assets, volumes }: Stage): Transfer[] {
  return scene.volumes.map(({ transferFunction }, i) =>
    transferFor(scene.render, transferFunction, volumes[i].grid, assets.volumes[i].grid.kind === 'level-set'),
  );
}
