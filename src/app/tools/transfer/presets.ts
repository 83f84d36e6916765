import { NAMED_COLOUR_MAPS, spreadOver } from '../../../optics/named-colour-maps.ts';
import { toHex } from '../../../optics/srgb.ts';
import { colourAt, remapTransfer, type Transfer } from '../../../optics/transfer-function.ts';
import { presetTransfer, TRANSFER_PRESETS, type TransferPresetName } from '../../../optics/transfer-presets.ts';
import { windowOf } from '../../../optics/transfer-window.ts';
import { histogram, quantile } from '../../../volume/histogram.ts';
import { gridStatistics } from '../../../volume/statistics.ts';
import { el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { widened } from '../numbers.ts';
import { selectedVolumeOf, watch, type SelectedVolume } from '../selected-volume.ts';
import { reporting } from '../widgets.ts';
import { editTransfer, millimetreOf } from './editing.ts';
import { swatchButton } from './swatch-button.ts';
import './colour-maps.css';

/** From air to dense bone. */
const HOUNSFIELD: [number, number] = [-1000, 2000];

function fittedPreset(context: ToolContext, name: TransferPresetName, target: SelectedVolume): Transfer {
  const { min, max } = widened(gridStatistics(target.grid));
  const bright = quantile(histogram(target.grid, 1024), 0.995);
  const transfer = presetTransfer(name, [min, bright > min ? bright : max], millimetreOf(target));
  if (TRANSFER_PRESETS[name].modality !== 'CT' || target.unit === 'HU' || min < -500) return transfer;
  context.notify('These values are not Hounsfield units, so the preset was stretched over their range.');
  return remapTransfer(transfer, HOUNSFIELD, [min, max]);
}

const capitalised = (text: string) => text[0].toUpperCase() + text.slice(1);

/** Most formats do not name their modality, so a patient's scan that is not CT or an overlay is taken for MR. */
function modalityOf({ unit, volume, index }: SelectedVolume): string | undefined {
  return unit === 'HU' ? 'CT' : (volume.modality ?? (volume.anatomical && index === 0 ? 'MR' : undefined));
}

/**
 * Presets, colour maps, and saving and loading, around the editor. Only presets that suit the data go above it.
 * `onReplace` is called when the whole function is replaced.
 */
export function withPresets(context: ToolContext, editor: HTMLElement, onReplace: () => void): HTMLElement {
  const presetNames = Object.keys(TRANSFER_PRESETS) as TransferPresetName[];
  const presets = presetNames.map((name) => {
    const { title, transfer } = TRANSFER_PRESETS[name];
    const colours = transfer.color.map(([, ...colour]) => toHex(colour));
    const chip = swatchButton('preset', capitalised(title.replace(/^CT /, '')), colours, () => {
      editTransfer(context, (_, target) => fittedPreset(context, name, target));
      onReplace();
    });
    chip.title = title;
    return chip;
  });
  const maps = Object.entries(NAMED_COLOUR_MAPS).map(([name, color]) => {
    const colours = Array.from({ length: 17 }, (_, i) => toHex(colourAt({ color }, i / 16)));
    return swatchButton('colour-map', capitalised(name), colours, () =>
      editTransfer(context, (transfer) => ({ ...transfer, color: spreadOver(color, windowOf(transfer)) })),
    );
  });
  const files = () => import('./files.ts');
  const automatic = iconButton('wand', 'Choose from the histogram', () => {
    editTransfer(context, () => undefined);
    onReplace();
  });
  const load = iconButton(
    'folder',
    'Load a transfer function: Tyndall, ParaView or 3D Slicer',
    reporting(context, async () => {
      const [file] = await context.pickFiles('.json,.vp');
      if (file) await (await files()).openTransferFile(context, file);
    }),
  );
  const save = iconButton(
    'download',
    'Save the transfer function',
    reporting(context, async () => (await files()).saveTransferFile(context)),
  );

  const suited = el('div', { className: 'presets suited', role: 'group', ariaLabel: 'Presets' });
  const others = el('div', { className: 'presets', role: 'group', ariaLabel: 'Presets for other data' });
  watch(context, () => {
    const target = selectedVolumeOf(context);
    const modality = target && modalityOf(target);
    const suits = (i: number) => TRANSFER_PRESETS[presetNames[i]].modality === modality;
    if (presets.every((chip, i) => chip.parentElement === (suits(i) ? suited : others))) return;
    presets.forEach((chip, i) => (suits(i) ? suited : others).append(chip));
    suited.hidden = suited.childElementCount === 0;
  });

  let shown: unknown;
  watch(context, () => {
    const transfer = selectedVolumeOf(context)?.entry.transferFunction;
    if (transfer === shown) return;
    shown = transfer;
    // A preset stays marked while only its window and level change.
    const look = ({ color, opacity }: Transfer) =>
      String([color, opacity].map((rows) => rows.map(([, ...rest]) => rest)));
    presetNames.forEach((name, i) => {
      presets[i].ariaPressed = String(Boolean(transfer && look(transfer) === look(TRANSFER_PRESETS[name].transfer)));
    });
  });
  return el(
    'div',
    'stack transfer-column',
    suited,
    el(
      'div',
      'tool-row centred maps-row',
      el('div', { className: 'colour-maps', role: 'group', ariaLabel: 'Colour maps' }, ...maps),
      automatic,
      load,
      save,
    ),
    editor,
    el('div', 'tool-field other-presets', el('span', {}, 'Presets for other data'), others),
  );
}
