// The few controls that are always in view.
import { eachAxis } from '../../base/vector.ts';
import { baseName } from '../../formats/paths.ts';
import { apparentColour } from '../../optics/apparent-colour.ts';
import { meanCosine } from '../../optics/phase.ts';
import { rgb } from '../../scene/fields.ts';
import { familyOf, PHYSICAL_MODES, type Mode } from '../../scene/render-settings.ts';
import type { SceneVolume } from '../../scene/scene.ts';
import { VISUALIZATION_MODES } from '../../scene/visualization.ts';
import type { FileSource } from '../../scene/source.ts';
import { withValueAt } from '../../scene/with-value.ts';
import { applies } from './applies.ts';
import type { Item, PanelContext } from './items.ts';
import { readingItems } from './reading.ts';
import { itemsAt } from './schema-items.ts';
import { motionBlurSwitch } from './vector-grids.ts';
import { wordsFor } from './wording.ts';

const volumeName = ({ source }: SceneVolume): string =>
  source.type === 'file' ? baseName(source.path) : wordsFor(source.type === 'built-in' ? source.name : source.type);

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

/** Another grid or series is other data, so what was chosen to suit the last one is chosen again. */
function dataChoices(context: PanelContext, select: (volume: number) => void): Item[] {
  const { loaded, selected } = context;
  const { volumes } = loaded.scene;
  const { volume } = loaded.assets.volumes[selected];
  const { grids, series, axes } = volume;
  const [{ source, transform }, path] = [volumes[selected], ['volumes', selected]];
  const items: Item[] = [];
  if (volumes.length > 1) {
    const options = volumes.map((entry, i) => [`${i}`, `${i + 1}. ${volumeName(entry)}`] as const);
    const field = { id: 'volume', label: 'Volume', hint: 'The one that these controls edit' };
    items.push({ ...field, kind: 'choice', value: `${selected}`, options, set: (next) => select(Number(next)) });
  }
  const reread = (change: Partial<FileSource>) => {
    const entry = { source: { ...source, grid: undefined, ...change }, transform };
    context.set(
      [],
      withValueAt(volumes.length > 1 ? loaded.scene : { ...loaded.scene, camera: undefined }, path, entry),
    );
  };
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
  const setGrid = (_: unknown, grid: unknown) => context.set(path, { source: { ...source, grid }, transform });
  if (grids.length > 1)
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

/** While the scene names no colour, this shows the one that its coefficients give. */
function colourItem({ loaded, selected, set, epoch }: PanelContext): Item[] {
  const path = ['volumes', selected, 'medium', 'color'];
  if (!applies(loaded.scene, ['volumes', selected, 'medium', 'scattering'])) return [];
  const { medium } = loaded.scene.volumes[selected];
  const [scattering, absorption] = [rgb(medium.scattering), rgb(medium.absorption)];
  if (Math.max(...scattering, ...absorption) === 0) return [];
  const g = meanCosine(medium.phase, loaded.assets.phaseTables);
  const derived = eachAxis((i) => apparentColour(scattering[i] / (scattering[i] + absorption[i]) || 0, g));
  return [
    {
      kind: 'colour',
      id: `${epoch}:colour`,
      label: 'Colour',
      hint: 'How a thick layer looks: white for clouds, near black for soot. The albedo follows from it and from g',
      value: medium.color === undefined ? derived : rgb(medium.color),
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

export function essentials(context: PanelContext, select: (volume: number) => void): Item[] {
  const { volumes, render } = context.loaded.scene;
  const data = volumes.length > 0 ? dataChoices(context, select) : [];
  if (familyOf(render.mode) === 'visualization') {
    const settings = ESSENTIAL_VISUALIZATION.flatMap((key) => itemsAt(context, ['render', 'visualization', key]));
    return [...data, modeChoice(context), ...itemsAt(context, ['render', 'shading']), ...settings];
  }
  const medium = volumes.length > 0 ? mediumItems(context) : [];
  const exposure = itemsAt(context, ['display', 'physical', 'exposure']);
  return [...data, modeChoice(context), ...medium, ...lightItems(context), ...exposure, ...motionBlurSwitch(context)];
}
