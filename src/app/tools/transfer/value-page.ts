import { el } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { drawColours, drawCurve, drawHistogram, drawScale, histogramOver, SQUARE_ROOT } from './drawing.ts';
import { wholeRange, type EditorPage } from './editing.ts';
import { Plot, startPainting } from './plot.ts';
import { PointEditor } from './point-editor.ts';
import { COLOUR_TRACK, OPACITY_TRACK } from './tracks.ts';
import { windowControls } from './window-bar.ts';

/** Opacity and colour by value, over the histogram. */
export function valuePage(context: ToolContext, redraw: () => void): EditorPage {
  const colours = el('canvas');
  const strip = el('div', { className: 'plot-strip', title: 'Click to add a colour point' }, colours);
  const plot = new Plot(redraw, strip);
  const lanes = [
    { track: OPACITY_TRACK, host: plot.area },
    { track: COLOUR_TRACK, host: strip },
  ];
  const points = new PointEditor(context, plot, lanes, SQUARE_ROOT, { value: 'Value', level: 'Opacity' });
  const window = windowControls(context, plot);
  plot.element.prepend(window.bar);
  const hint = el('p', 'hint');
  const windowRow = el('div', 'tool-row', ...window.fields, ...plot.zoomButtons(() => points.selected?.value));

  return {
    element: el('div', 'editor-page', plot.element, el('div', 'stack', points.fields, windowRow, hint)),
    draw(subject) {
      const transfer = subject.entry.transferFunction;
      const painting = plot.begin(wholeRange(subject));
      drawHistogram(painting, plot.range, histogramOver(subject.grid, plot.range));
      drawCurve(painting, plot.range, transfer.opacity, SQUARE_ROOT, transfer);
      drawScale(painting, SQUARE_ROOT);
      drawColours(startPainting(colours), plot.range, transfer);
      points.draw();
      window.draw();
      hint.textContent = transfer.gradientOpacity?.every(([, factor]) => factor === 0)
        ? 'This curve shows nothing: its gradient factor is 0.'
        : 'Click to add a point. Drag the top bar to shift them all.';
    },
    reset() {
      points.deselect();
      plot.showAll();
    },
  };
}
