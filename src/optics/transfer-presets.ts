import { fromHex } from './srgb.ts';
import { remapTransfer, type ColourRow, type Interval, type OpacityRow, type Transfer } from './transfer-function.ts';

export interface TransferPreset {
  readonly title: string;
  /** CT presets are in Hounsfield units. MR has no units, so its presets run from 0 to 1. */
  readonly modality: 'CT' | 'MR';
  /** Its unit distance is a millimetre. */
  readonly transfer: Transfer;
}

/** Rows of value, sRGB colour, alpha. */
function preset(title: string, modality: 'CT' | 'MR', ...rows: [number, string, number][]): TransferPreset {
  const color = rows.map(([value, hex]): ColourRow => [value, ...fromHex(hex)]);
  const opacity = rows.map(([value, , alpha]): OpacityRow => [value, alpha]);
  return { title, modality, transfer: { color, opacity, unitDistance: 1 } };
}

export const TRANSFER_PRESETS = {
  'ct-bone': preset(
    'CT bone',
    'CT',
    [150, '#b9825a', 0],
    [300, '#e2c8a0', 0.6],
    [600, '#f2e6cc', 0.9],
    [1500, '#fffaf0', 0.95],
  ),
  'ct-skin-and-bone': preset(
    'CT skin and bone',
    'CT',
    [-700, '#e8a584', 0],
    [-450, '#e8a584', 0.14],
    [-200, '#d98a6c', 0],
    [150, '#c9976c', 0],
    [300, '#e8d4b0', 0.6],
    [600, '#f5ecd6', 0.9],
    [1500, '#fffaf0', 0.95],
  ),
  'ct-soft-tissue': preset(
    'CT soft tissue',
    'CT',
    [-40, '#d9a066', 0],
    [20, '#a8402f', 0.12],
    [80, '#c4584a', 0.35],
    [180, '#e39a78', 0.55],
    [350, '#f0dfc0', 0.85],
    [1500, '#fffaf0', 0.95],
  ),
  'ct-lung': preset(
    'CT lung',
    'CT',
    [-930, '#5a86c4', 0],
    [-820, '#7fa8d9', 0.012],
    [-650, '#e8a9a4', 0.04],
    [-480, '#f5cdb8', 0.16],
    [-350, '#f5cdb8', 0],
  ),
  'ct-vessels': preset(
    'CT vessels',
    'CT',
    [100, '#8f1410', 0],
    [180, '#c92a20', 0.45],
    [330, '#e8604a', 0.75],
    [480, '#eed8b8', 0.8],
    [1500, '#fffaf0', 0.9],
  ),
  mri: preset('MRI', 'MR', [0.25, '#8a4a3c', 0], [0.42, '#c98a76', 0.35], [0.65, '#ebc4ac', 0.8], [1, '#fff6e6', 0.95]),
};

export type TransferPresetName = keyof typeof TRANSFER_PRESETS;

/** `range` is where an MR preset's 0 and 1 land: best the data's background and a high percentile. */
export function presetTransfer(name: TransferPresetName, range: Interval, unitDistance = 1): Transfer {
  const { modality, transfer } = TRANSFER_PRESETS[name];
  return { ...remapTransfer(transfer, [0, 1], modality === 'MR' ? range : [0, 1]), unitDistance };
}
