// Controls for a file's colour and velocity grids.
import { canBlur, chooseMotion, isShutterOpen, vectorNames, withMotionBlur } from '../../load/automatic/motion.ts';
import { roundToDigits } from '../../load/automatic/voxel-sample.ts';
import { rgb } from '../../scene/fields.ts';
import { valueAt, type Path } from '../../scene/lookup.ts';
import { isSame } from '../state/edits.ts';
import { extentOf } from './initial-values.ts';
import type { Field, Item, PanelContext } from './items.ts';

/** A menu of the grids that can serve. A scalar grid serves as a grey. */
export function vectorChoice({ loaded, set }: PanelContext, path: Path, field: Field): Item[] {
  const [index, key] = [Number(path[1]), path.at(-1)];
  const [{ volume }, { medium }] = [loaded.assets.volumes[index], loaded.scene.volumes[index]];
  const value = String(valueAt(loaded.scene, path) ?? '');
  const scalars = key === 'velocityGrid' ? [] : volume.grids.map(({ name }) => name);
  const names = [...new Set([...vectorNames(volume), ...scalars, value])].filter(Boolean);
  if (names.length < 2 && !value && !volume.vectors?.length) return [];
  const choose = (name: string) => {
    const parent = path.slice(0, -1);
    // Another grid has other units, and a grid that scales no emission would show nothing.
    if (key === 'velocityGrid') set(parent, chooseMotion(volume, name));
    else if (key === 'emissionGrid' && name && Math.max(...rgb(medium.emission)) === 0)
      set(parent, { ...medium, emissionGrid: name, emission: roundToDigits(4 / extentOf(loaded), 2) });
    else set(path, name || undefined);
  };
  const options = [...(key === 'velocityGrid' ? [] : ['']), ...names].map((name) => [name, name || 'None'] as const);
  return [{ ...field, clear: undefined, kind: 'choice', value, options, set: choose }];
}

/** Offered where a volume has a velocity or the camera is animated. */
export function motionBlurSwitch({ loaded: { scene, assets }, animation, set }: PanelContext): Item[] {
  const [animated, value] = [{ ...scene, animation }, isShutterOpen(scene)];
  if (!value && !canBlur(animated, assets)) return [];
  const sharp = () => ({
    ...scene,
    camera: { ...scene.camera, shutter: undefined, poses: undefined },
    // A velocity takes time to read, so it stays only if the user has set it up.
    volumes: scene.volumes.map((entry, i) =>
      isSame(entry.motion, chooseMotion(assets.volumes[i].volume)) ? { ...entry, motion: undefined } : entry,
    ),
  });
  const turn = (on: boolean) => set([], on ? { ...withMotionBlur(animated, assets), animation: undefined } : sharp());
  const hint = 'A 180° shutter, which is open for half of each frame. The Camera section has its times';
  return [{ kind: 'toggle', id: 'motion blur', label: 'Motion blur', hint, value, set: turn }];
}
