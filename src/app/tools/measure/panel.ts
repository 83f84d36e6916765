import { formatVolume } from '../../../base/units.ts';
import { boxSize, length } from '../../../base/vector.ts';
import type { RegionStatistics } from '../../../volume/region-statistics.ts';
import { layerName } from '../../layers/names.ts';
import { Form } from '../../panel/form.ts';
import type { Item } from '../../panel/items.ts';
import { isSame } from '../../state/edits.ts';
import type { ToolContext } from '../../tool-context.ts';
import { labelsOf, nameOf } from '../labels/label-set.ts';
import { formatNumber } from '../numbers.ts';
import type { SectionLink } from '../section-link.ts';
import { selectedVolumeOf, watch, type SelectedVolume } from '../selected-volume.ts';
import { oncePerFrame, reporting } from '../widgets.ts';
import { measurementsCsv } from './csv.ts';
import { addMeasurement, movePoint, removeMeasurement } from './edits.ts';
import { placeMeasurement, type Shape } from './placing.ts';
import { boxOf, captionOf, measurementsOf, regionOf, TITLES, type Listed } from './results.ts';
import { StatisticsCache } from './statistics-cache.ts';

const SHAPES: readonly Shape[] = ['distance', 'angle', 'box'];

const readout = (id: string, label: string, value: string): Item => ({
  kind: 'readout',
  id: `${id} ${label}`,
  label,
  value,
});

const withUnit = (value: number, unit: string): string =>
  Number.isNaN(value) ? '–' : `${formatNumber(value)} ${unit}`.trim();

const sidesOf = (sides: readonly number[], unit = ''): string =>
  `${sides.map((side) => formatNumber(side, 4)).join(' × ')} ${unit}`.trim();

function spacingItems({ grid, lengthUnit }: SelectedVolume): Item[] {
  const spacing = readout('spacing', 'Voxel spacing', sidesOf(grid.indexToWorld.axes.map(length), lengthUnit));
  const caveat = grid.displayScale
    ? 'The axes have different units, so only distances along one axis have a meaning.'
    : !lengthUnit && 'The file names no unit of length.';
  return caveat ? [spacing, { kind: 'note', id: 'unit', label: caveat }] : [spacing];
}

/** The rows are there before their figures are, so that the panel does not jump while a box is dragged. */
function statisticsItems(id: string, { unit, lengthUnit }: SelectedVolume, of?: RegionStatistics): Item[] {
  const missing = of?.missing ? `, and ${of.missing.toLocaleString('en')} missing` : '';
  const figures = {
    Voxels: of && `${of.count.toLocaleString('en')}${missing}`,
    Volume: of && formatVolume(of.volume, lengthUnit, 5),
    Mean: of && withUnit(of.mean, unit),
    'Std. deviation': of && withUnit(of.standardDeviation, unit),
    Least: of && withUnit(of.min, unit),
    Greatest: of && withUnit(of.max, unit),
  };
  return Object.entries(figures).map(([label, value]) => readout(id, label, value ?? '…'));
}

/** Whose values a box's statistics are of. It can move to any layer in the same space. */
function layerChoice(context: ToolContext, { index, target }: Listed): Item[] {
  const { loaded } = context;
  const options = loaded.scene.volumes.flatMap(({ transform }, volume) =>
    isSame(transform, target.entry.transform) ? [[`${volume}`, layerName(loaded, volume)] as const] : [],
  );
  const set = (volume: string) => void context.set(['measurements', index, 'volume'], Number(volume));
  const field = { id: String(index), label: 'Layer', hint: 'The one whose values are measured' };
  return loaded.scene.volumes.length > 1 ? [{ ...field, kind: 'choice', value: `${target.index}`, options, set }] : [];
}

function itemsOf(context: ToolContext, listed: Listed, statistics?: RegionStatistics): Item[] {
  const { measurement, index, target, name } = listed;
  const id = String(index);
  const heading: Item = { kind: 'heading', id, label: name, clear: () => removeMeasurement(context, index) };
  if (measurement.type === 'label') {
    const gone: Item = { kind: 'note', id, label: 'The volume has no labels.' };
    const layer = context.loaded.scene.volumes.length > 1 ? [readout(id, 'Layer', listed.layer)] : [];
    return [heading, ...layer, ...(regionOf(listed) ? statisticsItems(id, target, statistics) : [gone])];
  }
  const naming: Item = {
    kind: 'text',
    id,
    label: 'Name',
    value: measurement.name ?? '',
    set: (typed) => void context.set(['measurements', index, 'name'], typed.trim() || undefined),
  };
  if (measurement.type !== 'box') return [heading, naming, readout(id, TITLES[measurement.type], captionOf(listed))];
  const unit = target.lengthUnit;
  const corners = measurement.points.map((value, point): Item => ({
    kind: 'vector',
    id,
    label: point === 0 ? 'From' : 'To',
    hint: "A corner of the box, in the file's coordinates",
    unit,
    value,
    set: (to, transient) => movePoint(context, index, point, to, { transient }),
  }));
  const size = readout(id, 'Size', sidesOf(boxSize(boxOf(measurement, target).box), unit));
  return [
    heading,
    naming,
    ...corners,
    size,
    ...layerChoice(context, listed),
    ...statisticsItems(id, target, statistics),
  ];
}

/** Offers each label that is not measured yet. */
function labelMenu(context: ToolContext, target: SelectedVolume): Item[] {
  const volume = context.selected;
  const measured = (context.loaded.scene.measurements ?? []).flatMap((each) =>
    each.type === 'label' && each.volume === volume ? each.value : [],
  );
  const actions = labelsOf(target)
    .filter(({ value }) => !measured.includes(value))
    .map((label) => ({
      label: nameOf(label),
      action: () => addMeasurement(context, { type: 'label', volume, value: label.value }),
    }));
  return actions.length > 0 ? [{ kind: 'menu', id: 'labels', label: 'Measure a label', actions }] : [];
}

export function mountMeasurePanel(
  context: ToolContext,
  link: SectionLink,
  section: HTMLDetailsElement,
  body: HTMLElement,
): void {
  const form = new Form();
  let placing: { shape: Shape; target?: SelectedVolume; stop(): void } | undefined;

  const toggle = (shape: Shape) => {
    if (placing?.shape === shape) return placing.stop();
    const stop = placeMeasurement(context, link, shape, () => {
      placing = undefined;
      refresh();
    });
    placing = { shape, target: selectedVolumeOf(context), stop };
    refresh();
  };

  const exportCsv = reporting(context, async () => {
    const all = measurementsOf(context.loaded);
    const statistics = await Promise.all(cache.request(all).map(async (entry) => entry?.promise));
    if (all.some((listed, i) => regionOf(listed) && !statistics[i]))
      return context.notify('The measurements changed before their figures were ready. Export them again.');
    const rows = all.map((listed, i) => [listed, statistics[i]] as const);
    context.download(`${all[0].target.stem}-measurements.csv`, measurementsCsv(rows));
  });

  const refresh = oncePerFrame(() => {
    const target = selectedVolumeOf(context);
    const isShown = target && section.open && !section.hidden;
    if (!isShown || target.grid !== placing?.target?.grid) placing?.stop();
    const all = isShown ? measurementsOf(context.loaded) : [];
    const statistics = cache.request(all);
    if (!isShown) return;
    const tools = SHAPES.map((shape) => ({
      label: TITLES[shape],
      pressed: placing?.shape === shape,
      action: () => toggle(shape),
    }));
    const exporting: Item = {
      kind: 'actions',
      id: 'export',
      label: '',
      actions: [{ label: 'Export as CSV', icon: 'download', action: exportCsv }],
    };
    form.show([
      ...spacingItems(target),
      { kind: 'actions', id: 'tools', label: '', actions: tools },
      ...labelMenu(context, target),
      ...all.flatMap((listed, i) => itemsOf(context, listed, statistics[i]?.result)),
      ...(all.length > 0 ? [exporting] : []),
    ]);
  });
  const cache = new StatisticsCache(refresh);

  form.element.classList.add('tool-form');
  body.append(form.element);
  section.addEventListener('toggle', refresh);
  watch(context, refresh);
}
