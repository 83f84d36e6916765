// The digests in the checkpoints, parts and receipts of version 0.1.0. They hashed its scenes and grids as they lay in
// memory, so this folder rebuilds those. It describes the past, and must not follow changes to the schema or to `Grid`.
import type { LoadedScene } from '../../../load/assets.ts';
import { digestJson } from '../digest.ts';
import { legacyData } from './grids.ts';
import { legacyScenes, type Provenance } from './scene.ts';

const versioned = (...parts: unknown[]): string => digestJson(['0.1.0', parts]);

/** One for each scene that 0.1.0 may have held for this picture. `suffix` is what it hashed together with that. */
export async function legacyDigests(
  loaded: LoadedScene,
  provenance: Provenance,
  noiseLevels: readonly (number | undefined)[],
  suffix: readonly unknown[],
): Promise<string[]> {
  const { width, height, denoise = false } = loaded.scene.render;
  const scenes = await legacyScenes(loaded.scene, provenance, noiseLevels);
  if (scenes.length === 0) return [];
  const digests = (await legacyData(loaded.assets)).flatMap((items) => {
    const data = items.map((fields) => (fields ? versioned(fields) : ''));
    return scenes.map((scene) => versioned(versioned(scene, width, height, denoise, data), ...suffix));
  });
  return [...new Set(digests)];
}
