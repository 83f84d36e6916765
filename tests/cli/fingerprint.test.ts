import { expect, test } from 'vitest';
import { fingerprint } from '../../src/cli/fingerprint.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { denseGrid, volumeOf } from '../support/grids.ts';

// The digests are those that release 0.1.0 computes.
test.each([
  ['field', '8731baca445b8293dbabaa8af653f1dc18375e77209eef8bce1c6cdf34a73ae2'],
  ['level-set', '8ab89254167b90401ed602e002653b50ae6dda7217a6f3a8344aeae8bcaaffd8'],
  ['fog', 'c1076f35381a92f40bc12a9598ac86da9a8c80e690bfc7416f6b89cff354d39c'],
])(
  'the automatic transfer function of a %s grid, which no sample reads, leaves its digest as it was',
  async (kind, digest) => {
    const grid = denseGrid([12, 12, 12], (x, y, z) => (Math.hypot(x - 6, y - 6, z - 6) < 4 ? 0.77 + x / 100 : 0), {
      kind,
    });
    const draft = parseScene({
      camera: { position: [0, 0, 50] },
      lights: [],
      volumes: [{ source: { type: 'file', path: 'a' }, medium: { absorption: 1 } }],
    });
    expect(await fingerprint(await new AssetLoader({ readVolume: async () => volumeOf(grid) }).load(draft))).toBe(
      digest,
    );
  },
);
