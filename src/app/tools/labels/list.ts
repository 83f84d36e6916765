import { determinant } from '../../../base/affine.ts';
import { formatVolume } from '../../../base/units.ts';
import { fromHex, toHex } from '../../../optics/srgb.ts';
import { colourOfLabel, type Label } from '../../../scene/labels.ts';
import { button, el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { formatNumber, roundTo } from '../numbers.ts';
import { selectedVolumeOf, type SelectedVolume } from '../selected-volume.ts';
import { colourWell, slider, type Control } from '../widgets.ts';
import { changeLabel, countsOf, labelIn, labelsOf, nameOf } from './label-set.ts';

/** An atlas has thousands of labels. */
const ROWS_AT_ONCE = 50;

function sizeOf({ labels, volume, lengthUnit }: SelectedVolume, value: number): string {
  const voxels = countsOf(labels).get(value) ?? 0;
  if (!labels || !lengthUnit) return `${voxels.toLocaleString('en')} voxel${voxels === 1 ? '' : 's'}`;
  const size = voxels * Math.abs(determinant(labels.indexToWorld));
  return volume.anatomical ? `${formatNumber(size / 1000, 3)} ml` : formatVolume(size, lengthUnit, 3);
}

function labelRow(context: ToolContext, value: number, erase: (value: number) => void): Control<SelectedVolume> {
  const present = (): Label | undefined => {
    const target = selectedVolumeOf(context);
    return target && labelIn(target, value);
  };
  const colour = colourWell(`Colour of label ${value}`, (hex, options) =>
    changeLabel(context, value, { color: fromHex(hex) }, options),
  );
  const name = el('input', { type: 'text', className: 'grow', ariaLabel: `Name of label ${value}` });
  name.onchange = () => changeLabel(context, value, { name: name.value.trim() });
  const eye = iconButton('eye', `Show label ${value}`, () =>
    changeLabel(context, value, { visible: !present()?.visible }),
  );
  const opacity = slider(`Opacity of label ${value}`, (root, options) =>
    changeLabel(context, value, { opacity: roundTo(root ** 2, 1e-4) }, options),
  );
  const tint = button('Tint', () =>
    changeLabel(
      context,
      value,
      present()?.style === 'tint' ? { style: 'solid', opacity: 0.5 } : { style: 'tint', opacity: 1 },
    ),
  );
  tint.title = 'Recolour what the transfer function shows, instead of filling the voxels';
  const size = el('span', 'hint');
  const element = el(
    'div',
    'label-row',
    el(
      'div',
      'tool-row centred',
      colour.element,
      name,
      eye,
      iconButton('trash', `Erase label ${value}`, () => erase(value)),
    ),
    el('div', 'tool-row centred', opacity.element, size, tint),
  );
  return {
    element,
    show(target) {
      const label = labelIn(target, value);
      colour.show(toHex(colourOfLabel(label)));
      name.placeholder = nameOf(label);
      if (document.activeElement !== name) name.value = label.name;
      eye.ariaPressed = String(label.visible);
      tint.ariaPressed = String(label.style === 'tint');
      element.classList.toggle('unseen', !label.visible);
      opacity.show({ min: 0, max: 1, step: 0.01, value: Math.sqrt(label.opacity) });
      size.textContent = sizeOf(target, value);
    },
  };
}

/** A row for each label, with its name, colour, opacity and visibility. */
export function labelList(context: ToolContext, erase: (value: number) => void): Control<SelectedVolume> {
  let rows = new Map<number, Control<SelectedVolume>>();
  let most = ROWS_AT_ONCE;
  const list = el('div', 'stack');
  const more = button('Show more', () => {
    const target = selectedVolumeOf(context);
    most *= 2;
    if (target) show(target);
  });
  const show = (target: SelectedVolume) => {
    const labels = labelsOf(target);
    const values = labels.slice(0, most).map(({ value }) => value);
    if (String(values) !== String([...rows.keys()])) {
      rows = new Map(values.map((value) => [value, rows.get(value) ?? labelRow(context, value, erase)]));
      list.replaceChildren(...[...rows.values()].map(({ element }) => element));
    }
    for (const row of rows.values()) row.show(target);
    more.hidden = labels.length <= most;
  };
  return { element: el('div', 'label-list stack', list, more), show };
}
