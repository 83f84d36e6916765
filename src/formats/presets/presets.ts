import { InputError } from '../../base/errors.ts';
import { parseJson } from '../../base/json.ts';
import type { InputFile } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import { baseName } from '../paths.ts';
import { decodeAnyCodePage } from './code-pages.ts';
import { paraViewPresets } from './paraview.ts';
import { fieldOf, type ImportedPreset } from './preset.ts';
import { slicerJsonPresets, slicerTextPreset } from './slicer.ts';

export type { ImportedPreset };

/** The transfer functions in a ParaView .json, or a Slicer .vp or .vp.json, told apart by content. Never none. */
export function readPresets(file: InputFile): Promise<ImportedPreset[]> {
  return naming(file.name, async () => {
    checkLimit('headerBytes', file.size);
    const { text, codePage } = decodeAnyCodePage(await file.read());
    const name = baseName(file.name).replace(/(\.vp)?(\.json)?$/i, '');
    if (/^[-+.\d]/.test(text.replace(/^[ \t]*(#|\/\/).*/gm, '').trimStart())) return [slicerTextPreset(text, name)];

    const json = parseJson(text);
    const properties = fieldOf(json, 'volumeProperties');
    const presets = Array.isArray(properties) ? slicerJsonPresets(properties, name) : paraViewPresets(json, name);
    if (presets.length === 0) throw new InputError('it holds no transfer function: no preset has RGBPoints');
    const note = `The file is not in UTF-8, so its names were read as ${codePage}. If they look wrong, save it as UTF-8.`;
    return presets.map((preset) =>
      codePage && preset.name !== name && /[^ -~]/.test(preset.name) ? { ...preset, note } : preset,
    );
  });
}
