// What a measurement comes to, in the units of its volume's file.
import { invert, transformPoint, type Affine } from '../../../base/affine.ts';
import { formatLength } from '../../../base/units.ts';
import { boxAround, cross, dot, length, subtract, type Box, type Vec3 } from '../../../base/vector.ts';
import type { LoadedScene } from '../../../load/assets.ts';
import type { Measurement } from '../../../scene/measurements.ts';
import type { Region } from '../../../volume/region-statistics.ts';
import { layerName } from '../../layers/names.ts';
import { isSame } from '../../state/edits.ts';
import type { ToolContext } from '../../tool-context.ts';
import { labelIn, nameOf } from '../labels/label-set.ts';
import { FILE_AXES, ownAxes } from '../sections/own-axes.ts';
import { selectedVolumeOf, type SelectedVolume } from '../selected-volume.ts';

export const TITLES = { distance: 'Distance', angle: 'Angle', box: 'Box', label: 'Label' } as const;

/** A measurement with its place in the scene's list, and the volume that it is of, with that one's name. */
export interface Listed {
  readonly measurement: Measurement;
  readonly index: number;
  readonly target: SelectedVolume;
  readonly name: string;
  readonly layer: string;
}

/** Those whose volume the scene has. */
export function measurementsOf(loaded: LoadedScene): Listed[] {
  const counts = { distance: 0, angle: 0, box: 0, label: 0 };
  return (loaded.scene.measurements ?? []).flatMap((measurement, index) => {
    const target = selectedVolumeOf({ loaded, selected: measurement.volume });
    if (!target) return [];
    const numbered = `${TITLES[measurement.type]} ${++counts[measurement.type]}`;
    const name = measurement.type === 'label' ? nameOf(labelIn(target, measurement.value)) : measurement.name;
    return { measurement, index, target, name: name || numbered, layer: layerName(loaded, target.index) };
  });
}

/** Whether a layer's file has the space of the selected one's, as channels and registered scans do. */
export const sharesSelectedSpace = ({ loaded, selected }: ToolContext, { entry }: SelectedVolume): boolean =>
  isSame(entry.transform, loaded.scene.volumes.at(selected)?.transform);

export const measurementsInSections = (context: ToolContext): Listed[] =>
  measurementsOf(context.loaded).filter(({ target }) => sharesSelectedSpace(context, target));

export const distanceOf = ([from, to]: readonly Vec3[]): number => length(subtract(to, from));

/** In degrees, at the middle point. NaN if an arm has no length. */
export function angleOf([from, vertex, to]: readonly Vec3[]): number {
  const [a, b] = [subtract(from, vertex), subtract(to, vertex)];
  return length(a) > 0 && length(b) > 0 ? (Math.atan2(length(cross(a, b)), dot(a, b)) * 180) / Math.PI : NaN;
}

/** A box in the space whose axes it follows, and the rotation from there to the file's. */
export function boxOf(
  { points, alongGrid }: Extract<Measurement, { type: 'box' }>,
  { grid }: SelectedVolume,
): { box: Box; toWorld: Affine } {
  const { toFile } = alongGrid ? ownAxes(grid.indexToWorld) : FILE_AXES;
  return { box: boxAround(points.map((point) => transformPoint(invert(toFile), point))), toWorld: toFile };
}

/** The voxels that a measurement takes statistics of, if it does. */
export function regionOf({ measurement, target }: Listed): Region | undefined {
  const { labels } = target;
  if (measurement.type === 'box') return boxOf(measurement, target);
  return measurement.type === 'label' && labels ? { labels, label: measurement.value } : undefined;
}

/** A distance or an angle with its unit, and else the name. */
export function captionOf({ measurement, target, name }: Listed): string {
  if (measurement.type === 'distance') return formatLength(distanceOf(measurement.points), target.lengthUnit);
  if (measurement.type !== 'angle') return name;
  const angle = angleOf(measurement.points);
  return Number.isNaN(angle) ? '–' : `${angle.toFixed(1)}°`;
}
