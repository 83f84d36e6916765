import { axisAligned, compose, invert, toRows, transformPoint, type Affine } from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import {
  add,
  boxAround,
  boxCorners,
  boxSize,
  cross,
  dot,
  eachAxis,
  normalize,
  product,
  scale,
  type Vec3,
} from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Bindings, ShaderInputs } from '../../gpu/shader.ts';
import type { Preparation } from '../integrator.ts';
import type { KeySun } from '../optics/lights.ts';
import type { Majorants } from './majorant-grid.ts';
import type { Splitting } from './variance-reduction.ts';

const MOST_ON_AN_AXIS = 256;
const LEAST_TEXELS_PER_LANE = 128;
const BAND_ROWS = 8;

/** The map should resolve the layer that sunlight reaches. Each step costs three times the last. */
const texelsAcross = (depthAcross: number) => (depthAcross < 150 ? 64 : depthAcross < 400 ? 96 : 144);

/** Texels that cover the cells with their z along the sunlight, and one more on every side that nothing shadows. */
function layOut({ finest }: Majorants, direction: Vec3, across: number): { size: Vec3; texelToWorld: Affine } {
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

/** The texture of wgsl/integrators/path/sun_map.wgsl. */
export class SunMap {
  private readonly memo = new Memo<Record<'worldToMap' | 'texelToWorld' | 'direction', readonly number[]>>();
  private readonly pacer: Pacer;
  private texture?: GPUTexture;
  private filledRows = 0;

  constructor(private readonly gpu: Gpu) {
    this.pacer = new Pacer(gpu.scheduler, LEAST_TEXELS_PER_LANE * gpu.budget.firstLanes);
  }

  /** The map is to be filled again if any of `dependencies` has changed. */
  update(majorants: Majorants, sun: KeySun, splitting: Splitting, dependencies: readonly unknown[]): ShaderInputs {
    const layout = this.memo.get([majorants, ...dependencies], () => {
      const direction = normalize(sun.direction);
      const across = Math.min(texelsAcross(majorants.depthAcross), this.gpu.budget.sunMapAcross);
      const { size, texelToWorld } = layOut(majorants, direction, across);
      this.dispose();
      const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING;
      const descriptor = { label: 'sun map', dimension: '3d', format: 'rgba8unorm', usage } as const;
      this.texture = this.gpu.createTexture({ ...descriptor, size: [...size] });
      this.filledRows = 0;
      const worldToMap = compose(axisAligned(eachAxis((axis) => 1 / size[axis])), invert(texelToWorld));
      return { worldToMap: toRows(worldToMap), texelToWorld: toRows(texelToWorld), direction };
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
