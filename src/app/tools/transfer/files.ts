import { InputError } from '../../../base/errors.ts';
import { fileFromBlob } from '../../../formats/format.ts';
import {
  applyPreset,
  encodeTransferFile,
  readTransferFile,
  withShading,
  type FilePreset,
} from '../../../load/transfer-file.ts';
import { toHex } from '../../../optics/srgb.ts';
import { colourAt } from '../../../optics/transfer-function.ts';
import { gridStatistics } from '../../../volume/statistics.ts';
import { el } from '../../dom.ts';
import { showDialog } from '../../shell/dialog.ts';
import type { ToolContext } from '../../tool-context.ts';
import { valueIn, widened } from '../numbers.ts';
import { selectedVolumeOf } from '../selected-volume.ts';
import { editTransfer, millimetreOf } from './editing.ts';
import { swatchButton } from './swatch-button.ts';

const SWATCH_COLOURS = 24;

export function saveTransferFile(context: ToolContext): void {
  const target = selectedVolumeOf(context);
  if (target) context.download(`${target.stem}.transfer.json`, encodeTransferFile(target.entry.transferFunction));
}

function swatchOf(preset: FilePreset): string[] {
  const range = { min: preset.color[0][0], max: preset.color[preset.color.length - 1][0] };
  return Array.from({ length: SWATCH_COLOURS }, (_, i) =>
    toHex(colourAt(preset, valueIn(range, i / (SWATCH_COLOURS - 1)))),
  );
}

function choose(title: string, presets: readonly FilePreset[], use: (preset: FilePreset) => void): void {
  const chips = presets.map((preset) =>
    swatchButton('preset', preset.name, swatchOf(preset), () => {
      use(preset);
      dialog.close();
    }),
  );
  const search = el('input', {
    type: 'text',
    placeholder: `Search ${presets.length} presets`,
    ariaLabel: 'Search',
  });
  search.oninput = () =>
    presets.forEach(
      ({ name }, i) => (chips[i].hidden = !name.toLowerCase().includes(search.value.trim().toLowerCase())),
    );
  const dialog = showDialog(title, 'preset-chooser', el('div', 'stack', search, el('div', 'presets', ...chips)));
}

function adopt(context: ToolContext, preset: FilePreset): void {
  const { shading } = preset;
  editTransfer(
    context,
    (present, target) => applyPreset(preset, present, widened(gridStatistics(target.grid)), millimetreOf(target)),
    { transient: Boolean(shading) },
  );
  if (shading) void context.set(['render'], withShading(context.loaded.scene.render, shading));
}

export async function openTransferFile(context: ToolContext, file: File): Promise<void> {
  if (!selectedVolumeOf(context)) throw new InputError('open a volume before its transfer function');
  const presets = await readTransferFile(fileFromBlob({ name: file.name, blob: file }));
  const note = presets.find((preset) => preset.note)?.note;
  if (note) context.notify(note);
  const use = (preset: FilePreset) => adopt(context, preset);
  if (presets.length === 1) use(presets[0]);
  else choose(file.name, presets, use);
}
