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
    [210, '#b98a62', 0],
    [380, '#e6d0ac', 0.7],
    [650, '#f4e9d2', 0.92],
    [1500, '#fffaf0', 0.95],
  ),
  'ct-skin-and-bone': preset(
    'CT skin and bone',
    'CT',
    [-750, '#f0b090', 0],
    [-480, '#f0b090', 0.3],
    [-200, '#d98a6c', 0],
    [210, '#c9976c', 0],
    [380, '#ead8b8', 0.7],
    [650, '#f5ecd6', 0.92],
    [1500, '#fffaf0', 0.95],
  ),
  'ct-soft-tissue': preset(
    'CT soft tissue',
    'CT',
    [-30, '#d9a066', 0],
    [20, '#b04a38', 0.2],
    [80, '#c9604f', 0.5],
    [180, '#e39a78', 0.6],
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
    [120, '#9c1a14', 0],
    [200, '#c92a20', 0.25],
    [340, '#e0503c', 0.5],
    [420, '#eed8b8', 0.9],
    [1500, '#fffaf0', 0.95],
  ),
  mri: preset('MRI', 'MR', [0.25, '#8a4a3c', 0], [0.42, '#c98a76', 0.35], [0.65, '#ebc4ac', 0.8], [1, '#fff6e6', 0.95]),
};

export type TransferPresetName = keyof typeof TRANSFER_PRESETS;

/** `range` is where an MR preset's 0 and 1 land: best the data's background and a high percentile. */
export function presetTransfer(name: TransferPresetName, range: Interval, unitDistance = 1): Transfer {
  const { modality, transfer } = TRANSFER_PRESETS[name];
  return { ...remapTransfer(transfer, [0, 1], modality === 'MR' ? range : [0, 1]), unitDistance };
}
