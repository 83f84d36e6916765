// Edits one ramp of a medium, as a row of the panel.
import type { ColourRow } from '../../../optics/transfer-function.ts';
import type { Ramp } from '../../../scene/medium.ts';
import { el } from '../../dom.ts';
import type { ItemOf, Row } from '../../panel/items.ts';
import { formatNumber, ticks, widened } from '../numbers.ts';
import { oncePerFrame } from '../widgets.ts';
import { drawColours, drawCurve, drawHistogram, drawMarks, histogramOver, type Scale } from './drawing.ts';
import './editor.css';
import { beginDrawing, Plot } from './plot.ts';
import { PointEditor, type PointSource } from './point-editor.ts';
import { COLOUR_RAMP_TRACK, LEVEL_RAMP_TRACK } from './ramp-tracks.ts';

/** Room above the greatest level, to drag a point into. */
const HEADROOM = 1.25;

export function rampEditor(item: () => ItemOf<'ramp'>): Row {
  const isColour = item().value[0].length > 2;
  // The item follows an edit only with the next frame, and a drag needs it at once.
  let rows = item().value;
  const source: PointSource<Ramp> = {
    read: () => rows,
    edit: (change, options) => item().set((rows = change(rows)), options?.transient),
    commit: () => item().set(rows),
  };

  // It grows only while no pointer is down, or it would run away from the point that is dragged.
  let top = 0;
  const scale: Scale = { heightOf: (level) => level / top, levelAt: (height) => height * top, marks: [] };
  const colours = el('canvas');
  const strip = el('div', { className: 'plot-strip', title: 'Click to add a colour point' }, colours);
  const redraw = oncePerFrame(draw);
  const plot = new Plot(redraw, ...(isColour ? [strip] : []));
  const lane = isColour ? { track: COLOUR_RAMP_TRACK, host: strip } : { track: LEVEL_RAMP_TRACK, host: plot.area };
  const points = new PointEditor(source, plot, [lane], scale, item().names);
  const look = isColour ? `of-colours ${item().grid ? '' : 'bare'}` : '';
  const element = el(
    'div',
    { className: `ramp-editor editor-page ${look}`, role: 'group' },
    plot.element,
    points.fields,
  );
  element.ariaLabel = item().label;

  function draw(): void {
    const { grid, range } = item();
    const values = [...range, ...rows.map(([value]) => value)];
    const painting = plot.begin(widened({ min: Math.min(...values), max: Math.max(...values) }));
    if (grid) drawHistogram(painting, plot.range, histogramOver(grid, plot.range));
    if (isColour) {
      const shown = COLOUR_RAMP_TRACK.points(rows).map(({ value, colour = [0, 0, 0] }): ColourRow => [
        value,
        ...colour,
      ]);
      drawColours(beginDrawing(colours), plot.range, { color: shown });
    } else {
      if (!plot.held) top = Math.max(top, HEADROOM * Math.max(...rows.map(([, level]) => level))) || 1;
      drawCurve(painting, plot.range, rows, scale);
      const levels = ticks({ min: 0, max: 0.88 * top }, 3).slice(1);
      drawMarks(
        painting,
        levels.map((level) => [scale.heightOf(level), formatNumber(level)]),
      );
    }
    points.draw();
  }

  let drawn: unknown[] = [];
  return {
    element,
    refresh() {
      const inputs = [item().value, item().grid];
      if (rows !== item().value || inputs.some((input, i) => input !== drawn[i])) redraw();
      [rows, drawn] = [item().value, inputs];
    },
  };
}
