import { add, boxCentre, boxSize, length } from '../../base/vector.ts';
import { cameraSchema } from '../../scene/camera.ts';
import { lightSchema } from '../../scene/lights.ts';
import { mediumSchema } from '../../scene/medium.ts';
import type { Scene, SceneDraft } from '../../scene/scene.ts';
import { transferFunctionSchema } from '../../scene/transfer-function.ts';
import { worldBounds, type Assets } from '../assets.ts';

/** Chooses from the data whatever the draft leaves out. A complete scene passes through unchanged, and quickly. */
export function completeScene(draft: SceneDraft, assets: Assets): Scene {
  const bounds = worldBounds(draft.volumes, assets);
  const [target, extent] = [boxCentre(bounds), length(boxSize(bounds))];
  return {
    ...draft,
    camera: draft.camera ?? cameraSchema.parse({ target, position: add(target, [0, 0, 2 * extent]) }),
    lights: draft.lights ?? [lightSchema.parse({ type: 'sun', direction: [1, 1, 1] })],
    volumes: draft.volumes.map((entry) => ({
      ...entry,
      medium: entry.medium ?? mediumSchema.parse({ scattering: 50 / extent }),
      transferFunction:
        entry.transferFunction ??
        transferFunctionSchema.parse({
          color: [[0, 1, 1, 1]],
          opacity: [
            [0, 0],
            [1, 0.5],
          ],
        }),
    })),
    render: { ...draft.render, mode: draft.render.mode ?? 'multiple-scattering' },
  };
}
