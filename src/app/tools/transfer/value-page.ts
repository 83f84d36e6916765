import { el } from '../../dom.ts';
import type { EditOptions, ToolContext } from '../../tool-context.ts';
import { roundTo } from '../numbers.ts';
import { numberBox, slider } from '../widgets.ts';
import { ACCENT, drawColours, drawCurve, drawHistogram, drawScale, histogramOver, SQUARE_ROOT } from './drawing.ts';
import { transferSource, wholeRange, type EditorPage } from './editing.ts';
import { isovalueOf } from './isovalue.ts';
import { Plot, beginDrawing } from './plot.ts';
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
  const points = new PointEditor(transferSource(context), plot, lanes, SQUARE_ROOT, {
    value: 'Value',
    level: 'Opacity',
  });
  const window = windowControls(context, plot);
  plot.element.prepend(window.bar);
  const hint = el('p', 'hint');
  const setIsovalue = (value: number, options?: EditOptions) =>
    void context.set(['render', 'visualization', 'isovalue'], value, options);
  const isovalue = slider('Isovalue', (value, options) => setIsovalue(roundTo(value, plot.resolution), options));
  const exact = numberBox('Isovalue', setIsovalue, 'short');
  const isovalueRow = el('div', 'tool-row centred', el('span', 'hint', 'Isovalue'), isovalue.element, exact.element);
  const windowRow = el('div', 'tool-row', ...window.fields, ...plot.zoomButtons(() => points.selected?.value));

  return {
    element: el('div', 'editor-page', plot.element, el('div', 'stack', isovalueRow, points.fields, windowRow, hint)),
    draw(target) {
      const transfer = target.entry.transferFunction;
      const painting = plot.begin(wholeRange(target));
      drawHistogram(painting, plot.range, histogramOver(target.grid, plot.range));
      drawCurve(painting, plot.range, transfer.opacity, SQUARE_ROOT, transfer);
      drawScale(painting, SQUARE_ROOT);
      const value = isovalueOf(target, context.loaded.scene);
      isovalueRow.hidden = value === undefined;
      if (value !== undefined) {
        painting.context2d.fillStyle = ACCENT;
        painting.context2d.fillRect(plot.pixelOf(value) - 1, 0, 2, painting.height);
        isovalue.show({ ...plot.range, value });
        exact.show(value);
      }
      drawColours(beginDrawing(colours), plot.range, transfer);
      points.draw();
      window.draw();
      hint.textContent = transfer.gradientOpacity?.every(([, factor]) => factor === 0)
        ? 'This curve shows nothing: its gradient factor is 0.'
        : 'Click to add a point. The top bar shifts them all.';
    },
    reset() {
      points.reset();
      plot.showAll();
    },
  };
}
