// A sample of what `npm run test:pairwise` does for every pair of features.
import { expect, test } from 'vitest';
import { FEATURES } from '../../src/gpu/features.ts';
import { compareIntegrators, FEATURE_SETS } from '../pairwise/compare.ts';
import { canMeet, RECIPES } from '../pairwise/recipes.ts';

test('every two features of the path tracers meet in some scene, unless one rules the other out', () => {
  const features = Object.keys(FEATURES).filter((name) => ['transport', 'estimator'].includes(FEATURES[name]));
  expect(
    features.filter((name) => !(name in RECIPES)),
    'features without a recipe',
  ).toEqual([]);
  const apart = features
    .flatMap((a, i) => features.slice(0, i).map((b) => [a, b]))
    .filter((pair) => !FEATURE_SETS.some((set) => pair.every((name) => set.includes(name))));
  expect(apart.filter((pair) => !pair.includes('RESAMPLING'))).toEqual([
    // A grid has one interpolation, which is not cubic where voxels are missing.
    ['CUBIC_VOXELS', 'MISSING'],
    ['CUBIC_VOXELS', 'NEAREST_VOXELS'],
    // The air takes the place of the daylight's sky.
    ['DAYLIGHT', 'ATMOSPHERE'],
    // The light cache knows no refraction, so it guides no path in a scene with solids.
    ...['SOLIDS', 'ISOSURFACES', 'DIFFUSE_EXITS', 'DIPOLE'].map((name) => ['GUIDING', name]),
    // A fire without end is found only by rays.
    ['SAMPLED_FIRE', 'REPEAT'],
  ]);
  expect(apart.filter(canMeet)).toEqual([]);
});

compareIntegrators([
  ['SPLITTING', 'RESAMPLING', 'SHADOW_ROULETTE', 'EQUIANGULAR', 'SHAPES'],
  ['SAMPLED_FIRE', 'SOLIDS', 'SURFACES', 'MAPS', 'CLIP'],
]);
