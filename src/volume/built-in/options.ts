export const BUILT_IN_NAMES = [
  'cloud',
  'cumulus-field',
  'stratocumulus',
  'cumulonimbus',
  'smoke',
  'fire',
  'explosion',
  'wake',
  'head',
  'cells',
  'marschner-lobb',
] as const;

export interface BuiltInOptions {
  readonly name: (typeof BUILT_IN_NAMES)[number];
  readonly seed: number;
  readonly resolution?: number;
  readonly time: number;
}
