export const BUILT_IN_NAMES = ['cloud', 'smoke', 'fire', 'head', 'marschner-lobb'] as const;

export interface BuiltInOptions {
  readonly name: (typeof BUILT_IN_NAMES)[number];
  readonly seed: number;
  readonly resolution?: number;
  readonly time: number;
}
