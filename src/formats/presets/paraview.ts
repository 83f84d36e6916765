// ParaView's colour-map presets, and the variant with OpacityPoints that VolView and vtk.js use.
import { InputError, quote } from '../../base/errors.ts';
import { COLOUR_SPACES } from './colour-spaces.ts';
import { colourRows, opacityRows } from './curves.ts';
import { fieldOf, nodesOf, type ImportedPreset } from './preset.ts';

/** None for a categorical map, which has colours but no values. */
function convert(entry: unknown, fallbackName: string): ImportedPreset[] {
  const named = fieldOf(entry, 'Name');
  const name = typeof named === 'string' && named.trim() ? named.trim() : fallbackName;
  const curve = (field: string, width: number, shaped?: boolean): ReturnType<typeof nodesOf> =>
    nodesOf(`${field} of ${quote(name, 60)}`, fieldOf(entry, field) ?? [], width, shaped);
  const colours = curve('RGBPoints', 3);
  if (colours.length === 0) return [];

  const given = fieldOf(entry, 'ColorSpace') ?? 'RGB';
  const space = typeof given === 'string' ? given.trim().toLowerCase() : JSON.stringify(given);
  const blend = COLOUR_SPACES.get(space === 'hsv' && fieldOf(entry, 'HSVWrap') ? 'wrapped' : space);
  if (!blend) throw new InputError(`the ColorSpace of ${quote(name, 60)}, ${quote(space, 40)}, is not known`);
  const shaped = curve('Points', 1, true);
  const opacities = shaped.length > 0 ? shaped : curve('OpacityPoints', 1);
  // A preset saved with its opacities keeps the values of the data that it was made for.
  const madeForData = opacities.length > 0 && colours.some(({ x }) => Math.abs(x) > 1);
  return [
    {
      name,
      absolute: Boolean(fieldOf(entry, 'AbsoluteRange') ?? madeForData),
      color: colourRows(colours, blend),
      ...(opacities.length > 0 && { opacity: opacityRows(opacities) }),
    },
  ];
}

export const paraViewPresets = (json: unknown, name: string): ImportedPreset[] =>
  (Array.isArray(json) ? json : [json]).flatMap((entry) => convert(entry, name));
