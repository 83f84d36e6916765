// Which value of a volume has which colour, for the page's colour bar and a figure's.
import type { LoadedScene, VolumeAsset } from '../load/assets.ts';
import { isHounsfield } from '../load/automatic/scans.ts';
import { classifyValue, colourAt, featuresOf, opacityAt, type Transfer } from '../optics/transfer-function.ts';
import { backgroundOf } from '../render/visualization/lighting.ts';
import { modeTransfer } from '../render/visualization/mode-transfer.ts';
import { familyOf } from '../scene/render-settings.ts';
import { gridStatistics } from '../volume/statistics.ts';
import { colourScale, type ColourScale } from './colour-scale.ts';

export interface Legend {
  readonly scale: ColourScale;
  /** Linear and premultiplied RGBA, at a position along the scale. */
  colourAt(position: number): number[];
}

/** Of a volume's values; empty if unknown. */
export const valueUnitOf = ({ volume, grid }: VolumeAsset): string =>
  grid.kind === 'field' && isHounsfield(volume, grid) ? 'HU' : (grid.unit ?? '');

/** Where colour depends on the gradient too, that of the gradient at which the value is most opaque. */
function strongestColour(transfer: Transfer, value: number): number[] {
  const gradients = [0, ...featuresOf(transfer).map(({ gradient }) => gradient[1])];
  const looks = gradients.map((gradient) => classifyValue(transfer, value, gradient));
  return looks.reduce((best, look) => (look[3] > best[3] ? look : best)).slice(0, 3);
}

/** A maximum fades into the background across the window, so its legend does too. */
function maximumLegend(loaded: LoadedScene, index: number): Legend {
  const { min, max } = gridStatistics(loaded.assets.volumes[index].grid);
  const transfer = modeTransfer(loaded, index, [min, max]);
  const [[low], [high]] = transfer.opacity;
  const [scale, background] = [colourScale(transfer, [low, high]), backgroundOf(loaded.scene)];
  return {
    scale,
    colourAt(position) {
      const value = scale.valueAt(position);
      const alpha = opacityAt(transfer, value);
      return [...colourAt(transfer, value), 1].map((own, c) => alpha * own + (1 - alpha) * background[c]);
    },
  };
}

/** Undefined where colours do not stand for values: for labels, a colour grid, an isosurface, an X-ray or a plain medium. */
export function legendOf(loaded: LoadedScene, index: number): Legend | undefined {
  const { mode } = loaded.scene.render;
  const { transferFunction, medium, boundary, colorGrid } = loaded.scene.volumes[index];
  const { grid, labels } = loaded.assets.volumes[index];
  if (labels === grid || colorGrid !== undefined || mode === 'isosurface' || mode === 'xray') return undefined;
  if (familyOf(mode) === 'physical' && (medium.from !== 'transfer-function' || boundary)) return undefined;
  if (mode === 'mip') return maximumLegend(loaded, index);
  const scale = colourScale(transferFunction);
  return { scale, colourAt: (position) => [...strongestColour(transferFunction, scale.valueAt(position)), 1] };
}
