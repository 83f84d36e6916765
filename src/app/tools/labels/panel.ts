import { button, el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { clamp } from '../numbers.ts';
import type { SectionLink } from '../section-link.ts';
import { selectedVolumeOf, watch } from '../selected-volume.ts';
import { checkBox, numberField, reporting } from '../widgets.ts';
import { DrawingTools } from './drawing-tools.ts';
import { guardUnsavedLabels, loadLabels, saveLabels } from './files.ts';
import { changeLabel } from './label-set.ts';
import './labels.css';
import { labelList } from './list.ts';
import { Segmenter } from './segmenter.ts';

const MAX_CLUSTERS = 16;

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
  link: SectionLink,
  section: HTMLDetailsElement,
  body: HTMLElement,
): void {
  const segmenter = new Segmenter(context);
  let drawing: DrawingTools | undefined;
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
  const content = el('div', 'segmentation stack', clusterControls(context, segmenter), load, labelled);
  body.append(content);

  guardUnsavedLabels(context);
  section.addEventListener('toggle', () => {
    if (section.open) return;
    drawing?.stop();
    segmenter.release();
  });
  let shown: unknown[] = [];
  watch(context, () => {
    const target = selectedVolumeOf(context);
    if (section.hidden) drawing?.stop();
    const inputs = [target?.grid, target?.labels, target?.entry.labels];
    if (!target || inputs.every((input, i) => input === shown[i])) return;
    shown = inputs;
    if (!drawing) content.prepend((drawing = new DrawingTools(context, link, segmenter, target)).element);
    drawing.show(target);
    list.show(target);
    rim.show(target.entry.labels?.rim ?? false);
    labelled.hidden = !target.labels;
    rest.show(target.entry.labels?.items.find(({ value }) => value === 0)?.visible ?? true);
  });
}
