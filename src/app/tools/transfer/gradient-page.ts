import type { OpacityRow } from '../../../optics/transfer-function.ts';
import { jointHistogram } from '../../../volume/segmentation/joint-histogram.ts';
import { button, el } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { roundTo, type Range } from '../numbers.ts';
import { drawCurve, drawHistogram, drawScale, LINEAR } from './drawing.ts';
import { editTransfer, transferSource, type EditorPage } from './editing.ts';
import { gradientsOf, waitingNote } from './gradients.ts';
import { Plot } from './plot.ts';
import { PointEditor } from './point-editor.ts';
import { GRADIENT_TRACK } from './tracks.ts';

const BINS = 100;

function countOver(gradients: Float32Array, range: Range) {
  const samples = { values: gradients, gradients, steepest: Infinity };
  return { ...range, counts: Float64Array.from(jointHistogram(samples, { ...range, steepest: Infinity }, BINS, 1)) };
}

/** A factor on opacity by gradient magnitude, over the histogram of those. */
export function gradientPage(context: ToolContext, redraw: () => void): EditorPage {
  const plot = new Plot(redraw);
  const lanes = [{ track: GRADIENT_TRACK, host: plot.area }];
  const points = new PointEditor(transferSource(context), plot, lanes, LINEAR, { value: 'Gradient', level: 'Factor' });
  const note = plot.area.appendChild(waitingNote());
  let steepest = 1;
  const use = (gradientOpacity?: OpacityRow[]) =>
    editTransfer(context, (transfer) => ({ ...transfer, gradientOpacity }));
  const edges = button('Edges only', () =>
    use([
      [0, 0],
      [roundTo(steepest / 3, steepest / 100), 1],
    ]),
  );
  const actions = el(
    'div',
    'tool-row',
    edges,
    button('Off', () => use()),
    ...plot.zoomButtons(() => points.selected?.value),
  );
  const hint = el(
    'p',
    'hint',
    'Scales opacity by how fast values change, so that uniform matter clears and its edges stay.',
  );
  let counted: { from: Float32Array; histogram: ReturnType<typeof countOver> } | undefined;

  return {
    element: el('div', 'editor-page', plot.element, el('div', 'stack', points.fields, actions, hint)),
    draw(target) {
      const samples = gradientsOf(target, redraw);
      note.hidden = Boolean(samples);
      edges.disabled = !samples;
      if (!samples) return;
      ({ steepest } = samples);
      const rows = target.entry.transferFunction.gradientOpacity ?? [[0, 1]];
      const painting = plot.begin({ min: 0, max: Math.max(steepest, ...rows.map(([gradient]) => gradient)) });
      const { min, max } = plot.range;
      if (counted?.from !== samples.gradients || counted.histogram.min !== min || counted.histogram.max !== max)
        counted = { from: samples.gradients, histogram: countOver(samples.gradients, plot.range) };
      drawHistogram(painting, plot.range, counted.histogram);
      drawCurve(painting, plot.range, rows, LINEAR);
      drawScale(painting, LINEAR);
      points.draw();
    },
    reset() {
      points.reset();
      plot.showAll();
    },
  };
}
