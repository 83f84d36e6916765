import type { LoadedScene } from '../../load/assets.ts';
import { isClassified } from '../../scene/scene.ts';
import { el } from '../dom.ts';
import { notify } from '../shell/notices.ts';
import type { Store } from '../state/store.ts';
import { roundTo, type Range } from '../tools/numbers.ts';
import { numberBox } from '../tools/widgets.ts';
import { rangeOf, withRange } from './edits.ts';

/** To the digits that matter beside its width. */
export const roundedEnds = ({ min, max }: Range): number[] => [min, max].map((end) => roundTo(end, (max - min) / 1000));

/** The ends of the selected layer's range. */
export class RangeBoxes {
  private readonly from = numberBox('Range from', (min) => this.set({ min }));
  private readonly to = numberBox('Range to', (max) => this.set({ max }));
  readonly element = el('div', 'layer-range-boxes', this.from.element, this.to.element);

  constructor(private readonly store: Store) {
    this.element.dataset.hint = "The values at which the layer's transfer function begins and ends";
  }

  show({ scene }: LoadedScene, index: number): void {
    const [min, max] = roundedEnds(rangeOf(scene, index));
    this.element.hidden = !isClassified(scene, scene.volumes[index]);
    this.from.show(min);
    this.to.show(max);
  }

  private set(end: { min: number } | { max: number }): void {
    const { state, selected } = this.store;
    if (!state) return;
    const range = { ...rangeOf(state.loaded.scene, selected), ...end };
    if (range.min < range.max) void this.store.set([], withRange(state.loaded.scene, selected, range));
    else notify('A range must end above where it begins.');
  }
}
