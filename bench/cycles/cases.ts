// The scenes on which Tyndall and Cycles are compared. Each is simple enough for both to render alike.
import { writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { transformBox } from '../../src/base/affine.ts';
import { add, boxCentre, boxSize, dot, length, normalize } from '../../src/base/vector.ts';
import { DiskHost } from '../../src/node/disk-host.ts';
import { encodeExr } from '../../src/formats/images/exr-encode.ts';
import type { LoadedScene } from '../../src/load/assets.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { gridStatistics } from '../../src/volume/statistics.ts';

export const KINDS = ['cloud', 'thin', 'environment', 'fire', 'scan'] as const;
export type Kind = (typeof KINDS)[number];

export const SIZE = { width: 160, height: 90 };
const FOV = 30;
/** As wide as the Disney cloud at one sixteenth, so that it is about as thick. */
const CLOUD_RESOLUTION = 128;
const SUN = [0.8, 0.5, 0.2] as const;
const SKY = { type: 'sky', radiance: 0.1 };

/** `extinction` is per voxel at density 1. */
const SETTINGS = {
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

export interface Case extends LoadedScene {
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
  const bare = await loader.load(parseScene({ volumes: [{ source }], render }));
  if (kind === 'scan') return { ...bare, title, kind };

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
  const scene = {
    camera: { position: add(boxCentre(box), [0, 0, distance]), target: boxCentre(box), fov: FOV },
    volumes: [{ source, medium }],
    lights: lights ?? [{ type: 'environment', path: writeSkyMap(join(scratch, 'sky.exr')) }],
    render,
  };
  return { ...(await loader.load(parseScene(scene))), title, kind };
}
