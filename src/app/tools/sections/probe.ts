// The line above the sections: what the visible layers hold at one point.
import { compose, invert, transformPoint } from '../../../base/affine.ts';
import { eachAxis, type Vec3 } from '../../../base/vector.ts';
import { linearToSrgb } from '../../../optics/srgb.ts';
import { isStreamed, type Grid } from '../../../volume/grid.ts';
import { tileFinder, type Refinement } from '../../../volume/pyramid-tiles.ts';
import { labelReader } from '../../../volume/segmentation/labels.ts';
import { bounded, nearestReader } from '../../../volume/segmentation/sampling.ts';
import { atFinestLevel, tileReader } from '../../../volume/tile-reader.ts';
import { el } from '../../dom.ts';
import { swatchOf } from '../../layers/swatch.ts';
import { poleLetter } from '../axes.ts';
import { labelIn, nameOf } from '../labels/label-set.ts';
import { formatNumber, roundTo } from '../numbers.ts';
import type { SelectedVolume } from '../selected-volume.ts';
import type { SectionLayer } from './layers.ts';
import { sliceStep } from './layout.ts';

/** `point` is in the space of the selected layer's file. A value from a level that is not the finest is marked. */
export function probeLayer(
  layer: SectionLayer,
  point: Vec3,
  refinement?: Refinement,
): { value: string; label: string } {
  const { grid, grids, labels, unit, style, toSelected } = layer;
  const indexIn = (of: Grid) => transformPoint(invert(compose(toSelected, of.indexToWorld)), point);
  const marked = labels ? labelReader(labels)(...indexIn(labels)) : 0;
  const label = marked > 0 ? nameOf(labelIn(layer, marked)) : '';
  const finest = atFinestLevel(grid);
  if (bounded(finest, () => 1)(...indexIn(finest)) !== 1) return { value: 'Outside', label };
  let mark = '';
  const values = grids.map((each) => {
    if (!isStreamed(each)) return nearestReader(each)(...indexIn(each));
    const [tiles = [], index] = [refinement?.tiles.get(each.pyramid), indexIn(atFinestLevel(each))];
    const tile = tileFinder(each.pyramid.source, tiles)(...eachAxis((i) => Math.max(0, index[i])));
    if (tile?.level !== 0) mark = '≈ ';
    return tile ? tileReader(each, tiles, 'nearest')(...index) : nearestReader(each)(...indexIn(each));
  });
  if (values.some(Number.isNaN)) return { value: 'No data', label };
  if (style !== 'rgb') return { value: `${mark}${formatNumber(values[0])} ${unit}`.trim(), label };
  return { value: `${mark}RGB ${values.map((linear) => Math.round(255 * linearToSrgb(linear))).join(' ')}`, label };
}

function placeOf({ grid, volume, lengthUnit = '' }: SelectedVolume, point: Vec3): string {
  const coordinates = point.map((x, axis) => {
    const rounded = roundTo(x, sliceStep(atFinestLevel(grid), axis) / 2);
    return volume.anatomical
      ? `${poleLetter(true, axis, x)} ${formatNumber(Math.abs(rounded))}`
      : `${'xyz'[axis]} ${formatNumber(rounded)}`;
  });
  return `${coordinates.join(', ')} ${lengthUnit}`.trim();
}

function layerCell(layer: SectionLayer, value: string): HTMLElement {
  const dot = el('i');
  dot.style.background = layer.style === 'grey' ? 'var(--muted)' : swatchOf(layer.entry);
  return el('div', { title: layer.name }, dot, el('span', {}, layer.name), el('b', {}, value));
}

/** A scene's only value stands in the line. Several have a cell each, in `cells`. */
export class Probe {
  private readonly value = el('b');
  private readonly label = el('span');
  private readonly place = el('span', 'hint');
  readonly line = el('output', 'section-readout', this.value, this.label, this.place);
  readonly cells = el('div', { className: 'section-values', role: 'group', ariaLabel: 'Values of the layers' });

  show(
    target: SelectedVolume,
    layers: readonly SectionLayer[],
    point: Vec3,
    hasSeveral: boolean,
    refinement?: Refinement,
  ): void {
    const probed = layers.map((layer) => probeLayer(layer, point, refinement));
    this.value.textContent = layers.length === 0 ? 'Nothing is shown' : hasSeveral ? '' : probed[0].value;
    this.label.textContent = probed.flatMap(({ label }) => label || []).join(', ');
    this.place.textContent = placeOf(target, point);
    this.cells.hidden = !hasSeveral || layers.length === 0;
    this.cells.replaceChildren(...(hasSeveral ? layers.map((layer, i) => layerCell(layer, probed[i].value)) : []));
  }
}
