// How loading and rendering grow with a mesh's triangles. Times are of the processor, in all threads, so that other
// work on the machine changes them little. On a GPU, read the wall clock's column instead.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { add, cross, normalize, scale, subtract, type Vec3 } from '../src/base/vector.ts';
import { AssetLoader } from '../src/load/loader.ts';
import { openNodeGpu } from '../src/node/adapter.ts';
import { DiskHost } from '../src/node/disk-host.ts';
import { Renderer } from '../src/render/renderer.ts';
import { parseScene } from '../src/scene/parse.ts';
import { glb, sheet } from '../tests/support/gltf.ts';
import { quickestOf, timed, timedRender } from './timed-render.ts';

const SIZES = [
  [62, 8],
  [4000, 125],
];

const SMOKE = {
  source: { type: 'built-in', name: 'cloud', resolution: 96 },
  medium: { scattering: 12, absorption: 1 },
};
const CASES = {
  alone: { volumes: [], render: { samples: 32 } },
  'in smoke': { volumes: [SMOKE], render: { samples: 16 } },
  composite: { volumes: [SMOKE], render: { mode: 'composite', samples: 16 } },
};

/** A tube around a trefoil knot, whose turns shadow and light each other. */
function knot(u: number, v: number): Vec3 {
  const centre = (t: number): Vec3 =>
    scale([Math.sin(t) + 2 * Math.sin(2 * t), Math.cos(t) - 2 * Math.cos(2 * t), -Math.sin(3 * t)], 0.25);
  const [t, angle] = [2 * Math.PI * (u % 1), 2 * Math.PI * (v % 1)];
  const along = normalize(subtract(centre(t + 1e-4), centre(t)));
  const side = normalize(cross(along, [0, 0, 1]));
  return add(centre(t), scale(add(scale(side, Math.cos(angle)), scale(cross(along, side), Math.sin(angle))), 0.13));
}

const sceneOf = ({ volumes, render }: (typeof CASES)[keyof typeof CASES], path: string, seed: number) =>
  parseScene({
    camera: { position: [0.8, 0.6, 3.2] },
    volumes,
    surfaces: [{ type: 'mesh', path, albedo: 0.7 }],
    lights: [
      { type: 'sun', direction: [-0.5, 0.8, 0.4], irradiance: 3 },
      { type: 'sky', radiance: 0.2 },
    ],
    render: { mode: 'multiple-scattering', width: 192, height: 192, seed, ...render },
  });

export async function run(): Promise<void> {
  const [folder, opened] = await Promise.all([mkdtemp(join(tmpdir(), 'tyndall-meshes-')), openNodeGpu()]);
  const renderer = new Renderer(opened.gpu, { isBatch: true });
  const rows = [];
  try {
    for (const [columns, around] of SIZES) {
      const triangles = 2 * columns * around;
      const path = `${triangles}.glb`;
      await writeFile(join(folder, path), glb([sheet(columns, around, knot)]));
      const loader = new AssetLoader(new DiskHost(folder));
      const { cpu, wall } = await timed(async () =>
        renderer.setScene(await loader.load(sceneOf(CASES.alone, path, 0))),
      );
      rows.push({ what: 'load', triangles, cpu, wall });
      for (const [what, settings] of Object.entries(CASES)) {
        const { cpu, wall } = await quickestOf(
          (seed) => loader.load(sceneOf(settings, path, seed)),
          (loaded) => timedRender(renderer, loaded),
        );
        rows.push({ what, triangles, cpu, wall });
      }
    }
  } finally {
    await renderer.dispose();
    await Promise.all([opened.close(), rm(folder, { recursive: true })]);
  }
  console.log(opened.gpu.name);
  for (const { what, triangles, cpu, wall } of rows) {
    const ratio = cpu / (rows.find((row) => row.what === what)?.cpu ?? NaN);
    const times = `${cpu.toFixed(2)} s of the processor (× ${ratio.toFixed(2)}), ${wall.toFixed(2)} s by the clock`;
    console.log(`${what.padEnd(10)} ${String(triangles).padStart(8)} triangles: ${times}`);
  }
}
