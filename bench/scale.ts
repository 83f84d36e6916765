// How memory and time grow with the size of a volume, its optical depth, and the size of the picture.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { axisAligned } from '../src/base/affine.ts';
import { eachAxis, product, type Vec3 } from '../src/base/vector.ts';
import { openNodeGpu } from '../src/node/adapter.ts';
import { readVolumeAt } from '../src/node/disk-host.ts';
import type { Gpu } from '../src/gpu/gpu.ts';
import { AssetLoader } from '../src/load/loader.ts';
import { planBricks } from '../src/render/grids/brick-plan.ts';
import { brickSource } from '../src/render/grids/brick-source.ts';
import { Renderer } from '../src/render/renderer.ts';
import { renderStill } from '../src/render/still.ts';
import { parseScene } from '../src/scene/parse.ts';
import { generateVolume } from '../src/volume/built-in/index.ts';
import { LEAF_VOXELS, type Volume } from '../src/volume/grid.ts';
import { rounded } from './error.ts';
import { pythonWith } from './python.ts';

const SMALL = { width: 160, height: 90 };
const LIGHTS = [{ type: 'sun', direction: [0.8, 0.5, 0.2] }];

async function renderVolume(gpu: Gpu, volume: Volume, render: object, entry: object = {}, rest: object = {}) {
  const refuse = () => Promise.reject(new Error('this scene names one file'));
  const loader = new AssetLoader({
    readVolume: () => Promise.resolve(volume),
    readImage: refuse,
    readPhaseRows: refuse,
    readMesh: refuse,
    readCamera: refuse,
    generate: refuse,
  });
  const volumes = [{ source: { type: 'file', path: 'volume' }, ...entry }];
  const loaded = await loader.load(parseScene({ volumes, render: { ...SMALL, ...render }, ...rest }));
  const renderer = new Renderer(gpu);
  const [start, loadedBefore] = [performance.now(), gpu.counters.loadSeconds];
  const { image } = await renderStill(renderer, loaded);
  const loadSeconds = gpu.counters.loadSeconds - loadedBefore;
  const { voxelBytes, notices } = renderer;
  await renderer.dispose();
  const brightest = image.pixels.reduce((most, value, i) => (i % 4 < 3 ? Math.max(most, value) : most), 0);
  return { voxelBytes, notices, brightest, loadSeconds, seconds: (performance.now() - start) / 1000 - loadSeconds };
}

async function large(gpu: Gpu, volume: Volume, render: object) {
  const [grid] = volume.grids;
  const voxels = grid.layout === 'dense' ? grid.values.length : grid.leafValues.length;
  // Where values end abruptly, the bricks in which they fade to the background are occupied too.
  const occupied = grid.layout === 'dense' ? voxels : LEAF_VOXELS * (await planBricks(brickSource(grid))).bricks.count;
  const { voxelBytes, notices, brightest, loadSeconds, seconds } = await renderVolume(gpu, volume, render);
  return {
    'million voxels': rounded(voxels / 1e6),
    'GPU bytes a voxel': rounded(voxelBytes / voxels),
    'of an occupied brick': rounded(voxelBytes / occupied),
    'full resolution': notices.length === 0,
    'upload seconds': rounded(loadSeconds),
    'render seconds': rounded(seconds),
    'brightest pixel': rounded(brightest),
  };
}

async function sparseFile(python: string): Promise<Volume> {
  const folder = join(tmpdir(), 'tyndall-bench-scale');
  const [path, partial] = ['sparse.vdb', 'partial.vdb'].map((name) => join(folder, name));
  if (!existsSync(path)) {
    mkdirSync(folder, { recursive: true });
    execFileSync(python, [join(import.meta.dirname, 'scale', 'write_vdb.py'), partial]);
    renameSync(partial, path);
  }
  return (await readVolumeAt(path)).volume;
}

/** A ribbed tube of bone in soft tissue. */
function longScan(): Volume {
  const size: Vec3 = [512, 512, 1500];
  const values = new Int16Array(product(size));
  const radii = new Float32Array(512 * 512).map((_, i) => Math.hypot((i % 512) - 256, (i >> 9) - 256));
  for (let z = 0; z < size[2]; z++) {
    const bone = 120 + 30 * Math.sin(z / 20);
    radii.forEach(
      (radius, i) =>
        (values[z * radii.length + i] = radius > 220 ? -1000 : Math.max(40, 1200 - 60 * Math.abs(radius - bone))),
    );
  }
  const grid = {
    layout: 'dense',
    name: '',
    kind: 'field',
    size,
    values,
    slope: 1,
    intercept: 0,
    indexToWorld: axisAligned(eachAxis(() => 0.8)),
  } as const;
  return { format: 'generated', grids: [grid], notes: [], timePoints: 1, anatomical: true, modality: 'CT' };
}

const cloudAt = (resolution: number) => generateVolume({ name: 'cloud', seed: 1, time: 0, resolution });

async function timeCloud(gpu: Gpu, volume: Volume, extinction: number, render: object) {
  const medium = {
    scattering: 0.99 * extinction,
    absorption: 0.01 * extinction,
    phase: { type: 'henyey-greenstein', g: 0.8 },
  };
  const camera = { position: [0, 0.6, 4], target: [0, 0.6, 0] };
  return renderVolume(gpu, volume, { mode: 'multiple-scattering', ...render }, { medium }, { camera, lights: LIGHTS });
}

export async function run(): Promise<void> {
  const opened = await openNodeGpu();
  const { gpu } = opened;
  try {
    const rows: Record<string, object> = { '512 × 512 × 1500 CT': await large(gpu, longScan(), { samples: 1 }) };
    const python = pythonWith('pyopenvdb');
    if (python) rows['sparse VDB'] = await large(gpu, await sparseFile(python), { samples: 4 });
    else console.log('Skipped the sparse VDB: Python has no pyopenvdb.');
    console.log(`On ${gpu.name}`);
    console.table(rows);

    const [coarse, fine] = [await cloudAt(128), await cloudAt(Math.ceil(128 * Math.cbrt(10)))];
    await timeCloud(gpu, coarse, 50, { samples: 1 });
    const [few, many] = [
      await timeCloud(gpu, coarse, 50, { samples: 64 }),
      await timeCloud(gpu, fine, 50, { samples: 64 }),
    ];
    const longestDispatch = async (depth: number) => {
      const profile: Record<string, number> = (gpu.profile = {});
      // The cloud is about two units across.
      await timeCloud(gpu, coarse, depth / 2, { samples: depth > 1 ? 2 : 64 });
      gpu.profile = undefined;
      return rounded(profile.longestDispatch);
    };
    // llvmpipe compiles again for textures of another shape.
    for (const depth of [1, 1e4]) await longestDispatch(depth);
    console.table({
      'time for ten times the voxels': rounded(many.seconds / few.seconds),
      'longest dispatch at optical depth 1, seconds': await longestDispatch(1),
      'at optical depth 10,000': await longestDispatch(1e4),
      '7680 × 4320 at one sample, seconds': rounded(
        (await timeCloud(gpu, coarse, 1, { width: 7680, height: 4320, samples: 1 })).seconds,
      ),
    });
  } finally {
    opened.close();
  }
}
