// What a setting starts as when the user adds it: something that shows, at the scale of the scene.
import { add, boxCentre, boxSize, eachAxis, length, normalize, scale, subtract, type Vec3 } from '../../base/vector.ts';
import { worldBounds, type LoadedScene } from '../../load/assets.ts';
import { chooseFire } from '../../load/automatic/fire.ts';
import { chooseMotion, vectorNames } from '../../load/automatic/motion.ts';
import { roundToDigits } from '../../load/automatic/voxel-sample.ts';
import { meanCosine, type Phase, type PhaseTables } from '../../optics/phase.ts';
import { defaultIsovalue, defaultWindow } from '../../optics/transfer-defaults.ts';
import type { Camera } from '../../scene/camera.ts';
import { valueAt, type Path } from '../../scene/lookup.ts';
import { DEFAULT_STREAMING_MEMORY, samplesOf } from '../../scene/render-settings.ts';
import { cameraAxes, halfViewHeight, upAxisName } from '../../scene/view.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import { patternOf } from './applies.ts';

export const targetDistance = ({ position, target }: Camera): number => length(subtract(position, target));

export const extentOf = ({ scene, assets }: LoadedScene): number => length(boxSize(worldBounds(scene.volumes, assets)));

const roundNumber = (vector: Vec3): Vec3 => eachAxis((axis) => roundToDigits(vector[axis], 4));

export function valueRange({ assets }: LoadedScene, volume: number): [low: number, high: number] {
  const grid = assets.volumes.at(volume)?.grid;
  const { min = 0, max = 1 } = grid ? gridStatistics(grid) : {};
  return [min, max > min ? max : min + 1];
}

function surroundings(loaded: LoadedScene) {
  const { camera, volumes } = loaded.scene;
  const bounds = worldBounds(volumes, loaded.assets);
  const [centre, extent, axes] = [boxCentre(bounds), extentOf(loaded), cameraAxes(camera)];
  const toLight = roundNumber(normalize(add(subtract(axes.up, axes.right), scale(axes.forward, -0.4))));
  const beside = roundNumber(add(centre, scale(axes.right, 0.35 * extent)));
  const radius = roundToDigits(0.1 * extent);
  const shapes = {
    sphere: { center: beside, radius },
    box: {
      min: roundNumber(subtract(beside, [radius, radius, radius])),
      max: roundNumber(add(beside, [radius, radius, radius])),
    },
  };
  return { bounds, centre, extent, toLight, shapes, up: upAxisName(camera) };
}

function initialPhase(type: string, old?: Phase, tables?: PhaseTables): object {
  const g = roundToDigits(Math.min(Math.max(old ? meanCosine(old, tables) : 0, -0.99), 0.99), 2);
  const lobe = (weight: number, lobeG: number) => ({ weight, phase: { type: 'henyey-greenstein', g: lobeG } });
  if (type === 'mixture') return { lobes: [lobe(0.8, Math.max(g, 0.5)), lobe(0.2, -0.4)] };
  return type === 'henyey-greenstein' || type === 'schlick' ? { g: valueAt(old, ['g']) ?? g } : {};
}

/** The phase functions that each layer has had, by their type, the latest last. */
const earlierPhases = new Map<string, readonly Phase[]>();

const hasG = (type: string): boolean => type === 'henyey-greenstein' || type === 'schlick';

/** A type that the layer has had comes back as it was left, and the two with a g share it. */
function changedPhase({ scene, assets }: LoadedScene, path: Path, type: string): object {
  const old = valueAt(scene, path) as Phase | undefined;
  const key = JSON.stringify([path, valueAt(scene, [...path.slice(0, 2), 'source', 'path']), scene.title]);
  const earlier = [
    ...(earlierPhases.get(key) ?? []).filter((phase) => phase.type !== old?.type),
    ...(old ? [old] : []),
  ];
  earlierPhases.set(key, earlier);
  const last = earlier.findLast((phase) => (hasG(type) ? hasG(phase.type) : phase.type === type));
  return last?.type === type ? last : { type, ...initialPhase(type, last ?? old, assets.phaseTables) };
}

function initialCamera(type: string, camera: Camera): object {
  const { position, target, up, shift, shutter } = camera;
  const kept = { position, target, up, shift, shutter };
  const distance = targetDistance(camera);
  if (type === 'orthographic') return { ...kept, height: roundToDigits(2 * distance * halfViewHeight(camera)) };
  return { ...kept, fov: roundToDigits((360 / Math.PI) * Math.atan(halfViewHeight(camera) / distance)) };
}

/** For the place of something that has a `type`. Types that need a file are completed by the caller. */
export function initialOfType(loaded: LoadedScene, path: Path, type: string): object {
  const { scene } = loaded;
  if (path.at(-1) === 'phase') return changedPhase(loaded, path, type);
  // Beside volumes with z up, a glTF file is most likely Blender's.
  if (type === 'mesh' || (path[0] === 'camera' && type === 'file')) return { type, up: upAxisName(scene.camera) };
  if (path[0] === 'camera') return { type, ...initialCamera(type, scene.camera) };
  const { bounds, centre, extent, toLight, shapes, up } = surroundings(loaded);
  const lamp = { position: roundNumber(add(centre, scale(toLight, 0.7 * extent))) };
  const [aim, intensity] = [{ direction: scale(toLight, -1) }, roundToDigits(extent ** 2)];
  const fields: Partial<Record<string, object>> = {
    ...shapes,
    ground: { axis: up, height: roundToDigits(bounds.min[up === 'y' ? 1 : 2], 4) },
    'built-in': { name: 'cloud' },
    sun: { direction: toLight },
    sky: { radiance: [0.08, 0.17, 0.38] },
    daylight: { direction: toLight, up },
    environment: { up },
    point: { ...lamp, intensity },
    spot: { ...lamp, ...aim, intensity: 2 * intensity },
    rectangle: {
      ...lamp,
      ...aim,
      up: scene.camera.up,
      size: [roundToDigits(extent / 3), roundToDigits(extent / 3)],
      radiance: 10,
    },
  };
  return { type, ...fields[type] };
}

/** The volumes are taken to be a few kilometres wide, and to float a kilometre up unless there is a ground. */
function initialAtmosphere(loaded: LoadedScene): object {
  const { bounds, extent, up } = surroundings(loaded);
  const metresPerUnit = roundToDigits(4000 / extent, 1);
  const ground = loaded.scene.surfaces.find((surface) => surface.type === 'ground');
  const lowest = Math.min(
    bounds.min[up === 'y' ? 1 : 2] - 1000 / metresPerUnit,
    loaded.scene.camera.position[up === 'y' ? 1 : 2],
  );
  return { metresPerUnit, up: ground?.axis ?? up, seaLevel: ground?.height ?? roundToDigits(lowest, 3) };
}

/** For an optional setting, or a new entry of a list. */
export function initialValue(loaded: LoadedScene, path: Path, selected: number): unknown {
  const { scene, assets } = loaded;
  const range = () => valueRange(loaded, selected);
  const transfer = () =>
    scene.volumes.at(selected)?.transferFunction ?? {
      color: [],
      opacity: [[0, 0] as [number, number]],
      unitDistance: 1,
    };
  const initialValues: Partial<Record<string, () => unknown>> = {
    fire: () => chooseFire(scene.volumes[selected], assets.volumes[selected].volume) ?? { temperatureGrid: 0 },
    range: () => [0, Math.max(range()[1], 1e-6)],
    isovalue: () => roundToDigits(defaultIsovalue(transfer(), range()), 4),
    window: () => defaultWindow(transfer(), range()),
    attenuation: () => roundToDigits(4 / extentOf(loaded)),
    focusDistance: () => roundToDigits(targetDistance(scene.camera), 4),
    atmosphere: () => initialAtmosphere(loaded),
    samples: () => samplesOf(scene.render),
    motion: () => {
      const { volume } = assets.volumes[selected];
      return chooseMotion(volume) ?? chooseMotion(volume, vectorNames(volume)[0]);
    },
    shift: () => [0, 0],
    albedo: () => 0.5,
    maxBounces: () => 16,
    turbidity: () => 2,
    noise: () => 0.02,
    angularSize: () => 2,
    resolution: () => 128,
    streamingMemory: () => DEFAULT_STREAMING_MEMORY,
    spacing: () => [1, 1, 1],
    background: () => 0.02,
    color: () => 0.8,
    lobes: () => ({ weight: 0.2, phase: { type: 'henyey-greenstein', g: 0 } }),
    lights: () => ({ direction: [0.6, 0.4, -0.7], intensity: 0.5 }),
  };
  return initialValues[patternOf(path).replace(/.*\./, '')]?.();
}
