import type { Vec3 } from '../../../base/vector.ts';
import type { Grid } from '../../../volume/grid.ts';
import { button, el, iconButton } from '../../dom.ts';
import type { PicturePoint, ToolContext } from '../../tool-context.ts';
import { clamp } from '../numbers.ts';
import { rayThrough, sizeOf } from '../projection.ts';
import type { Seeding } from '../seeds.ts';
import { selectedVolumeOf, usualRange, watch, type SelectedVolume } from '../selected-volume.ts';
import { captioned, checkBox, numberField, reporting, type Control } from '../widgets.ts';
import { guardUnsavedLabels, loadLabels, saveLabels } from './files.ts';
import { changeLabel, labelsOf, nameOf } from './label-set.ts';
import './labels.css';
import { labelList } from './list.ts';
import { seedAlong } from './seed-in-picture.ts';
import { Segmenter } from './segmenter.ts';

const MAX_CLUSTERS = 16;
/** Of the values that most voxels have. */
const FIRST_TOLERANCE = 0.15;

function growControls(
  context: ToolContext,
  seeding: Seeding,
  segmenter: Segmenter,
): Control<SelectedVolume> & { stop(): void } {
  const settings = { tolerance: 0, overwrite: false };
  let scan: Grid | undefined;
  let stopClicks: (() => void) | undefined;

  const regrow = reporting(context, () => segmenter.regrow({ ...settings }));
  const tolerance = numberField('Tolerance ±', (typed) => {
    settings.tolerance = Math.abs(typed);
    tolerance.show(settings.tolerance);
    regrow();
  });
  const overwrite = checkBox('Paint over other labels', (checked) => (settings.overwrite = checked));
  const into = el('select');
  const place = reporting(context, (seed: Vec3) =>
    segmenter.grow(seed, { ...settings }, Number(into.value) || undefined),
  );

  const onClick = (point: PicturePoint) => {
    const [target, { scene }] = [selectedVolumeOf(context), context.loaded];
    const seed = target && seedAlong(rayThrough(scene.camera, sizeOf(context.overlay), point), target, scene);
    if (!seed) return context.notify('There is nothing at that point. Click on a structure.');
    seeding.moveCursor?.(seed);
    place(seed);
  };
  const stop = () => {
    const stopping = stopClicks;
    stopClicks = seeding.place = undefined;
    grow.ariaPressed = 'false';
    stopping?.();
  };
  const toggle = () => {
    if (stopClicks) return stop();
    stopClicks = context.onPictureClick('Click a structure, here or in a section', onClick, stop);
    seeding.place = place;
    grow.ariaPressed = 'true';
  };
  const grow = button('Grow from a click', toggle, { icon: 'seed' });

  return {
    stop,
    element: el(
      'div',
      'stack',
      el('div', 'tool-row', grow),
      el('div', 'tool-row', tolerance.element, captioned('Into', into)),
      overwrite.element,
    ),
    show(target) {
      if (target.grid !== scan) {
        const { min, max } = usualRange(target.grid);
        settings.tolerance = Number((FIRST_TOLERANCE * (max - min)).toPrecision(1));
        tolerance.show(settings.tolerance);
        if (scan) stop();
        segmenter.release();
        scan = target.grid;
      }
      const chosen = into.value;
      const options = labelsOf(target).map((label) => new Option(nameOf(label), String(label.value)));
      into.replaceChildren(new Option('A new label', ''), ...options);
      if (options.some(({ value }) => value === chosen)) into.value = chosen;
    },
  };
}

function clusterControls(context: ToolContext, segmenter: Segmenter): HTMLElement {
  let count = 3;
  const field = numberField('Clusters', (typed) => field.show((count = clamp(Math.round(typed), 2, MAX_CLUSTERS))));
  field.show(count);
  const run = button(
    'Run k-means',
    reporting(context, () => segmenter.cluster(count)),
  );
  run.title = 'Replaces all labels with clusters of similar values';
  return el('div', 'tool-row halves', field.element, run);
}

export function mountLabelPanel(
  context: ToolContext,
  seeding: Seeding,
  section: HTMLDetailsElement,
  body: HTMLElement,
): void {
  const segmenter = new Segmenter(context);
  const growing = growControls(context, seeding, segmenter);
  const list = labelList(
    context,
    reporting(context, (value: number) => segmenter.erase(value)),
  );
  const rest = checkBox('Show what has no label', (shown) =>
    changeLabel(context, 0, shown ? undefined : { visible: false }),
  );
  const rim = checkBox(
    'Colour the rim of each label',
    (on) => void context.set(['volumes', context.selected, 'labels', 'rim'], on),
  );
  const undo = iconButton('undo', 'Undo the last change', () => context.undo());
  const removeAll = iconButton(
    'trash',
    'Remove all labels',
    () => void context.set(['volumes', context.selected, 'labels'], undefined),
  );
  const saves = el(
    'div',
    'tool-row',
    button(
      'NRRD',
      reporting(context, () => saveLabels(context, 'nrrd')),
      { icon: 'download' },
    ),
    button(
      'NIfTI',
      reporting(context, () => saveLabels(context, 'nii.gz')),
      { icon: 'download' },
    ),
    undo,
    removeAll,
  );
  const labelled = el('div', 'stack', list.element, rest.element, rim.element, saves);
  const load = el(
    'div',
    'tool-row',
    button(
      'Load a label volume',
      reporting(context, () => loadLabels(context)),
      { icon: 'folder' },
    ),
  );
  body.append(el('div', 'segmentation stack', growing.element, clusterControls(context, segmenter), load, labelled));

  guardUnsavedLabels(context);
  section.addEventListener('toggle', () => {
    if (section.open) return;
    growing.stop();
    segmenter.release();
  });
  let shown: unknown[] = [];
  watch(context, () => {
    const target = selectedVolumeOf(context);
    if (section.hidden) growing.stop();
    const inputs = [target?.grid, target?.labels, target?.entry.labels];
    if (!target || inputs.every((input, i) => input === shown[i])) return;
    shown = inputs;
    growing.show(target);
    list.show(target);
    rim.show(target.entry.labels?.rim ?? false);
    labelled.hidden = !target.labels;
    rest.show(target.entry.labels?.items.find(({ value }) => value === 0)?.visible ?? true);
  });
}
