import { axisAligned, compose, transformBox, transformPoint, type Affine } from '../base/affine.ts';
import type { LinearImage } from '../base/image.ts';
import { boxAround, boxCorners, type Box, type Vec3 } from '../base/vector.ts';
import type { Mesh, Meshes } from '../mesh/mesh.ts';
import type { PhaseTables } from '../optics/phase.ts';
import type { Camera, CameraDraft, CameraLink } from '../scene/camera.ts';
import { rgb } from '../scene/fields.ts';
import { fileToWorld } from '../scene/file-placement.ts';
import type { Scene, SceneDraft, VolumeDraft } from '../scene/scene.ts';
import { isMesh, type MeshSurface, type Surface } from '../scene/surfaces.ts';
import { transformToAffine } from '../scene/transform.ts';
import { contentBox } from '../volume/bounds.ts';
import { isStreamed, type Grid, type Volume } from '../volume/grid.ts';
import type { Refinement } from '../volume/pyramid-tiles.ts';
import { channelEntries, CHANNELS, type Channels } from './channels.ts';

/** The data behind one of a scene's volumes. */
export interface VolumeAsset {
  readonly volume: Volume;
  /** The one that its source names. */
  readonly grid: Grid;
  readonly channels: Channels<Grid>;
  readonly labels?: Grid;
}

/** One of a scene's volumes, with its data. */
export interface Layer {
  entry: VolumeDraft;
  readonly asset: VolumeAsset;
}

/** A camera of a glTF file. */
export interface CameraFile {
  readonly moves: boolean;
  /** That of its last key, in an animation with this many frames a second; 0 if it has none. */
  lastFrame(link: CameraLink, fps: number): number;
  /** The scene's camera, as the file has it at the link's time. */
  follow(camera: CameraDraft, link: CameraLink, draft: SceneDraft, assets: Assets): Camera;
}

/** A grid's values on the GPU, in place of its own. It is a new object whenever they have changed. */
export interface LiveData {
  readonly values: GPUBuffer;
  readonly cellRanges: GPUBuffer;
  /** Values are held within it. */
  readonly range: readonly [number, number];
}

export type LiveGrids = ReadonlyMap<Grid, LiveData>;

/** The data that a scene names. What stays the same object from one scene to the next is not uploaded again. */
export interface Assets {
  /** In the order of the scene's volumes. */
  readonly volumes: readonly VolumeAsset[];
  /** Environment maps by their path in the scene. */
  readonly images: ReadonlyMap<string, LinearImage>;
  readonly phaseTables?: PhaseTables;
  readonly meshes?: Meshes;
  readonly cameraFile?: CameraFile;
  readonly live?: LiveGrids;
  /** Of the surfaces of a renderer that the picture is drawn into. It is a new object whenever they have moved. */
  readonly hostDepth?: { readonly hostDepths: GPUTexture };
  /** Without it, a streamed grid is shown at its own, coarse level. */
  readonly refinement?: Refinement;
}

/** Whether any of its grids has finer levels to stream. */
export const hasPyramids = ({ volumes }: Assets): boolean => volumes.some(({ grid }) => isStreamed(grid));

export interface LoadedScene {
  readonly scene: Scene;
  readonly assets: Assets;
  /** For each volume, its place in the draft that was loaded. They differ where one entry stood for all its channels. */
  readonly origins?: readonly number[];
}

export const withRefinement = (loaded: LoadedScene, refinement?: Refinement): LoadedScene =>
  refinement ? { ...loaded, assets: { ...loaded.assets, refinement } } : loaded;

/** Maps a grid's indices to the world, with the transform that the scene adds. */
export const placement = (entry: VolumeDraft, grid: Grid): Affine =>
  compose(transformToAffine(entry.transform), grid.indexToWorld);

/** A surface's mesh, and the map from its positions to the world. */
export function placedMesh(surface: MeshSurface, { meshes }: Assets): { mesh: Mesh; toWorld: Affine } {
  const mesh = meshes?.get(surface.path);
  if (!mesh) throw new Error(`the mesh ${surface.path} was not loaded`);
  return { mesh, toWorld: compose(fileToWorld(surface), axisAligned([1, 1, 1], mesh.origin)) };
}

/** The greatest radiance that a surface emits. */
export function emissionOf(surface: Surface, { meshes }: Assets): number {
  if (surface.type === 'ground') return 0;
  if (surface.emission !== undefined) return Math.max(...rgb(surface.emission));
  return (isMesh(surface) && meshes?.get(surface.path)?.greatestEmission) || 0;
}

/** Of the boxes around the meshes, in the world. */
export const meshCorners = (surfaces: readonly Surface[], assets: Assets): Vec3[] =>
  surfaces.filter(isMesh).flatMap((surface) => {
    const { mesh, toWorld } = placedMesh(surface, assets);
    return boxCorners(mesh.bounds).map((corner) => transformPoint(toWorld, corner));
  });

/** The world box around what the volumes hold; a unit cube if they hold nothing. */
export function worldBounds(volumes: readonly VolumeDraft[], assets: Assets): Box {
  const corners = volumes.flatMap((entry, index) => {
    const { grid, channels } = assets.volumes[index];
    const wider = channelEntries(channels).flatMap(([name, each]) => (CHANNELS[name].widensBounds ? each : []));
    return [grid, ...wider].flatMap((each) => {
      const box = contentBox(each);
      return box ? Object.values(transformBox(placement(entry, each), box)) : [];
    });
  });
  return corners.length > 0 ? boxAround(corners) : { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] };
}
