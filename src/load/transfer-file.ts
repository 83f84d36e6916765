// Transfer functions as files: Tyndall's own, and those of other programs.
import * as z from 'zod';
import { InputError, quote } from '../base/errors.ts';
import { parseJson } from '../base/json.ts';
import { clamp } from '../base/numbers.ts';
import { widened, type Range } from '../base/ranges.ts';
import { decodeText } from '../base/text.ts';
import type { InputFile } from '../formats/format.ts';
import { checkLimit } from '../formats/limits.ts';
import { naming } from '../formats/naming.ts';
import type { Shading } from '../formats/presets/preset.ts';
import { readPresets, type ImportedPreset } from '../formats/presets/presets.ts';
import { remapTransfer, type Transfer } from '../optics/transfer-function.ts';
import { windowOf } from '../optics/transfer-window.ts';
import { valueAt } from '../scene/lookup.ts';
import type { RenderSettings } from '../scene/render-settings.ts';
import { transferFunctionSchema, type TransferFunction } from '../scene/transfer-function.ts';

const FORMAT = 'tyndall-transfer-function';
const VERSION = 1;

export type FilePreset = ImportedPreset & Partial<Transfer>;

/** With a row on each line. */
export const encodeTransferFile = (transferFunction: TransferFunction): string =>
  `${JSON.stringify({ format: FORMAT, version: VERSION, transferFunction }, undefined, 2)}\n`.replace(
    /\[[^[\]{}]*\]/g,
    (row) => row.replace(/\s+/g, '').replaceAll(',', ', '),
  );

function ownTransfer(json: unknown): TransferFunction {
  const version = valueAt(json, ['version']);
  if (typeof version === 'number' && version > VERSION)
    throw new InputError(`it has version ${version}, and this Tyndall reads up to ${VERSION}: update it`);
  const result = z.object({ version: z.literal(VERSION), transferFunction: transferFunctionSchema }).safeParse(json);
  if (result.success) return result.data.transferFunction;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`${quote(z.core.toDotPath(path))} is not valid: ${message}`);
}

/** Never none. */
export async function readTransferFile(file: InputFile): Promise<FilePreset[]> {
  const own = await naming(file.name, async () => {
    checkLimit('headerBytes', file.size);
    const text = decodeText(await file.read());
    const json = text.includes(FORMAT) ? parseJson(text) : undefined;
    return valueAt(json, ['format']) === FORMAT ? ownTransfer(json) : undefined;
  });
  return own ? [{ ...own, name: file.name, absolute: true }] : readPresets(file);
}

/** A colour map alone keeps the present opacity. What is not in the data's units is stretched to fit. */
export function applyPreset(
  preset: FilePreset,
  present: TransferFunction,
  data: Range,
  unitDistance: number,
): Transfer {
  const { name, absolute, shading, note, color, opacity, ...rest } = preset;
  const values = [...color, ...(opacity ?? [])].map(([value]) => value);
  const { min, max } = widened({ min: Math.min(...values), max: Math.max(...values) });
  const given = { ...rest, color, opacity: opacity ?? [], unitDistance: rest.unitDistance ?? unitDistance };
  const fitted = absolute
    ? given
    : remapTransfer(given, [min, max], opacity ? [data.min, data.max] : windowOf(present));
  return opacity ? fitted : { ...present, color: fitted.color };
}

export function withShading(render: RenderSettings, { enabled, specularPower, ...fractions }: Shading): RenderSettings {
  const [ambient, diffuse, specular] = [fractions.ambient, fractions.diffuse, fractions.specular].map((x) =>
    clamp(x, 0, 1),
  );
  const { visualization } = render;
  const material = { ...visualization.material, ambient, diffuse, specular, shininess: clamp(specularPower, 1, 1000) };
  return { ...render, shading: enabled ? 'phong' : 'none', visualization: { ...visualization, material } };
}
