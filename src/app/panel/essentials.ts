// The few controls that are always in view.
import { familyOf, PHYSICAL_MODES, type Mode } from '../../scene/render-settings.ts';
import { VISUALIZATION_MODES } from '../../scene/visualization.ts';
import type { FileSource } from '../../scene/source.ts';
import { withValueAt } from '../../scene/with-value.ts';
import { channelsOf } from '../layers/sources.ts';
import { applies } from './applies.ts';
import type { Item, PanelContext } from './items.ts';
import { mediumColour } from './medium-colour.ts';
import { readingItems } from './reading.ts';
import { itemsAt } from './schema-items.ts';
import { motionBlurSwitch } from './vector-grids.ts';
import { wordsFor } from './wording.ts';

function modeChoice({ loaded, set }: PanelContext): Item {
  const { mode } = loaded.scene.render;
  const isPhysical = familyOf(mode) === 'physical';
  const modes: readonly Mode[] = isPhysical ? PHYSICAL_MODES : VISUALIZATION_MODES;
  return {
    kind: 'choice',
    id: 'mode',
    label: 'Mode',
    hint: isPhysical
      ? 'How often light may scatter: without limit, once, or never'
      : 'How the values along a ray become a pixel',
    value: mode,
    options: modes.map((each) => [each, wordsFor(each)]),
    set: (next) => set(['render', 'mode'], next),
  };
}

function dataChoices(context: PanelContext): Item[] {
  const { loaded, selected, changeData: reread } = context;
  const { volumes } = loaded.scene;
  const { volume } = loaded.assets.volumes[selected];
  const { grids, series, axes } = volume;
  const [{ colorGrid }, path] = [volumes[selected], ['volumes', selected]];
  const items: Item[] = [];
  const isOwnSeries = axes?.letters.includes('s');
  if (series) {
    const options = series.names.map((name, i) => [`${i}`, name] as const);
    const set = (next: string) => reread({ series: Number(next), ...(!isOwnSeries && { axes: undefined }) });
    items.push({
      kind: 'choice',
      id: 'series',
      label: 'Series',
      hint: 'The scans that these files hold',
      value: `${series.chosen}`,
      options,
      set,
    });
  }
  items.push(...readingItems(volume, (change) => reread({ ...(isOwnSeries && { series: undefined }), ...change })));
  const setGrid = (_: unknown, grid: unknown) => reread({ grid: grid as FileSource['grid'] });
  // Where every grid is a layer, the list of layers is the choice.
  if (grids.length > channelsOf(loaded.scene, selected).length && colorGrid === undefined)
    items.push(
      ...itemsAt({ ...context, set: setGrid }, [...path, 'source', 'grid'], { hint: 'The grids that this file holds' }),
    );
  return items;
}

function phaseItems(context: PanelContext): Item[] {
  const path = ['volumes', context.selected, 'medium', 'phase'];
  const { scene } = context.loaded;
  if (!applies(scene, path)) return [];
  const { phase } = scene.volumes[context.selected].medium;
  const [choice, ...settings] = itemsAt(context, path, {
    hint: 'The phase function: which way light goes when it scatters',
  });
  const hint = 'Where light from the left is scattered to. The rings give multiples of an even spread';
  const plot: Item = { kind: 'phase', id: 'plot', label: '', hint, phase, tables: context.loaded.assets.phaseTables };
  if (phase.type !== 'isotropic') return [choice, plot, ...settings];
  // Isotropic is g = 0, so g is there to be dragged.
  const even = { type: 'henyey-greenstein', g: 0 };
  const loaded = { ...context.loaded, scene: withValueAt(scene, path, even) as typeof scene };
  const set: PanelContext['set'] = (_, g, transient) => context.set(path, { ...even, g }, transient);
  return [choice, plot, ...itemsAt({ ...context, loaded, set }, [...path, 'g'])];
}

function colourItem({ loaded, selected, set, epoch }: PanelContext): Item[] {
  const path = ['volumes', selected, 'medium', 'color'];
  const value = mediumColour(loaded, selected);
  if (!value) return [];
  return [
    {
      kind: 'colour',
      id: `${epoch}:colour`,
      label: 'Colour',
      hint: 'How a thick layer looks: white for clouds, near black for soot. The albedo follows from it and from g',
      value,
      slider: { min: 0, max: 1 },
      set: (given, transient) =>
        set(
          path,
          given.map((channel) => Math.min(Math.max(channel, 0), 1)),
          transient,
        ),
    },
  ];
}

function mediumItems(context: PanelContext): Item[] {
  const path = ['volumes', context.selected, 'medium'];
  const { fire, material, from } = context.loaded.scene.volumes[context.selected].medium;
  const glow = fire
    ? itemsAt(context, [...path, 'fire', 'intensity'], { label: 'Fire' })
    : itemsAt(context, [...path, 'emission']);
  return [
    ...(material ? itemsAt(context, [...path, 'material']) : phaseItems(context)),
    ...itemsAt(context, [...path, 'density']),
    ...colourItem(context),
    ...(from === 'transfer-function' ? itemsAt(context, [...path, 'gloss']) : glow),
  ];
}

const STRENGTH = {
  sun: 'irradiance',
  sky: 'radiance',
  environment: 'intensity',
  daylight: 'intensity',
  point: 'intensity',
  spot: 'intensity',
  rectangle: 'radiance',
};

function lightItems(context: PanelContext): Item[] {
  return context.loaded.scene.lights
    .slice(0, 3)
    .flatMap(({ type }, i) => [
      ...itemsAt(context, ['lights', i, STRENGTH[type]], { label: wordsFor(type).replace(' map', '') }),
      ...(type === 'environment' ? itemsAt(context, ['lights', i, 'rotation']) : []),
    ]);
}

export const ESSENTIAL_VISUALIZATION = [
  'isovalue',
  'window',
  'attenuation',
  'sliceAlignment',
  'splatRadius',
  'shadows',
  'ambientOcclusion',
];

export function essentials(context: PanelContext): Item[] {
  const { volumes, render } = context.loaded.scene;
  const data = volumes.length > 0 ? dataChoices(context) : [];
  if (familyOf(render.mode) === 'visualization') {
    // Layers have ranges of their own, which one window for all would override.
    const hasRanges = volumes.length > 1 && !render.visualization.window;
    const settings = ESSENTIAL_VISUALIZATION.filter((key) => key !== 'window' || !hasRanges).flatMap((key) =>
      itemsAt(context, ['render', 'visualization', key]),
    );
    return [...data, modeChoice(context), ...itemsAt(context, ['render', 'shading']), ...settings];
  }
  const medium = volumes.length > 0 ? mediumItems(context) : [];
  const exposure = itemsAt(context, ['display', 'physical', 'exposure']);
  return [...data, modeChoice(context), ...medium, ...lightItems(context), ...exposure, ...motionBlurSwitch(context)];
}
