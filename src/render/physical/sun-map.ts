import {
  axisAligned,
  compose,
  invert,
  toRows,
  transformPoint,
  transformVector,
  type Affine,
} from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import {
  add,
  boxAround,
  boxCorners,
  boxSize,
  cross,
  dot,
  eachAxis,
  length,
  normalize,
  product,
  scale,
  subtract,
  type Vec3,
} from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Bindings, ShaderInputs, UniformValue } from '../../gpu/shader.ts';
import type { Preparation } from '../integrator.ts';
import type { KeySun, Lighting } from '../optics/lights.ts';
import type { MajorantCells } from './majorant-cells.ts';
import type { Majorants } from './majorant-grid.ts';
import type { Splitting } from './variance-reduction.ts';

const MOST_ON_AN_AXIS = 256;
const MOST_ALONG_A_LAYER = 512;
/** Of the sun's angle to a layer. */
const LEAST_SUN_SINE = 1e-3;
const LEAST_TEXELS_PER_LANE = 128;
const BAND_ROWS = 8;

/** The map should resolve the layer that sunlight reaches. Each step costs three times the last. */
function texelsAcross({ depthAcross, finest }: Majorants): number {
  // A period of a layer is many times as wide as the layer is deep.
  const depth = finest.repeats ? 8 * depthAcross : depthAcross;
  return depth < 150 ? 64 : depth < 400 ? 96 : 144;
}

interface Layout {
  readonly size: Vec3;
  readonly texelToWorld: Affine;
}

/** Texels that cover the cells with their z along the sunlight, and one more on every side that nothing shadows. */
function layOutBounded(finest: MajorantCells, direction: Vec3, across: number): Layout {
  const corners = boxCorners(finest.box).map((corner) => transformPoint(invert(finest.worldToCell), corner));
  const along = scale(direction, -1);
  const sideways = normalize(cross(along, Math.abs(along[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0]));
  const axes = [sideways, cross(along, sideways), along];
  const box = boxAround(corners.map((corner) => eachAxis((axis) => dot(corner, axes[axis]))));
  const extent = eachAxis((axis) => boxSize(box)[axis] || 1);
  const side = Math.cbrt(product(extent)) / across;
  const inner = eachAxis((axis) => Math.min(MOST_ON_AN_AXIS, Math.ceil(extent[axis] / side)));
  const steps = eachAxis((axis) => extent[axis] / inner[axis]);
  const [x, y, z] = axes.map((axis, i) => scale(axis, steps[i]));
  const origin = axes.map((axis, i) => scale(axis, box.min[i] - steps[i])).reduce(add);
  return { size: eachAxis((axis) => inner[axis] + 2), texelToWorld: { origin, axes: [x, y, z] } };
}

/** The axis across a layer that repeats along the other two. */
const normalAxisOf = ({ repeats = [0, 0, 0] }: MajorantCells) =>
  repeats[0] + repeats[1] + repeats[2] === 2 ? repeats.indexOf(0) : undefined;

/** Of the layer's thickness, what a unit of distance toward the sun crosses. */
const climbOf = ({ worldToCell, box }: MajorantCells, direction: Vec3, normal: number) =>
  transformVector(worldToCell, normalize(direction))[normal] / boxSize(box)[normal];

/** One period of a layer's sunward face, from which the columns follow the sunlight. */
function layOutLayer(cells: MajorantCells, normal: number, direction: Vec3, across: number): Layout {
  const { box, size: counts } = cells;
  const cellToWorld = invert(cells.worldToCell);
  const climb = climbOf(cells, direction, normal);
  const level = [0, 1, 2].filter((axis) => axis !== normal);
  const edges = [
    ...level.map((axis) => scale(cellToWorld.axes[axis], counts[axis])),
    scale(direction, -1 / Math.abs(climb)),
  ];
  const side = Math.cbrt(product(eachAxis((axis) => length(edges[axis])))) / across;
  const most = [...level.map((axis) => Math.min(4 * counts[axis], MOST_ALONG_A_LAYER)), MOST_ON_AN_AXIS];
  const inner = eachAxis((axis) => Math.min(Math.max(Math.ceil(length(edges[axis]) / side), across >> 2), most[axis]));
  const [x, y, z] = edges.map((edge, axis) => scale(edge, 1 / inner[axis]));
  const corner = eachAxis((axis) => (axis === normal && climb > 0 ? box.max[axis] : box.min[axis]));
  const origin = subtract(transformPoint(cellToWorld, corner), z);
  return { size: add(inner, [0, 0, 2]), texelToWorld: { origin, axes: [x, y, z] } };
}

/** The key sun, unless the media repeat in a way that no map can follow. */
export function sunToMap(majorants: Majorants | undefined, { keySun }: Lighting): KeySun | undefined {
  if (!majorants?.finest.repeats) return majorants && keySun;
  const { finest } = majorants;
  const normal = normalAxisOf(finest);
  if (!keySun || normal === undefined) return undefined;
  const thickness = length(invert(finest.worldToCell).axes[normal]) * boxSize(finest.box)[normal];
  return Math.abs(climbOf(finest, keySun.direction, normal)) * thickness > LEAST_SUN_SINE ? keySun : undefined;
}

/** The texture of wgsl/integrators/path/sun_map.wgsl. */
export class SunMap {
  private readonly memo = new Memo<Record<string, UniformValue>>();
  private readonly pacer: Pacer;
  private texture?: GPUTexture;
  private filledRows = 0;

  /** `across` is the cube root of the number of texels, if that is not to follow the media. */
  constructor(
    private readonly gpu: Gpu,
    private readonly across?: number,
  ) {
    this.pacer = new Pacer(gpu.scheduler, LEAST_TEXELS_PER_LANE * gpu.budget.firstLanes);
  }

  /** The map is to be filled again if any of `dependencies` has changed. */
  update(majorants: Majorants, sun: KeySun, splitting: Splitting, dependencies: readonly unknown[]): ShaderInputs {
    const layout = this.memo.get([majorants, ...dependencies], () => {
      const direction = normalize(sun.direction);
      const across = Math.min(this.across ?? texelsAcross(majorants), this.gpu.budget.sunMapAcross);
      const normal = normalAxisOf(majorants.finest);
      const { size, texelToWorld } =
        normal === undefined
          ? layOutBounded(majorants.finest, direction, across)
          : layOutLayer(majorants.finest, normal, direction, across);
      this.dispose();
      const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING;
      const descriptor = { label: 'sun map', dimension: '3d', format: 'rgba8unorm', usage } as const;
      this.texture = this.gpu.createTexture({ ...descriptor, size: [...size] });
      this.filledRows = 0;
      const worldToMap = compose(axisAligned(eachAxis((axis) => 1 / size[axis])), invert(texelToWorld));
      return {
        worldToMap: toRows(worldToMap),
        texelToWorld: toRows(texelToWorld),
        direction,
        repeats: Number(normal !== undefined),
      };
    });
    return {
      conditions: { SUN_MAP: true },
      bindings: { sunTexels: this.texture, sunMap: { ...layout, ...splitting } },
    };
  }

  /** What is left to do before a path may read the map. `kernel` is wgsl/integrators/path/sun_map_sweep.wgsl. */
  filling(kernel: Kernel, bindings: Bindings): Preparation {
    const { texture: texels, pacer } = this;
    if (!texels) throw new Error('the sun map has no scene');
    const isFilled = () => this.filledRows >= texels.height;
    return {
      get isSubmitted() {
        return isFilled();
      },
      submit: (seconds) => {
        const perBand = BAND_ROWS * texels.width * texels.depthOrArrayLayers;
        const firstRow = this.filledRows;
        const bands = Math.ceil(Math.min(pacer.budget(seconds) / perBand, (texels.height - firstRow) / BAND_ROWS));
        this.filledRows += BAND_ROWS * bands;
        const run = () => kernel.run({ ...bindings, texels, firstRow }, [texels.width / 8, bands]);
        pacer.submit({ work: bands * perBand, run }, seconds);
      },
    };
  }

  dispose(): void {
    this.texture?.destroy();
  }
}
