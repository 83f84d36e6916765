import { InputError } from '../../base/errors.ts';
import { parseJson } from '../../base/json.ts';
import { decodeText } from '../../base/text.ts';
import type { InputFile } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import { baseName } from '../paths.ts';
import { paraViewPresets } from './paraview.ts';
import { fieldOf, type ImportedPreset } from './preset.ts';
import { slicerJsonPresets, slicerTextPreset } from './slicer.ts';

export type { ImportedPreset };

/** The transfer functions in a ParaView .json, or a Slicer .vp or .vp.json, told apart by content. Never none. */
export function readPresets(file: InputFile): Promise<ImportedPreset[]> {
  return naming(file.name, async () => {
    checkLimit('headerBytes', file.size);
    const text = decodeText(await file.read());
    const name = baseName(file.name).replace(/(\.vp)?(\.json)?$/i, '');
    if (/^[-+.\d]/.test(text.replace(/^[ \t]*(#|\/\/).*/gm, '').trimStart())) return [slicerTextPreset(text, name)];

    const json = parseJson(text);
    const properties = fieldOf(json, 'volumeProperties');
    const presets = Array.isArray(properties) ? slicerJsonPresets(properties, name) : paraViewPresets(json, name);
    if (presets.length === 0) throw new InputError('it holds no transfer function: no preset has RGBPoints');
    return presets;
  });
}
