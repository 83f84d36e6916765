import { boxSize } from '../../../base/vector.ts';
import { drawFigure } from '../../../figure/draw.ts';
import { encodePng } from '../../../formats/images/png.ts';
import { MAX_IMAGE_SIDE } from '../../../scene/render-settings.ts';
import { el, labelled, select } from '../../dom.ts';
import { form, showDialog } from '../../shell/dialog.ts';
import type { ToolContext } from '../../tool-context.ts';
import { marksInSection } from '../measure/marks.ts';
import { measurementsInSections } from '../measure/results.ts';
import { clamp } from '../numbers.ts';
import type { Size } from '../projection.ts';
import { runInSlices } from '../run-in-slices.ts';
import { selectedVolumeOf } from '../selected-volume.ts';
import { reporting } from '../widgets.ts';
import { sectionFigure, sectionImage } from './figure.ts';
import { sectionLayers } from './layers.ts';
import { pixelOn, type Orientation } from './layout.ts';
import type { SectionState } from './state.ts';
import { tilesForImage } from './tiles.ts';

const FIRST_SIDE = 1600;
/** Of a very flat volume, the image still has room for its scale bar. */
const GREATEST_ASPECT = 4;

interface Request extends Size {
  readonly orientation: Orientation;
  readonly hasScaleBar: boolean;
  readonly hasLetters: boolean;
  readonly hasMeasurements: boolean;
}

async function saveSection(context: ToolContext, state: SectionState, request: Request): Promise<void> {
  const { orientation, width, height } = request;
  const target = selectedVolumeOf(context);
  if (!target) return;
  const plane = state.planeInFile(orientation, { width, height });
  const measurements = request.hasMeasurements ? measurementsInSections(context) : [];
  const marks = marksInSection(measurements, state.slabOf(orientation), (point) => pixelOn(plane, point));
  const slice = 1 - state.sliceRange(orientation.across).min;
  const task = context.task('Drawing the section');
  try {
    const layers = sectionLayers(context);
    const loading = { signal: task.signal, onProgress: (fraction: number) => task.progress(fraction) };
    const tiles = await tilesForImage(context.loaded, layers, plane, loading);
    const image = await runInSlices(sectionImage(layers, plane, tiles), task);
    if (!image) return;
    await drawFigure(image, sectionFigure(target, orientation, plane, { ...request, marks }));
    context.download(`${target.stem}-${orientation.name.toLowerCase()}-${slice}.png`, encodePng(image));
  } finally {
    task.done();
  }
}

export function showSectionExport(context: ToolContext, state: SectionState, orientations: readonly Orientation[]) {
  const side = () => el('input', { type: 'number', min: '1', max: `${MAX_IMAGE_SIDE}`, required: true });
  const [width, height] = [side(), side()];
  const menu = select(
    orientations.map(({ name }) => [name, name]),
    () => fitSides(Math.max(width.valueAsNumber, height.valueAsNumber) || FIRST_SIDE),
  );
  const fitSides = (longer: number) => {
    const [{ right, up }, size] = [orientations[menu.selectedIndex], boxSize(state.bounds)];
    const aspect = clamp(size[right[0]] / size[up[0]], 1 / GREATEST_ASPECT, GREATEST_ASPECT);
    width.valueAsNumber = Math.ceil(longer * Math.min(1, aspect));
    height.valueAsNumber = Math.ceil(longer / Math.max(1, aspect));
  };
  fitSides(FIRST_SIDE);
  const [scaleBar, letters, measurements] = [1, 2, 3].map(() => el('input', { type: 'checkbox', checked: true }));
  const save = reporting(context, () => {
    dialog.close();
    return saveSection(context, state, {
      orientation: orientations[menu.selectedIndex],
      width: width.valueAsNumber,
      height: height.valueAsNumber,
      hasScaleBar: scaleBar.checked,
      hasLetters: letters.checked,
      hasMeasurements: measurements.checked,
    });
  });
  const fields = form(
    'Save PNG',
    save,
    el('div', 'row', labelled('Section', menu), labelled('Width', width), labelled('Height', height)),
    el('label', 'row', scaleBar, 'Scale bar'),
    el('label', 'row', letters, 'Letters for the directions'),
    measurementsInSections(context).length > 0 && el('label', 'row', measurements, 'Measurements'),
  );
  const dialog = showDialog('Export a section', 'question', fields);
}
