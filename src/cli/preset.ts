// --preset: a file's transfer function for the first volume, fitted to it as the page does.
import { InputError, quote } from '../base/errors.ts';
import { widened } from '../base/ranges.ts';
import { suggestion } from '../base/suggest.ts';
import type { LoadedScene } from '../load/assets.ts';
import { millimetreOf } from '../load/preset-scale.ts';
import { applyPreset, readTransferFile, withShading, type FilePreset } from '../load/transfer-file.ts';
import { openFile } from '../node/disk.ts';
import type { Path } from '../scene/lookup.ts';
import { gridStatistics } from '../volume/statistics.ts';
import type { FieldEdit } from './field-edits.ts';

const MOST_NAMES_SHOWN = 50;

export async function readPreset(path: string, name?: string): Promise<FilePreset> {
  const presets = await readTransferFile(await openFile(path));
  if (name === undefined && presets.length === 1) return presets[0];
  const names = presets.map((preset) => preset.name);
  const named =
    presets.find((preset) => preset.name === name) ??
    presets.find((preset) => preset.name.toLowerCase() === name?.toLowerCase());
  if (named) return named;
  const listing = [
    ...names.slice(0, MOST_NAMES_SHOWN).map((each) => quote(each)),
    ...(names.length > MOST_NAMES_SHOWN ? ['…'] : []),
  ].join(', ');
  if (name === undefined)
    throw new InputError(`${quote(path)} holds ${names.length} presets, so choose with --preset-name: ${listing}`);
  throw new InputError(
    `${quote(path)} has no preset ${quote(name)}${suggestion(name, names) || `; it has ${listing}`}`,
  );
}

export function presetEdits(preset: FilePreset, { scene, assets }: LoadedScene): FieldEdit[] {
  const [entry, asset] = [scene.volumes.at(0), assets.volumes.at(0)];
  if (!entry || !asset) throw new InputError('--preset needs a scene that has a volume');
  const range = widened(gridStatistics(asset.grid));
  const transfer = applyPreset(preset, entry.transferFunction, range, millimetreOf({ ...asset, entry }));
  const edit = (path: Path, value: unknown) => ({ flag: '--preset', path, text: JSON.stringify(value) });
  const render = preset.shading && withShading(scene.render, preset.shading);
  return [
    edit(['volumes', 0, 'transferFunction'], transfer),
    ...(render
      ? [
          edit(['render', 'shading'], render.shading),
          edit(['render', 'visualization', 'material'], render.visualization.material),
        ]
      : []),
  ];
}
