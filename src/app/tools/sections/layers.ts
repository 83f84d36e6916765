// How the sections show each of a scene's layers.
import { compose, invert, type Affine } from '../../../base/affine.ts';
import type { LoadedScene } from '../../../load/assets.ts';
import { componentsNamed } from '../../../load/volume-grids.ts';
import { isVisible } from '../../../scene/scene.ts';
import type { Grid } from '../../../volume/grid.ts';
import { hueOf, rangeOf, withRange } from '../../layers/edits.ts';
import { layerName } from '../../layers/names.ts';
import { channelsOf } from '../../layers/sources.ts';
import type { EditOptions, ToolContext } from '../../tool-context.ts';
import type { Range } from '../numbers.ts';
import { selectedVolumeOf, unitOf, usualRange, type SelectedVolume } from '../selected-volume.ts';

/** From the bottom up. Channels add, so their order does not matter; an overlay is blended over what is below. */
export const STYLES = ['grey', 'rgb', 'channel', 'overlay', 'labels'] as const;

export type Style = (typeof STYLES)[number];

export interface SectionLayer extends SelectedVolume {
  readonly name: string;
  readonly style: Style;
  /** The scalar grid, or the red, green and blue ones. */
  readonly grids: readonly Grid[];
  /** From the space of its own file to that of the selected layer's, in which the sections are cut. */
  readonly toSelected: Affine;
  /** The values from black to full brightness. Those of an RGB volume are sRGB levels. */
  readonly window: Range;
}

type Selection = Pick<ToolContext, 'loaded' | 'selected'>;

const ALL_LEVELS: Range = { min: 0, max: 255 };

const chosenWindows = new WeakMap<Grid, Range>();
const usualWindows = new WeakMap<Grid, Range>();

/** It does not depend on which layers are hidden, so that an eye changes no other layer's look. */
function styleOf({ scene, assets }: LoadedScene, index: number): Style {
  const { volume, grid, labels } = assets.volumes[index];
  if (scene.volumes.length === 1) return 'grey';
  const isAnatomy =
    index ===
    Math.max(
      0,
      assets.volumes.findIndex((asset) => unitOf(asset) === 'HU'),
    );
  if (labels === grid) return isAnatomy ? 'grey' : 'labels';
  const isAdded = scene.render.visualization.blend === 'additive' && channelsOf(scene, index).length > 1;
  const hue = hueOf(scene.volumes[index]);
  const isStain = hue && Math.min(...hue) < Math.max(...hue) / 2 && !volume.anatomical;
  if (isAdded || (isAnatomy ? isStain : hue)) return 'channel';
  return isAnatomy ? 'grey' : 'overlay';
}

/** The window of a grey or RGB layer is the sections' own. That of any other is its range in the scene. */
export const hasOwnWindow = (style: Style): boolean => style === 'grey' || style === 'rgb';

/** The window that shows most of the data. */
export function usualWindow({ style, grid }: Pick<SectionLayer, 'style' | 'grid'>): Range {
  if (style === 'rgb') return ALL_LEVELS;
  const usual = usualWindows.get(grid) ?? usualRange(grid);
  usualWindows.set(grid, usual);
  return usual;
}

export function sectionLayer({ loaded, selected }: Selection, index = selected): SectionLayer | undefined {
  const [target, frame] = [index, selected].map((each) => selectedVolumeOf({ loaded, selected: each }));
  if (!target || !frame) return undefined;
  const { entry, volume, grid } = target;
  const colours = entry.colorGrid === undefined ? undefined : componentsNamed(volume, String(entry.colorGrid));
  const style = colours ? 'rgb' : styleOf(loaded, index);
  return {
    ...target,
    name: layerName(loaded, index),
    style,
    grids: colours ?? [grid],
    toSelected: compose(invert(frame.transform), target.transform),
    window: hasOwnWindow(style)
      ? (chosenWindows.get(grid) ?? usualWindow({ style, grid }))
      : rangeOf(loaded.scene, index),
  };
}

/** Those that are visible, in the scene's order. */
export const sectionLayers = (selection: Selection): SectionLayer[] =>
  selection.loaded.scene.volumes.flatMap((entry, index) => (isVisible(entry) && sectionLayer(selection, index)) || []);

/** Of the selected layer. */
export function setWindow(context: ToolContext, window: Range, options?: EditOptions): void {
  const layer = sectionLayer(context);
  if (!layer || !(window.max > window.min)) return;
  if (hasOwnWindow(layer.style)) chosenWindows.set(layer.grid, window);
  else void context.set([], withRange(context.loaded.scene, context.selected, window), options);
}

export const windowAround = (level: number, width: number): Range => ({
  min: level - width / 2,
  max: level + width / 2,
});
