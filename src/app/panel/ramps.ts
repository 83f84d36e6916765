// A switch for each of a medium's ramps, and its editor while it is on.
import { roundToDigits } from '../../load/automatic/voxel-sample.ts';
import { blackbody, blackbodyLuminance } from '../../optics/blackbody.ts';
import { valueAt, type Path } from '../../scene/lookup.ts';
import type { Fire, Ramp } from '../../scene/medium.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import type { Field, Item, PanelContext } from './items.ts';

/** It starts as the black body, so that the picture hardly changes. */
function initialFireRamp({ kelvin: [cool, hot] }: Fire, isColour: boolean): Ramp {
  const kelvinAt = (heat: number) => Math.max(800, cool + heat * (hot - cool));
  const rows = isColour
    ? [0, 0.5, 1].map((heat) => [heat, ...blackbody(kelvinAt(heat))])
    : [0, 0.4, 0.6, 0.8, 0.9, 1].map((heat) => [
        heat,
        heat && blackbodyLuminance(kelvinAt(heat)) / blackbodyLuminance(hot),
      ]);
  return rows.map((row) => row.map((value) => roundToDigits(value)));
}

export function rampItems({ loaded, set }: PanelContext, path: Path, field: Field): Item[] {
  const volume = Number(path[1]);
  const [{ medium }, asset] = [loaded.scene.volumes[volume], loaded.assets.volumes[volume]];
  const [fire, isColour] = [path.includes('fire') ? medium.fire : undefined, path.at(-1) === 'colorRamp'];
  const grid = fire ? undefined : ((isColour ? asset.channels.albedoG : undefined) ?? asset.grid);
  const { min = 0, max = 1 } = grid ? gridStatistics(grid) : {};
  const [low, high] = [roundToDigits(Math.min(0, min)), roundToDigits(max > 0 ? max : 1)];
  const initial = (): Ramp => {
    if (fire) return initialFireRamp(fire, isColour);
    return isColour ? [[low, 0.35, 0.6, 1], [high, 1, 1, 1]] : [[0, 0], [high, high]]; // prettier-ignore
  };
  const value = valueAt(loaded.scene, path) as Ramp | undefined;
  const common = { ...field, clear: undefined };
  const toggle: Item = {
    ...common,
    kind: 'toggle',
    value: Boolean(value),
    set: (on) => set(path, on ? initial() : undefined),
  };
  if (!value) return [toggle];
  const names = fire ? { value: 'Heat', level: 'Strength' } : { value: 'Value', level: 'Density' };
  const edit = (rows: Ramp, transient?: boolean) => set(path, rows, transient);
  return [toggle, { ...common, kind: 'ramp', value, set: edit, range: [low, high], grid, names }];
}
