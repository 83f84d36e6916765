// Writes into a scene what the loader and the renderer would otherwise take from each frame's own data.
import { defaultIsovalue, defaultWindow, showsLowValues } from '../optics/transfer-defaults.ts';
import type { RenderSettings } from '../scene/render-settings.ts';
import type { Scene, SceneVolume } from '../scene/scene.ts';
import type { Grid } from '../volume/grid.ts';
import { gridStatistics } from '../volume/statistics.ts';
import { defaultAttenuation } from '../volume/thickness.ts';
import { placement, type LoadedScene, type VolumeAsset } from './assets.ts';
import { choiceOf } from './choose-grid.ts';

/** A volume's least and greatest value, and greatest temperature. */
export interface Extremes {
  readonly min: number;
  readonly max: number;
  readonly hottest: number;
}

export function extremesOf({ grid, channels: { temperature } }: VolumeAsset): Extremes {
  const { min, max } = gridStatistics(grid);
  const background = grid.layout === 'sparse' && !Number.isNaN(grid.background) ? grid.background : min;
  return { min: Math.min(min, background), max, hottest: temperature ? gridStatistics(temperature).max : 0 };
}

function widest(all: readonly Extremes[]): Extremes {
  const each = (key: keyof Extremes) => all.map((extremes) => extremes[key]);
  return { min: Math.min(...each('min')), max: Math.max(...each('max')), hottest: Math.max(...each('hottest')) };
}

function pinVolume(entry: SceneVolume, { volume, grid }: VolumeAsset, { min, max, hottest }: Extremes): SceneVolume {
  const { source, medium, boundary } = entry;
  const fire = medium.fire && { ...medium.fire, range: medium.fire.range ?? [0, hottest > 0 ? hottest : 1] };
  const isovalue = boundary?.isovalue ?? (grid.kind === 'level-set' || min === max ? undefined : (min + max) / 2);
  return {
    ...entry,
    source: source.type === 'file' ? { ...source, grid: source.grid ?? choiceOf(volume, grid) } : source,
    medium: fire ? { ...medium, fire } : medium,
    ...(boundary && { boundary: { ...boundary, isovalue } }),
  };
}

function pinView(render: RenderSettings, entry: SceneVolume, grid: Grid, { min, max }: Extremes): RenderSettings {
  const { transferFunction } = entry;
  const { mode, visualization } = render;
  if (mode === 'isosurface') {
    const { isovalue = defaultIsovalue(transferFunction, [min, max]) } = visualization;
    return { ...render, visualization: { ...visualization, isovalue } };
  }
  if (mode !== 'mip' && mode !== 'xray') return render;
  const [low, high] = visualization.window ?? defaultWindow(transferFunction, [min, max]);
  const ramp = showsLowValues(transferFunction) ? ([high, low] as const) : ([low, high] as const);
  const placed = { ...grid, indexToWorld: placement(entry, grid) };
  const attenuation = visualization.attenuation ?? (mode === 'xray' ? defaultAttenuation(placed, ramp) : undefined);
  return { ...render, visualization: { ...visualization, window: [low, high], attenuation } };
}

/** `frames` holds the extremes of each volume in some frames. */
export function pinned({ scene, assets }: LoadedScene, frames: readonly (readonly Extremes[])[]): Scene {
  const extremes = assets.volumes.map((_, index) => widest(frames.map((frame) => frame[index])));
  const volumes = scene.volumes.map((entry, index) => pinVolume(entry, assets.volumes[index], extremes[index]));
  // One setting serves all volumes, and a level set's defaults do not follow its values.
  const followsData = volumes.length === 1 && assets.volumes[0].grid.kind !== 'level-set';
  const render = followsData ? pinView(scene.render, volumes[0], assets.volumes[0].grid, extremes[0]) : scene.render;
  return { ...scene, volumes, render };
}
