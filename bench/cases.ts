// The scenes on which the path tracer is compared with others. Each is simple enough for Cycles to render alike.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { transformBox } from '../src/base/affine.ts';
import { add, boxCentre, boxSize, dot, length, normalize } from '../src/base/vector.ts';
import { DiskHost } from '../src/node/disk-host.ts';
import { encodeExr } from '../src/formats/images/exr-encode.ts';
import type { LoadedScene } from '../src/load/assets.ts';
import { AssetLoader } from '../src/load/loader.ts';
import { parseScene } from '../src/scene/parse.ts';
import { gridStatistics } from '../src/volume/statistics.ts';
import type { Gpu } from '../src/gpu/gpu.ts';
import { openNodeGpu } from '../src/node/adapter.ts';
import { Renderer } from '../src/render/renderer.ts';
import type { RenderSettings } from '../src/scene/render-settings.ts';
import type { Trial } from './error.ts';
import { timedRender } from './timed-render.ts';

/** No number in the renderer was chosen by looking at `plume`. */
const KINDS = ['dense', 'cloud', 'thin', 'environment', 'fire', 'plume', 'scan'] as const;
export type Kind = (typeof KINDS)[number];

const SIZE = { width: 160, height: 90 };
const FOV = 30;
/** As wide as the Disney cloud at one sixteenth, so that it is about as thick. */
const CLOUD_RESOLUTION = 128;
const SUN = [0.8, 0.5, 0.2] as const;
const SKY = { type: 'sky', radiance: 0.1 };

/** `extinction` is per voxel at density 1. */
const SETTINGS = {
  dense: {
    builtIn: 'cloud',
    extinction: 40 / 3,
    albedo: 1,
    g: 0.877,
    lights: [{ type: 'sun', direction: [0.5826, 0.766, 0.2717], irradiance: 2.5 }, SKY],
  },
  plume: {
    builtIn: 'smoke',
    extinction: 2,
    albedo: 0.995,
    g: 0.7,
    lights: [{ type: 'sun', direction: [-0.6, 0.3, -0.3], irradiance: 3 }, SKY],
  },
  cloud: {
    builtIn: 'cloud',
    extinction: 1,
    albedo: 0.99,
    g: 0.8,
    lights: [{ type: 'sun', direction: SUN, irradiance: 4 }, SKY],
  },
  thin: {
    builtIn: 'smoke',
    extinction: 0.2,
    albedo: 0.5,
    g: 0.3,
    lights: [{ type: 'sun', direction: [-0.7, 0.4, -0.6], irradiance: 6 }, SKY],
  },
  environment: { builtIn: 'cloud', extinction: 1, albedo: 0.99, g: 0.8, lights: undefined },
  fire: { builtIn: 'fire', extinction: 0.1, albedo: 0.7, g: 0, lights: [{ type: 'sky', radiance: 0.01 }] },
};

/** The view that Disney published with its cloud. */
const DISNEY_VIEW = {
  camera: {
    position: [648.064, -82.473, -63.856],
    target: [6.021, 100.043, -43.679],
    up: [0.273, 0.962, -0.009],
    fov: 31.07,
  },
  render: { width: 96, height: 64, mode: 'multiple-scattering' },
};

export interface Case extends LoadedScene {
  /** As a scene file would have it. */
  readonly draft: { readonly render: object };
  readonly title: string;
  readonly kind: Kind;
}

/** A blue sky over a dim ground, with a small sun. */
function writeSkyMap(path: string): string {
  const [width, height] = [512, 256];
  const pixels = new Float32Array(4 * width * height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      const [polar, turn] = [(Math.PI * (y + 0.5)) / height, 2 * Math.PI * ((x + 0.5) / width - 0.5)];
      const direction = [Math.sin(polar) * Math.sin(turn), Math.cos(polar), -Math.sin(polar) * Math.cos(turn)] as const;
      const sun = dot(direction, normalize(SUN)) > 0.9995 ? 1200 : 0;
      const haze = 0.25 * (1 - Math.abs(direction[1])) ** 3;
      const sky = direction[1] > 0 ? [0.06, 0.12, 0.3] : [0.06, 0.05, 0.04];
      pixels.set([...sky.map((channel) => channel + haze + sun), 1], 4 * (y * width + x));
    }
  writeFileSync(path, encodeExr({ width, height, pixels }));
  return path;
}

/** `file` replaces the built-in volume. */
export async function makeCase(kind: Kind, file: string | undefined, scratch: string): Promise<Case> {
  const loader = new AssetLoader(new DiskHost('.'));
  const name = kind === 'scan' ? 'head' : SETTINGS[kind].builtIn;
  const source = file
    ? { type: 'file', path: resolve(file) }
    : { type: 'built-in', name, resolution: name === 'cloud' ? CLOUD_RESOLUTION : undefined };
  const title = `${kind}: ${file ? basename(file) : `built-in ${name}`}`;
  const render = { ...SIZE, mode: 'multiple-scattering' };
  const plain = { volumes: [{ source }], render };
  const bare = await loader.load(parseScene(plain));
  if (kind === 'scan') return { ...bare, draft: plain, title, kind };

  const { extinction, albedo, g, lights } = SETTINGS[kind];
  const [{ grid }] = bare.assets.volumes;
  const sigma = extinction / Math.min(...grid.indexToWorld.axes.map(length));
  const fire = kind === 'fire' ? bare.scene.volumes[0].medium.fire : undefined;
  const medium = {
    scattering: sigma * albedo,
    absorption: sigma * (1 - albedo),
    phase: { type: 'henyey-greenstein', g },
    fire,
  };
  // From +z, with the middle of the box of active voxels just filling the frame.
  const box = transformBox(grid.indexToWorld, gridStatistics(grid).indexBox);
  const [across, tall] = boxSize(box);
  const distance = (0.55 * Math.max(tall, (across * SIZE.height) / SIZE.width)) / Math.tan((FOV * Math.PI) / 360);
  const draft = {
    camera: { position: add(boxCentre(box), [0, 0, distance]), target: boxCentre(box), fov: FOV },
    volumes: [{ source, medium }],
    lights: lights ?? [{ type: 'environment', path: writeSkyMap(join(scratch, 'sky.exr')) }],
    render,
    ...(kind === 'dense' && file && basename(file).startsWith('wdas_cloud') && DISNEY_VIEW),
  };
  return { ...(await loader.load(parseScene(draft))), draft, title, kind };
}

function parseCase(argument: string): [Kind, string | undefined] {
  const kind = KINDS.find((name) => argument === name || argument.startsWith(`${name}=`));
  return kind ? [kind, argument.slice(kind.length + 1) || undefined] : ['cloud', argument];
}

/** Each argument is a kind, a volume file (rendered as a cloud), or KIND=FILE; with none, every kind is built in. */
export async function forEachCase(
  args: readonly string[],
  measure: (gpu: Gpu, scene: Case, scratch: string) => Promise<void>,
): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), 'tyndall-bench-'));
  const opened = await openNodeGpu({ features: ['timestamp-query'] });
  try {
    for (const [kind, file] of (args.length > 0 ? args : KINDS).map(parseCase)) {
      const scene = await makeCase(kind, file, scratch);
      console.log(`${scene.title}, on ${opened.gpu.name}`);
      await measure(opened.gpu, scene, scratch);
    }
  } finally {
    opened.close();
    rmSync(scratch, { recursive: true });
  }
}

/** From a new renderer, so that nothing precomputed is left from the last render. */
export async function renderCase(
  gpu: Gpu,
  { scene, assets }: LoadedScene,
  settings: Partial<RenderSettings> & { samples: number },
): Promise<Trial> {
  const renderer = new Renderer(gpu, { isBatch: true });
  const timed = await timedRender(renderer, { assets, scene: { ...scene, render: { ...scene.render, ...settings } } });
  await renderer.dispose();
  return { samples: settings.samples, ...timed };
}
