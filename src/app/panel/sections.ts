// The folded sections of the panel. Between them and the tools they reach every setting of a scene.
import { vectorNames } from '../../load/automatic/motion.ts';
import { hasPyramids } from '../../load/assets.ts';
import { familyOf, type ModeFamily } from '../../scene/render-settings.ts';
import type { Source } from '../../scene/source.ts';
import { withValueAt } from '../../scene/with-value.ts';
import { withoutLayer } from '../layers/edits.ts';
import { layerName } from '../layers/names.ts';
import { withSourceOfChannels } from '../layers/sources.ts';
import { ESSENTIAL_VISUALIZATION } from './essentials.ts';
import type { Action, Item, PanelContext } from './items.ts';
import { addMenu, itemsAt, itemsWithin } from './schema-items.ts';

export interface Commands {
  readonly select: (volume: number) => void;
  readonly frame: () => void;
  readonly focus: () => void;
  readonly editText: () => void;
}

export interface Section {
  readonly title: string;
  readonly family?: ModeFamily;
  /** Whether it edits the selected volume. */
  readonly ofVolume?: boolean;
  items(context: PanelContext, commands: Commands): Item[];
}

const SAMPLING = ['classification', 'filter', 'stepLength', 'jitter'];
const PATH_TRACING = ['integrator', 'transmittance', 'lightSampling', 'maxBounces'];

/** The export dialog has these, and the picture on the page shows none of them. */
const OF_EXPORTS = ['crop', 'layers'];

const actions = (...list: Action[]): Item => ({ kind: 'actions', id: 'actions', label: '', actions: list });

const visualization = (context: PanelContext, keys: readonly string[]) =>
  keys.flatMap((key) => itemsAt(context, ['render', 'visualization', key]));

function summary({ loaded, selected }: PanelContext): Item {
  const { volume, grid } = loaded.assets.volumes[selected];
  const voxels =
    grid.layout === 'dense' ? grid.size.join(' × ') : `${grid.leafValues.length.toLocaleString('en-US')} sparse`;
  return { kind: 'note', id: 'summary', label: [`${voxels} voxels (${volume.format}).`, ...volume.notes].join(' ') };
}

/** It overrides how scattering and absorption are shared out, so it stands beside them while it is set. */
const colourInUse = (context: PanelContext): Item[] =>
  context.loaded.scene.volumes[context.selected].medium.color === undefined
    ? []
    : itemsAt(context, ['volumes', context.selected, 'medium', 'color']);

/** These modes have a colour of their own, so of the render's background only its transparency is offered. */
function visualizationBackground(context: PanelContext): Item[] {
  const value = context.loaded.scene.render.background === 'transparent';
  const set = (isOn: boolean) => context.set(['render', 'background'], isOn ? 'transparent' : undefined);
  const colour = itemsAt(context, ['render', 'visualization', 'background'], {
    hint: 'The colour behind the volumes',
  });
  const hint = 'Leaves the background out, for laying the picture over another';
  return [{ kind: 'toggle', id: 'transparent', label: 'Transparent', hint, value, set }, ...(value ? [] : colour)];
}

function motionItems(context: PanelContext): Item[] {
  const { loaded, selected } = context;
  const canMove =
    loaded.scene.volumes[selected].motion || vectorNames(loaded.assets.volumes[selected].volume).length > 0;
  return canMove ? itemsAt(context, ['volumes', selected, 'motion']) : [];
}

function volumeItems(context: PanelContext, { select }: Commands): Item[] {
  const { loaded, selected, set } = context;
  const { volumes } = loaded.scene;
  const path = ['volumes', selected];
  const append = (source: object) => {
    set(['volumes'], [...volumes, { source }]);
    select(volumes.length);
  };
  const add = addMenu(context, ['volumes', volumes.length, 'source'], 'Add a volume', append);
  if (volumes.length === 0) return [add];
  const clear = () => set([], withoutLayer(loaded.scene, selected));
  const setOfChannels: PanelContext['set'] = (at, value, transient) => {
    const source = withValueAt(volumes[selected].source, at.slice(path.length + 1), value) as Source;
    set([], withSourceOfChannels(loaded.scene, selected, source), transient);
  };
  const timed = loaded.assets.volumes[selected].volume.timePoints > 1;
  return [
    { kind: 'heading', id: 'volume', label: layerName(loaded, selected), clear },
    summary(context),
    ...itemsWithin(
      { ...context, set: setOfChannels },
      [...path, 'source'],
      ['grid', 'channels', 'series', 'axes', 'assume', ...(timed ? [] : ['timePoint'])],
    ),
    ...itemsAt(context, [...path, 'transform']),
    add,
  ];
}

export const SECTIONS: readonly Section[] = [
  {
    title: 'Medium',
    family: 'physical',
    ofVolume: true,
    items: (context) => [
      ...itemsWithin(context, ['volumes', context.selected, 'medium'], ['phase', 'density', 'color']),
      ...colourInUse(context),
      ...motionItems(context),
      ...['interpolation', 'detail', 'repeat'].flatMap((key) => itemsAt(context, ['volumes', context.selected, key])),
      ...itemsAt(context, ['volumes', context.selected, 'boundary'], { label: 'Solid surface' }),
    ],
  },
  { title: 'Lights', family: 'physical', items: (context) => itemsAt(context, ['lights']) },
  { title: 'Atmosphere', family: 'physical', items: (context) => itemsAt(context, ['atmosphere'], { label: 'Air' }) },
  { title: 'Surfaces', items: (context) => itemsAt(context, ['surfaces']) },
  {
    title: 'Path tracing',
    family: 'physical',
    items(context) {
      const techniques = itemsAt(context, ['render', 'varianceReduction']);
      const note: Item = {
        kind: 'note',
        id: 'techniques',
        label: 'The switches below change only how soon the noise clears.',
      };
      return [
        ...PATH_TRACING.flatMap((key) => itemsAt(context, ['render', key])),
        ...(techniques.length > 0 ? [note, ...techniques] : []),
      ];
    },
  },
  {
    title: 'Lighting',
    family: 'visualization',
    items: (context) => [
      ...itemsWithin(
        context,
        ['render', 'visualization'],
        [...ESSENTIAL_VISUALIZATION, ...SAMPLING, 'background', 'lights'],
      ),
      ...visualization(context, ['lights']),
    ],
  },
  {
    title: 'Classification',
    family: 'visualization',
    ofVolume: true,
    items: (context) => [
      ...visualization(context, SAMPLING),
      ...itemsAt(context, ['volumes', context.selected, 'transferFunction', 'unitDistance']),
    ],
  },
  {
    title: 'Camera',
    items(context, { frame, focus }) {
      const focusing: Action[] =
        context.loaded.scene.camera.type === 'perspective'
          ? [{ label: 'Click to focus', icon: 'focus', action: focus }]
          : [];
      return [
        actions({ label: 'Frame all', icon: 'frame', action: frame }, ...focusing),
        ...itemsAt(context, ['camera'], {
          label: 'Projection',
          hint: 'Orthographic keeps parallel lines parallel',
          clear: undefined,
        }),
      ];
    },
  },
  { title: 'Volumes', items: volumeItems },
  {
    title: 'Picture',
    items(context, { editText }) {
      const family = familyOf(context.loaded.scene.render.mode);
      return [
        ...itemsWithin(context, ['display', family], family === 'physical' ? ['exposure'] : []),
        ...(family === 'physical' ? itemsAt(context, ['render', 'background']) : visualizationBackground(context)),
        ...itemsWithin(
          context,
          ['render'],
          [
            'mode',
            'background',
            'shading',
            'visualization',
            'width',
            'height',
            'varianceReduction',
            ...PATH_TRACING,
            ...OF_EXPORTS,
            ...(hasPyramids(context.loaded.assets) ? [] : ['streamingMemory']),
          ],
        ),
        actions({ label: 'Edit the scene as text…', action: editText }),
      ];
    },
  },
];
