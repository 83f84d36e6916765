// The GPU has 24 bits of precision and a range of 10^±38, which squares of gradients halve. So a scene that lies far
// from the origin is moved there, and values of extreme size are scaled by a power of two. Neither changes the picture.
import { add, boxAround, boxCentre, boxSize, length, scale, type Vec3 } from '../base/vector.ts';
import { meshCorners, worldBounds, type LoadedScene } from '../load/assets.ts';
import { remapTransfer, type Interval } from '../optics/transfer-function.ts';
import type { Medium, Ramp } from '../scene/medium.ts';
import type { Scene, SceneVolume } from '../scene/scene.ts';
import type { Surface } from '../scene/surfaces.ts';
import { transformSchema, type Transform } from '../scene/transform.ts';
import type { Grid } from '../volume/grid.ts';
import { valueDecoder } from '../volume/missing.ts';
import { gridStatistics } from '../volume/statistics.ts';

/** In diagonals of the volumes' box. Here a position rounds by 1/100 of a voxel in a grid of 1000³. */
const FARTHEST_CENTRE = 100;
const MODERATE_EXPONENT = 32;

const NO_TRANSFORM = transformSchema.parse({});

function translated(scene: Scene, offset: Vec3): Scene {
  const move = (point: Vec3) => add(point, offset);
  const moveBox = ({ min, max }: { min: Vec3; max: Vec3 }) => ({ min: move(min), max: move(max) });
  const movePose = <Pose extends { position: Vec3; target: Vec3 }>(pose: Pose): Pose => ({
    ...pose,
    position: move(pose.position),
    target: move(pose.target),
  });
  const moveByTransform = <Entry extends { transform?: Transform }>(entry: Entry): Entry => {
    const { transform = NO_TRANSFORM } = entry;
    return { ...entry, transform: { ...transform, translate: move(transform.translate) } };
  };
  const moveSurface = (surface: Surface): Surface => {
    if (surface.type === 'ground') return { ...surface, height: surface.height + offset[surface.axis === 'y' ? 1 : 2] };
    if (surface.type === 'mesh') return moveByTransform(surface);
    return surface.type === 'box' ? { ...surface, ...moveBox(surface) } : { ...surface, center: move(surface.center) };
  };
  const { camera, volumes, surfaces, lights, atmosphere, clip } = scene;
  return {
    ...scene,
    camera: { ...movePose(camera), poses: camera.poses?.map(movePose) },
    volumes: volumes.map(moveByTransform),
    surfaces: surfaces.map(moveSurface),
    lights: lights.map((light) => ('position' in light ? { ...light, position: move(light.position) } : light)),
    atmosphere: atmosphere && { ...atmosphere, seaLevel: atmosphere.seaLevel + offset[atmosphere.up === 'y' ? 1 : 2] },
    clip: { box: clip.box && moveBox(clip.box), plane: clip.plane && { ...clip.plane, point: move(clip.plane.point) } },
  };
}

function nearOrigin({ scene, assets }: LoadedScene): LoadedScene {
  const corners = scene.volumes.length > 0 ? [] : meshCorners(scene.surfaces, assets);
  const bounds = corners.length > 0 ? boxAround(corners) : worldBounds(scene.volumes, assets);
  const centre = boxCentre(bounds);
  const isFar = length(centre) > FARTHEST_CENTRE * length(boxSize(bounds));
  return { scene: isFar ? translated(scene, scale(centre, -1)) : scene, assets };
}

const isExtreme = (size: number): boolean => size > 0 && Math.abs(Math.log2(size)) > MODERATE_EXPONENT;

/** Only doubles, or a transfer function of extreme values, are worth reading every voxel for. */
function gainOf({ transferFunction: { opacity } }: SceneVolume, grid: Grid): number {
  const isDouble = grid.layout === 'dense' && grid.values instanceof Float64Array;
  if (!isDouble && !isExtreme(Math.max(...opacity.map(([value]) => Math.abs(value))))) return 1;
  const { min, max } = gridStatistics(grid);
  const size = Math.max(-min, max);
  return isExtreme(size) && grid.kind !== 'level-set' ? 2 ** Math.min(1000, -Math.round(Math.log2(size))) : 1;
}

function withGain(grid: Grid, gain: number): Grid {
  if (grid.layout === 'sparse') {
    const tiles = grid.tiles.map((tile) => ({ ...tile, value: tile.value * gain }));
    const leafValues = grid.leafValues.map((value) => value * gain);
    return { ...grid, background: grid.background * gain, tiles, leafValues };
  }
  const { values, slope, intercept } = grid;
  // Streamed tiles keep their stored numbers.
  if (!(values instanceof Float64Array) || grid.pyramid)
    return { ...grid, slope: slope * gain, intercept: intercept * gain };
  const decode = valueDecoder(grid);
  const floats = new Float32Array(values.length).map((_, n) => decode(values[n]) * gain);
  return { ...grid, values: floats, slope: 1, intercept: 0, fill: undefined };
}

/** The same object each time, so that it is not uploaded again. */
const scaledGrids = new WeakMap<Grid, { gain: number; grid: Grid }>();

function scaledGrid(grid: Grid, gain: number): Grid {
  if (gain === 1) return grid;
  let known = scaledGrids.get(grid);
  if (known?.gain !== gain) scaledGrids.set(grid, (known = { gain, grid: withGain(grid, gain) }));
  return known.grid;
}

const scaledRamp = <Rows extends Ramp>(ramp: Rows, gain: number): Rows =>
  ramp.map(([value, ...rest]) => [value * gain, ...rest]) as unknown as Rows;

function scaledMedium(medium: Medium, gain: number): Medium {
  const { density, densityRamp, colorRamp, albedoGrid } = medium;
  return {
    ...medium,
    ...(densityRamp ? { densityRamp: scaledRamp(densityRamp, gain) } : { density: density / gain }),
    ...(colorRamp && albedoGrid === undefined && { colorRamp: scaledRamp(colorRamp, gain) }),
  };
}

function scaledVolume(entry: SceneVolume, gain: number): SceneVolume {
  const { medium, boundary, transferFunction } = entry;
  const readsDensity = medium.from === 'density' && !boundary;
  return {
    ...entry,
    transferFunction: remapTransfer(transferFunction, [0, 1], [0, gain]),
    medium: readsDensity ? scaledMedium(medium, gain) : medium,
    ...(boundary?.isovalue !== undefined && { boundary: { ...boundary, isovalue: boundary.isovalue * gain } }),
  };
}

function withModerateValues({ scene, assets }: LoadedScene): LoadedScene {
  const own = scene.volumes.map((entry, index) => gainOf(entry, assets.volumes[index].grid));
  const shared = own.find((gain) => gain !== 1);
  // Live values never pass through here.
  if (shared === undefined || assets.live) return { scene, assets };
  // One isovalue or window serves all volumes, which must then share a gain.
  const { mode, visualization } = scene.render;
  const isovalue =
    mode === 'isosurface' && visualization.isovalue !== undefined ? visualization.isovalue * shared : undefined;
  const given = mode === 'mip' || mode === 'xray' ? visualization.window : undefined;
  const window: Interval | undefined = given && [given[0] * shared, given[1] * shared];
  const gains = isovalue === undefined && !window ? own : own.map(() => shared);
  return {
    scene: {
      ...scene,
      volumes: scene.volumes.map((entry, index) => scaledVolume(entry, gains[index])),
      render: { ...scene.render, visualization: { ...visualization, isovalue, window } },
    },
    assets: {
      ...assets,
      volumes: assets.volumes.map((asset, index) => ({ ...asset, grid: scaledGrid(asset.grid, gains[index]) })),
    },
  };
}

/** A scene with the same picture whose numbers suit 32-bit floats. Most scenes are returned as they are. */
export const forSinglePrecision = (loaded: LoadedScene): LoadedScene => withModerateValues(nearOrigin(loaded));
