import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { axisAligned, compose } from '../../src/base/affine.ts';
import { scale } from '../../src/base/vector.ts';
import type { VolumeAsset } from '../../src/load/assets.ts';
import { blackbody } from '../../src/optics/blackbody.ts';
import { meanCosine } from '../../src/optics/phase.ts';
import type { Fire } from '../../src/scene/medium.ts';
import { cameraAxes } from '../../src/scene/view.ts';
import { contentBox } from '../../src/volume/bounds.ts';
import type { Grid } from '../../src/volume/grid.ts';
import { gridStatistics } from '../../src/volume/statistics.ts';
import { voxelReader } from '../../src/volume/voxels.ts';
import type { Case } from '../cases.ts';
import type { Trial } from '../error.ts';
import { encodeVdb, type Field } from './write-vdb.ts';

/** The table of a fire's glow reaches this far up its range. */
const MOST_HEAT = 2;
const GLOW_ROWS = 2048;

export const hasBlender = (): boolean => spawnSync('blender', ['--version']).status === 0;

export function fieldOf(name: string, grid: Grid, valueAt = voxelReader(grid)): Field {
  return {
    name,
    valueAt,
    indexToWorld: grid.indexToWorld,
    box: contentBox(grid) ?? { min: [0, 0, 0], max: [1, 1, 1] },
  };
}

/**
 * Cycles' black body has no absolute scale, so it gets the glow as a table over the temperature. To give it each voxel's
 * glow instead would make it brighter, since the glow is convex in the temperature that is interpolated.
 */
function glowOf({ channels: { temperature, flame } }: VolumeAsset, fire: Fire | undefined) {
  if (!fire || !temperature) return undefined;
  const [low, high] = fire.range ?? [0, gridStatistics(temperature).max];
  const [cool, hot] = fire.kelvin;
  const colours = Array.from({ length: GLOW_ROWS }, (_, row) => {
    const heat = (MOST_HEAT * (row + 0.5)) / GLOW_ROWS;
    const strength = row === 0 ? 0 : fire.intensity * Math.min(1, 20 * heat);
    return [...scale(blackbody(cool + (hot - cool) * heat, hot), strength), 1];
  });
  return {
    fields: [fieldOf('heat', temperature), ...(flame ? [fieldOf('flames', flame)] : [])],
    table: { low, high: low + MOST_HEAT * (high - low), colours: colours.flat(), hasFlames: flame !== undefined },
  };
}

/** Cycles 3.4 puts a voxel's corner where OpenVDB puts its centre. That shift must not count as its bias. */
const centred = (field: Field): Field => ({
  ...field,
  indexToWorld: compose(field.indexToWorld, axisAligned([1, 1, 1], [-0.5, -0.5, -0.5])),
});

export interface CyclesRender {
  readonly samples: number;
  readonly seed: number;
  readonly stepRate: number;
}

export function renderWithCycles({ scene, assets }: Case, wanted: readonly CyclesRender[], scratch: string) {
  const [[{ medium }], [asset]] = [scene.volumes, assets.volumes];
  const [volume, job, result] = ['volume.vdb', 'job.json', 'result.json'].map((name) => join(scratch, name));
  const { width, height } = scene.render;
  const glow = glowOf(asset, medium.fire);
  writeFileSync(volume, encodeVdb([fieldOf('density', asset.grid), ...(glow?.fields ?? [])].map(centred)));
  const renders = wanted.map((render, i) => ({ ...render, path: join(scratch, `render-${i}`) }));
  const { scattering, absorption, phase } = medium;
  const description = {
    ...{ width, height, volume, result, renders },
    camera: { ...scene.camera, ...cameraAxes(scene.camera) },
    suns: scene.lights.filter(({ type }) => type === 'sun'),
    sky: scene.lights.find((light) => light.type === 'sky')?.radiance ?? 0,
    environment: scene.lights.find((light) => light.type === 'environment')?.path,
    medium: { scattering, absorption, g: meanCosine(phase), glow: glow?.table },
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
    const row = 4 * width;
    const pixels = upsideDown.map((_, at) => upsideDown[(height - 1 - Math.floor(at / row)) * row + (at % row)]);
    return { samples, seconds: seconds[i], pixels };
  });
  return { version, trials };
}
