import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compose, invert, transformPoint } from '../../src/base/affine.ts';
import type { VolumeAsset } from '../../src/load/assets.ts';
import { blackbody } from '../../src/optics/blackbody.ts';
import { meanCosine } from '../../src/optics/phase.ts';
import type { Fire } from '../../src/scene/medium.ts';
import { cameraAxes } from '../../src/scene/view.ts';
import { contentBox } from '../../src/volume/bounds.ts';
import type { Grid } from '../../src/volume/grid.ts';
import { gridStatistics } from '../../src/volume/statistics.ts';
import { voxelReader } from '../../src/volume/voxels.ts';
import { SIZE, type Case } from './cases.ts';
import type { Trial } from '../error.ts';
import { encodeVdb, type Field } from './write-vdb.ts';

export const hasBlender = (): boolean => spawnSync('blender', ['--version']).status === 0;

export function fieldOf(name: string, grid: Grid, valueAt = voxelReader(grid)): Field {
  return {
    name,
    valueAt,
    indexToWorld: grid.indexToWorld,
    box: contentBox(grid) ?? { min: [0, 0, 0], max: [1, 1, 1] },
  };
}

/** Cycles' black body has no absolute scale, so it is given the glow itself, voxel by voxel. */
function glowFields({ channels: { temperature, flame } }: VolumeAsset, fire: Fire | undefined): Field[] {
  if (!fire || !temperature) return [];
  const [low, high] = fire.range ?? [0, gridStatistics(temperature).max];
  const [cool, hot] = fire.kelvin;
  const colours = Array.from({ length: 513 }, (_, step) => blackbody(cool + ((hot - cool) * step) / 256, hot));
  const heatAt = voxelReader(temperature);
  const flameAt = flame && voxelReader(flame);
  const toFlame = compose(invert((flame ?? temperature).indexToWorld), temperature.indexToWorld);
  return [...'RGB'].map((letter, channel) =>
    fieldOf(`glow${letter}`, temperature, (x, y, z) => {
      const heat = Math.min((heatAt(x, y, z) - low) / (high - low), 2);
      if (heat <= 0) return 0;
      const [i, j, k] = transformPoint(toFlame, [x, y, z]).map(Math.round);
      return (
        fire.intensity * Math.min(1, 20 * heat) * (flameAt?.(i, j, k) ?? 1) * colours[Math.round(256 * heat)][channel]
      );
    }),
  );
}

/** Renders the case once for each sample count and seed. */
export function renderWithCycles({ scene, assets }: Case, counts: number[], seeds: number[], scratch: string) {
  const [[{ medium }], [asset]] = [scene.volumes, assets.volumes];
  const [volume, job, result] = ['volume.vdb', 'job.json', 'result.json'].map((name) => join(scratch, name));
  writeFileSync(volume, encodeVdb([fieldOf('density', asset.grid), ...glowFields(asset, medium.fire)]));
  const renders = counts.flatMap((samples) =>
    seeds.map((seed) => ({ samples, seed, path: join(scratch, `${samples}-${seed}`) })),
  );
  const { scattering, absorption, phase, fire } = medium;
  const description = {
    ...{ ...SIZE, volume, result, renders },
    camera: { ...scene.camera, ...cameraAxes(scene.camera) },
    suns: scene.lights.filter(({ type }) => type === 'sun'),
    sky: scene.lights.find((light) => light.type === 'sky')?.radiance ?? 0,
    environment: scene.lights.find((light) => light.type === 'environment')?.path,
    medium: { scattering, absorption, g: meanCosine(phase), glow: fire && true },
  };
  writeFileSync(job, JSON.stringify(description));
  const script = join(import.meta.dirname, 'render.py');
  execFileSync(
    'blender',
    ['--background', '--factory-startup', '--python-exit-code', '1', '--python', script, '--', job],
    { stdio: ['ignore', 'ignore', 'pipe'] },
  );
  const { version, seconds } = JSON.parse(readFileSync(result, 'utf8')) as { version: string; seconds: number[] };
  const trials = renders.map(({ samples, path }, i): Trial => {
    const upsideDown = new Float32Array(new Uint8Array(readFileSync(path)).buffer);
    const row = 4 * SIZE.width;
    const pixels = upsideDown.map((_, at) => upsideDown[(SIZE.height - 1 - Math.floor(at / row)) * row + (at % row)]);
    return { samples, seconds: seconds[i], pixels };
  });
  return { version, trials };
}
