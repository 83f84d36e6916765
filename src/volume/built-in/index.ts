import type { Volume } from '../grid.ts';
import type { BuiltInOptions } from './options.ts';

const GENERATORS = {
  cloud: () => import('./cloud.ts'),
  'cumulus-field': () => import('./cumulus-field.ts'),
  stratocumulus: () => import('./stratocumulus.ts'),
  cumulonimbus: () => import('./cumulonimbus.ts'),
  explosion: () => import('./explosion.ts'),
  smoke: () => import('./smoke.ts'),
  wake: () => import('./wake.ts'),
  fire: () => import('./fire.ts'),
  head: () => import('./head/head.ts'),
  cells: () => import('./cells/cells.ts'),
  'marschner-lobb': () => import('./marschner-lobb.ts'),
};

/** The same options always give the same voxels. */
export async function generateVolume(options: BuiltInOptions): Promise<Volume> {
  const { generate } = await GENERATORS[options.name]();
  return generate(options);
}
