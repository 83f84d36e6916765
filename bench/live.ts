// What it costs the main thread to replace a grid of 128³ voxels in each frame, up to where the first ray is submitted.
// llvmpipe runs shaders on that thread, so on a machine with no GPU, set TYNDALL_ADAPTER=swiftshader.
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Vec3 } from '../src/base/vector.ts';
import type { Gpu } from '../src/gpu/gpu.ts';
import { LiveVoxels } from '../src/library/live-voxels.ts';
import { volumeOfVoxels, type Voxels } from '../src/library/voxels.ts';
import { AssetLoader } from '../src/load/loader.ts';
import { openNodeGpu } from '../src/node/adapter.ts';
import { DiskHost } from '../src/node/disk-host.ts';
import { createRenderer } from '../src/node/index.ts';
import { Renderer } from '../src/render/renderer.ts';
import { parseScene } from '../src/scene/parse.ts';
import type { SceneInput } from '../src/scene/scene.ts';

const SIDE = 128;
const SIZE: Vec3 = [SIDE, SIDE, SIDE];
const [WARM_FRAMES, FRAMES] = [80, 40];
const MODES = ['multiple-scattering', 'composite'] as const;

const puffAt = (centre: number) =>
  new Float32Array(SIDE ** 3).map((_, i) => {
    const [x, y, z] = [i % SIDE, Math.floor(i / SIDE) % SIDE, Math.floor(i / SIDE ** 2)];
    return Math.max(0, 1 - Math.hypot(x - 64, y - centre, z - 64) / 40) * (0.7 + 0.3 * Math.sin(0.4 * x + 0.3 * y));
  });

const sceneIn = (mode: (typeof MODES)[number]): SceneInput => ({
  camera: { position: [64, 64, 400], target: [64, 64, 64] },
  volumes: [
    {
      source: { type: 'file', path: 'smoke' },
      medium: { scattering: 0.1, absorption: 0.02 },
      transferFunction: {
        color: [[0, 1, 1, 1]],
        opacity: [
          [0, 0],
          [1, 0.1],
        ],
      },
    },
  ],
  lights: [{ type: 'sun', direction: [1, 1, 1] }],
  render: { mode, width: 64, height: 64, samples: 1 },
});

const THREAD_STATISTICS = '/proc/thread-self/schedstat';

/** Of this thread's processor where Linux tells it, since a software adapter's threads keep taking the cores. */
function milliseconds(): number {
  if (!existsSync(THREAD_STATISTICS)) return performance.now();
  // This brings the kernel's count up to date.
  process.cpuUsage();
  return parseInt(readFileSync(THREAD_STATISTICS, 'ascii')) / 1e6;
}

/** The median, in milliseconds. The GPU is idle when each frame begins. */
async function timeFrames(gpu: Gpu, frames: number, frame: (index: number) => Promise<unknown>): Promise<string> {
  const times = [];
  for (let index = 0; index < frames; index++) {
    const start = milliseconds();
    await frame(index);
    times.push(milliseconds() - start);
    await gpu.idle();
  }
  const last = times.slice(-FRAMES).sort((a, b) => a - b);
  return `${last[last.length >> 1].toFixed(2)} ms`;
}

async function replacing(gpu: Gpu, input: SceneInput, puffs: readonly Float32Array[]): Promise<string> {
  const volume = volumeOfVoxels({ data: puffs[0], size: SIZE, kind: 'fog', live: true });
  const host = Object.assign(new DiskHost(''), { readVolume: () => Promise.resolve(volume) });
  const loaded = await new AssetLoader(host).load(parseScene(input));
  const [renderer, live] = [new Renderer(gpu), await LiveVoxels.create(gpu)];
  const textures = puffs.map((puff) => gpu.texture('simulation', 'r32float', SIZE, puff));
  const results = [];
  for (const sources of [puffs, textures])
    results.push(
      await timeFrames(gpu, WARM_FRAMES + FRAMES, async (index) => {
        await live.take(volume, sources[index % 2], { range: [0, 1] }, 0)();
        await renderer.setScene({ ...loaded, assets: { ...loaded.assets, live: live.current } });
      }),
    );
  await renderer.dispose();
  for (const each of textures) each.destroy();
  live.dispose();
  return `from an array ${results[0]}, from a texture ${results[1]}`;
}

export async function run(): Promise<void> {
  const opened = await openNodeGpu();
  const { gpu } = opened;
  const puffs = [puffAt(50), puffAt(78)];
  const voxels = (index: number, live?: boolean): Voxels => ({ data: puffs[index % 2], size: SIZE, kind: 'fog', live });
  const renderer = await createRenderer({ device: gpu.device });
  console.log(gpu.name);
  try {
    for (const mode of MODES) {
      const scene = sceneIn(mode);
      const reloading = await timeFrames(gpu, 9, (index) =>
        renderer.setScene(scene, { files: { smoke: voxels(index) } }),
      );
      console.log(`${mode}: loading anew ${reloading}; live, ${await replacing(gpu, scene, puffs)}`);

      await renderer.setScene(scene, { files: { smoke: voxels(0, true) } });
      await renderer.render();
      const [renders, start] = [[], performance.now()] as [Promise<{ samples: number }>[], number];
      for (let index = 0; index < 120; index++) {
        void renderer.setVoxels('smoke', puffs[index % 2]);
        renders.push(renderer.render());
        await sleep(start + ((index + 1) * 1000) / 60 - performance.now());
      }
      const pictures = (await Promise.all(renders)).filter(({ samples }) => samples > 0).length;
      console.log(
        `  120 calls at 60 a second gave ${pictures} pictures in ${((performance.now() - start) / 1000).toFixed(1)} s`,
      );
    }
  } finally {
    await renderer.dispose();
    await opened.close();
  }
}
