import type { Volume } from '../grid.ts';

export const BUILT_IN_NAMES = ['cloud', 'smoke', 'fire', 'head', 'marschner-lobb'] as const;

export interface BuiltInOptions {
  readonly name: (typeof BUILT_IN_NAMES)[number];
  readonly seed: number;
  readonly resolution?: number;
  readonly time: number;
}

const GENERATORS = {
  cloud: () => import('./cloud.ts'),
  smoke: () => import('./smoke.ts'),
  fire: () => import('./fire.ts'),
  head: () => import('./head/head.ts'),
  'marschner-lobb': () => import('./marschner-lobb.ts'),
};

/** The same options always give the same voxels. */
export async function generateVolume(options: BuiltInOptions): Promise<Volume> {
  const { generate } = await GENERATORS[options.name]();
  return generate(options);
}
