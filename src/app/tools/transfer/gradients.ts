import { periodicYield } from '../../../base/yield.ts';
import { placement } from '../../../load/assets.ts';
import type { OpacityRow } from '../../../optics/transfer-function.ts';
import type { Grid } from '../../../volume/grid.ts';
import { sampleGradients, type GradientSamples } from '../../../volume/segmentation/joint-histogram.ts';
import { el } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import type { SelectedVolume } from '../selected-volume.ts';
import { checkBox } from '../widgets.ts';
import { editTransfer } from './editing.ts';

const measured = new WeakMap<Grid, { key: string; samples?: GradientSamples }>();

/** Undefined while they are being measured, between the page's events; `onReady` is called when that ends. */
export function gradientsOf({ grid, entry }: SelectedVolume, onReady: () => void): GradientSamples | undefined {
  const key = String(entry.transform?.scale);
  const known = measured.get(grid);
  if (known?.key === key) return known.samples;
  measured.set(grid, { key });
  void (async () => {
    const [task, yieldIfDue] = [sampleGradients(grid, placement(entry, grid)), periodicYield()];
    for (let step = task.next(); measured.get(grid)?.key === key; step = task.next()) {
      await yieldIfDue();
      if (!step.done) continue;
      measured.set(grid, { key, samples: step.value });
      return onReady();
    }
  })();
  return undefined;
}

export const waitingNote = (): HTMLElement => el('p', 'plot-note hint', 'Measuring gradients…');

/** Shells, boundaries and regions add to the opacity curve. This hides the curve without losing its points. */
export function curveSwitch(context: ToolContext): { element: HTMLElement; show(target: SelectedVolume): void } {
  let before: OpacityRow[] | undefined;
  const { element, show } = checkBox('Also show the opacity curve', (on) =>
    editTransfer(context, (transfer) => {
      if (!on) before = transfer.gradientOpacity;
      return { ...transfer, gradientOpacity: on ? before : [[0, 0]] };
    }),
  );
  return {
    element,
    show: ({ entry }) => show(!entry.transferFunction.gradientOpacity?.every(([, factor]) => factor === 0)),
  };
}
