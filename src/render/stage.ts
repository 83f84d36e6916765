import { IDENTITY } from '../base/affine.ts';
import { mergeInputs } from '../gpu/shader.ts';
import type { Assets, LoadedScene } from '../load/assets.ts';
import { shapeVolume } from '../load/shapes.ts';
import { transformToAffine } from '../scene/transform.ts';
import type { Grid } from '../volume/grid.ts';
import { cameraInputs } from './camera.ts';
import { clipInputs } from './clip.ts';
import type { GridStore } from './grids/grid-store.ts';
import type { Stage } from './integrator.ts';

/** WGSL has no empty arrays, so a scene with no volume stores a voxel that nothing looks at. */
const [PLACEHOLDER] = shapeVolume({ type: 'box', min: [0, 0, 0], max: [1, 1, 1] }).grids;

const ROLES = ['grid', 'temperature', 'flame'] as const;

function gridUses({ volumes }: Assets) {
  return ROLES.flatMap((role) =>
    volumes.flatMap((asset, volume) => (asset[role] ? [{ grid: asset[role], role, volume }] : [])),
  );
}

export function gridsToStore(assets: Assets): Grid[] {
  return assets.volumes.length > 0 ? [...new Set(gridUses(assets).map(({ grid }) => grid))] : [PLACEHOLDER];
}

export function setStage(loaded: LoadedScene, store: GridStore, width: number, height: number): Stage {
  const { scene, assets } = loaded;
  const uses = gridUses(assets).map((use) => ({
    ...use,
    transform: transformToAffine(scene.volumes[use.volume].transform),
  }));
  const { placed, inputs } = store.place(uses.length > 0 ? uses : [{ grid: PLACEHOLDER, transform: IDENTITY }]);
  const volumes = scene.volumes.map((_, volume) => {
    const [grid, temperature, flame] = ROLES.map(
      (role) => placed[uses.findIndex((use) => use.volume === volume && use.role === role)],
    );
    return { grid, temperature, flame };
  });
  const camera = cameraInputs(scene.camera, width, height);
  return { scene, assets, volumes, width, height, inputs: mergeInputs(inputs, camera, clipInputs(scene.clip)) };
}
