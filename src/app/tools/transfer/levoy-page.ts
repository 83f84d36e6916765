import { diagonalOf } from '../../../load/automatic/point-cloud.ts';
import { toHex } from '../../../optics/srgb.ts';
import type { OpacityRow } from '../../../optics/transfer-function.ts';
import { clusterMeans } from '../../../volume/segmentation/k-means.ts';
import { gridStatistics } from '../../../volume/statistics.ts';
import { el } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { roundTo } from '../numbers.ts';
import { selectedVolumeOf, type SelectedVolume } from '../selected-volume.ts';
import { numberField, tabs } from '../widgets.ts';
import { drawCurve, drawHistogram, drawScale, histogramOver, SQUARE_ROOT } from './drawing.ts';
import { editTransfer, transferSource, wholeRange, type EditorPage } from './editing.ts';
import { curveSwitch, gradientsOf } from './gradients.ts';
import { Plot, type CanvasContext } from './plot.ts';
import { PointEditor } from './point-editor.ts';
import { shellTrack, TISSUE_TRACK, type Track } from './tracks.ts';

const SHELL_VOXELS = 3;
const TISSUE_OPACITIES = [0, 0.1, 0.8];

function shellThickness(target: SelectedVolume | undefined): number {
  const voxel = target ? diagonalOf(target.entry, target) / (Math.hypot(...gridStatistics(target.grid).size) || 1) : 1;
  return Number((SHELL_VOXELS * voxel).toPrecision(2));
}

function trackPage(context: ToolContext, redraw: () => void, track: Track, hint: string, ...more: HTMLElement[]) {
  const plot = new Plot(redraw);
  const lanes = [{ track, host: plot.area }];
  const points = new PointEditor(transferSource(context), plot, lanes, SQUARE_ROOT, {
    value: 'Value',
    level: 'Opacity',
  });
  const curve = curveSwitch(context);
  curve.element.classList.add('grow');
  const row = el('div', 'tool-row', curve.element, ...plot.zoomButtons(() => points.selected?.value));
  const controls = el('div', 'stack', points.fields, ...more, row, el('p', 'hint', hint));
  return {
    plot,
    element: el('div', 'editor-page', plot.element, controls),
    draw(target: SelectedVolume, drawTrack: (painting: CanvasContext) => void) {
      const painting = plot.begin(wholeRange(target));
      drawHistogram(painting, plot.range, histogramOver(target.grid, plot.range));
      drawTrack(painting);
      drawScale(painting, SQUARE_ROOT);
      points.draw();
      curve.show(target);
    },
    reset() {
      points.reset();
      plot.showAll();
    },
  };
}

function shellPage(context: ToolContext, redraw: () => void): EditorPage {
  const track = shellTrack(() => shellThickness(selectedVolumeOf(context)));
  const hint = 'Click to add a shell: a surface at one value, equally thick however steep the data is.';
  const page = trackPage(context, redraw, track, hint);
  return {
    ...page,
    draw: (target) =>
      page.draw(target, ({ context2d, height }) => {
        for (const { value, level = 0, colour } of track.points(target.entry.transferFunction)) {
          context2d.fillStyle = toHex(colour ?? [1, 1, 1]);
          context2d.fillRect(page.plot.pixelOf(value) - 1.5, height, 3, -height * SQUARE_ROOT.heightOf(level));
        }
      }),
  };
}

function boundaryPage(context: ToolContext, redraw: () => void): EditorPage {
  let steepest = 1;
  // A boundary needs two tissues, so the first click brings the ones that the histogram suggests.
  const track: Track = {
    ...TISSUE_TRACK,
    add(transfer, value, level) {
      const target = selectedVolumeOf(context);
      if (transfer.boundaries || !target) return TISSUE_TRACK.add(transfer, value, level);
      const { min, max } = wholeRange(target);
      const means = clusterMeans(target.grid, TISSUE_OPACITIES.length);
      const tissues = means.map((mean, i): OpacityRow => [roundTo(mean, (max - min) / 1000), TISSUE_OPACITIES[i]]);
      return TISSUE_TRACK.add(
        { ...transfer, boundaries: { tissues, gradient: Number((steepest / 2).toPrecision(2)) } },
        value,
        level,
      );
    },
  };
  const full = numberField('Full opacity at gradient', (gradient) =>
    editTransfer(context, (transfer) => ({
      ...transfer,
      boundaries: transfer.boundaries && { ...transfer.boundaries, gradient },
    })),
  );
  const hint = 'Click to mark the value of a tissue. Opacity grows with the gradient where tissues meet.';
  const page = trackPage(context, redraw, track, hint, full.element);
  return {
    ...page,
    draw(target) {
      const transfer = target.entry.transferFunction;
      const tissues = transfer.boundaries?.tissues;
      steepest = gradientsOf(target, redraw)?.steepest ?? steepest;
      full.show(transfer.boundaries?.gradient);
      const rows = tissues && [[tissues[0][0], 0], ...tissues, [tissues[tissues.length - 1][0], 0]];
      page.draw(target, (painting) => rows && drawCurve(painting, page.plot.range, rows, SQUARE_ROOT, transfer));
    },
  };
}

/** Levoy's two opacity functions. */
export function levoyPage(context: ToolContext, redraw: () => void): EditorPage {
  const pages = { shells: shellPage(context, redraw), boundaries: boundaryPage(context, redraw) };
  let shown: keyof typeof pages = 'shells';
  const choice = tabs({ shells: 'Isovalue shells', boundaries: 'Region boundaries' }, (key) => {
    shown = key;
    redraw();
  });
  return {
    element: el('div', 'stack', choice.element, pages.shells.element, pages.boundaries.element),
    draw(target) {
      choice.show(shown);
      for (const page of Object.values(pages)) page.element.hidden = page !== pages[shown];
      pages[shown].draw(target);
    },
    reset: () => Object.values(pages).forEach((page) => page.reset()),
  };
}
